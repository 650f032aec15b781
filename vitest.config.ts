import { dirname, resolve } from "node:path";
import { defineConfig } from "vitest/config";
import { copyLibrary, copyOf, entryOf } from "./test/support/library.js";
import { root } from "./test/support/snippets.js";

// "vitest related" follows imports into the copy before any set-up runs.
copyLibrary();

/** Leads "nomkit", its subpaths and every relative path into src/ or combinators/ to the copy of the library. */
const toTheCopy = {
  name: "to-the-copy",
  enforce: "pre",
  resolveId(id: string, importer = "") {
    if (/^nomkit(\/|$)/.test(id)) return entryOf(id);
    return id.startsWith(".") ? copyOf(resolve(dirname(importer), id)) : undefined;
  },
};

/** Starting a worker and loading the library take longer than most test files do, so files share workers. */
const shared = { isolate: false, testTimeout: 180_000 };

/** It chooses the engine for each call itself, so a second run would repeat the first. */
const ON_BOTH_AT_ONCE = "test/ahead/examples.test.ts";

const onEngine = (name: string, compile: string) => ({
  plugins: [toTheCopy],
  test: {
    ...shared,
    name,
    include: ["test/**/*.test.ts"],
    exclude: ["test/package/**", ...(compile === "never" ? [ON_BOTH_AT_ONCE] : [])],
    setupFiles: ["test/support/engine.ts"],
    env: { NOMKIT_COMPILE: compile },
    server: { deps: { external: [/\/\.cache\/library\//] } },
  },
});

export default defineConfig({
  test: {
    maxWorkers: "100%",
    globalSetup: ["test/support/run.ts"],
    // No test imports the sources themselves, so watch mode would not see them change.
    forceRerunTriggers: ["**/package.json", "**/vitest.config.ts", `${root}{src,combinators}/**/*.ts`],
    projects: [
      onEngine("interpreted", "never"),
      onEngine("compiled", "always"),
      { test: { ...shared, name: "package", include: ["test/package/**/*.test.ts"] } },
    ],
  },
});
