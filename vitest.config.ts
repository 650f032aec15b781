import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";
import { pageScriptModule } from "./page-script.mjs";

const source = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

const alias = [
  { find: /^nomkit$/, replacement: source("combinators/index.ts") },
  { find: /^nomkit\/(text|bits|codecs)$/, replacement: source("combinators/$1/index.ts") },
  { find: /^nomkit\/(stream|write|testing|inspect)$/, replacement: source("src/$1/index.ts") },
  { find: "nomkit/ahead", replacement: source("src/ahead/attach.ts") },
  { find: "#write-compiler", replacement: source("src/write/compile/index.ts") },
  { find: "#compiler", replacement: source("src/compile/index.ts") },
];

/** The inspector's script has no source file of its own. */
const pageScript = {
  name: "page-script",
  resolveId: (id: string) => (id === "./page/script.js" ? "\0page-script" : undefined),
  load: (id: string) => (id === "\0page-script" ? pageScriptModule() : undefined),
};

const onEngine = (name: string, compile: string) => ({
  resolve: { alias },
  plugins: [pageScript],
  test: {
    name,
    include: ["test/**/*.test.ts"],
    exclude: ["test/package/**"],
    setupFiles: ["test/support/engine.ts"],
    env: { NOMKIT_COMPILE: compile },
    testTimeout: 180_000,
  },
});

export default defineConfig({
  test: {
    maxWorkers: "100%",
    projects: [
      onEngine("interpreted", "never"),
      onEngine("compiled", "always"),
      { test: { name: "package", include: ["test/package/**/*.test.ts"], testTimeout: 180_000 } },
    ],
  },
});
