// Builds dist/: a module for each source file, which bundlers can drop one by one, and in dist/node/ the same code in a
// few files, because Node spends about a millisecond on each file that it loads.
import { execFileSync } from "node:child_process";
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, relative, resolve } from "node:path";
import { build } from "esbuild";
import { pageScriptModule } from "./page-script.mjs";

rmSync("dist", { recursive: true, force: true });
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json"], { stdio: "inherit" });
writeFileSync("dist/src/inspect/page/script.js", pageScriptModule());

// fast-check has one set of types for ES modules and another for CommonJS, and they do not mix.
for (const file of readdirSync("dist/src/testing").filter((name) => name.endsWith(".d.ts"))) {
  const declarations = readFileSync(`dist/src/testing/${file}`, "utf8").replace(/("\.\/[\w-]+)\.js"/g, '$1.cjs"');
  writeFileSync(`dist/src/testing/${file.replace(/ts$/, "cts")}`, declarations);
}

const entries = Object.values(JSON.parse(readFileSync("package.json", "utf8")).exports).filter((entry) => entry.node);

/** Has every entry point reach all of the main one, so that esbuild puts that in a single shared file. */
const sharingTheCore = {
  name: "sharing-the-core",
  setup(bundler) {
    const main = JSON.stringify(entries[0].default);
    bundler.onResolve({ filter: /^entry:/ }, ({ path }) => ({ path: path.slice(6), namespace: "entry" }));
    bundler.onLoad({ filter: /./, namespace: "entry" }, ({ path }) => ({
      contents: `import ${main}; export * from ${JSON.stringify(path)};`,
      resolveDir: ".",
    }));
  },
};

/** The command is built from its source, but must share the library's modules with the other entry points. */
const sharingWithTheCommand = {
  name: "sharing-with-the-command",
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\.\// }, ({ path, importer }) =>
      dirname(importer) === resolve("src/cli")
        ? { path: resolve("dist", relative(".", resolve("src/cli", path))) }
        : undefined,
    );
  },
};

await build({
  entryPoints: [
    ...entries.map((entry) => ({ in: `entry:${entry.default}`, out: basename(entry.node, ".js") })),
    { in: "entry:./src/cli/bin.ts", out: "bin" },
  ],
  outdir: "dist/node",
  chunkNames: "shared-[hash]",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  external: ["fast-check", "nomkit"],
  ignoreAnnotations: true,
  plugins: [sharingTheCore, sharingWithTheCommand],
});

// esbuild renames a class that mentions itself, and a console would show that name.
for (const file of readdirSync("dist/node").map((name) => `dist/node/${name}`)) {
  writeFileSync(file, readFileSync(file, "utf8").replace(/\b_(ParseError|Slice)\b/g, "$1"));
}

writeFileSync("dist/node/bin.js", `#!/usr/bin/env node\n${readFileSync("dist/node/bin.js", "utf8")}`);
chmodSync("dist/node/bin.js", 0o755);
