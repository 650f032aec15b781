// Builds dist/: a module for each source file, which bundlers can drop one by one, and in dist/node/ the same code in a
// few files, because Node spends about a millisecond on each file that it loads.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { build } from "esbuild";

rmSync("dist", { recursive: true, force: true });
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.build.json"], { stdio: "inherit" });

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

await build({
  entryPoints: entries.map((entry) => ({ in: `entry:${entry.default}`, out: basename(entry.node, ".js") })),
  outdir: "dist/node",
  chunkNames: "shared-[hash]",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  external: ["fast-check"],
  ignoreAnnotations: true,
  plugins: [sharingTheCore],
});

// esbuild renames a class that mentions itself, and a console would show that name.
for (const file of readdirSync("dist/node").map((name) => `dist/node/${name}`)) {
  writeFileSync(file, readFileSync(file, "utf8").replace(/\b_(ParseError|Slice)\b/g, "$1"));
}
