// The inner modules must come from the same copy of the library as "nomkit" does. Outside vitest that takes the
// "browser" condition, which selects the build with a module for each source file.
const root = new URL(process.env.VITEST ? "../../src/" : "../../dist/src/", import.meta.url);

/** Imports a module of src/ that the package does not export. */
export const inner = (path: string) => import(new URL(`${path}.${process.env.VITEST ? "ts" : "js"}`, root).href);
