// The inner modules must come from the same copy of the library as "nomkit" does. Outside vitest that takes the
// "browser" condition, which selects the build with a module for each source file.
const root = new URL(process.env.VITEST ? "../../.cache/library/src/" : "../../dist/src/", import.meta.url);

/** Imports a module of src/ that the package does not export. */
export const inner = (path: string) => import(new URL(`${path}.js`, root).href);

/** All that the tests know of where the writer's modules lie. */
const WRITER_MODULES = {
  choices: "write/choices",
  engine: "write/compile/engine",
  samples: "write/samples",
  source: "write/compile/index",
};

export const writerModule = (name: keyof typeof WRITER_MODULES) => inner(WRITER_MODULES[name]);
