// Vitest turns each use of an import into a call of a getter, which makes the library slower. So the
// tests run on a copy with the types stripped, which Node loads itself. Unlike dist/, it needs no type check.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { buildSync } from "esbuild";
import { pageScriptModule } from "../../page-script.mjs";
import { root } from "./snippets.js";

const FOLDERS = ["src", "combinators"];

const library = join(root, ".cache/library");

/** The copy of a file of the library, given the absolute path of its source with either ending. */
export function copyOf(path: string): string | undefined {
  const name = relative(root, path);
  return FOLDERS.includes(name.split(/[\\/]/)[0]) ? join(library, name.replace(/\.ts$/, ".js")) : undefined;
}

const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8").replaceAll("./dist/", "./"));

/** The file of the copy for "nomkit" or one of its subpaths. */
export const entryOf = (name: string): string => join(library, manifest.exports[name.replace("nomkit", ".")].default);

const filesIn = (folder: string): string[] =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));

/** Leaves alone the files that are up to date, since another run of the tests may be reading them. */
export function copyLibrary(): void {
  const { outputFiles } = buildSync({
    entryPoints: FOLDERS.flatMap((folder) => filesIn(join(root, folder))).filter((file) => /(?<!\.d)\.ts$/.test(file)),
    outbase: root,
    outdir: library,
    tsconfig: join(root, "tsconfig.build.json"),
    target: "es2022",
    sourcemap: "inline",
    sourcesContent: false,
    write: false,
  });
  const wanted = new Map(outputFiles.map(({ path, text }) => [path, text]));
  wanted.set(join(library, "package.json"), JSON.stringify({ type: "module", imports: manifest.imports }));
  wanted.set(join(library, "src/inspect/page/script.js"), pageScriptModule());
  mkdirSync(library, { recursive: true });
  for (const file of filesIn(library)) {
    if (!wanted.has(file)) rmSync(file);
    else if (wanted.get(file) === readFileSync(file, "utf8")) wanted.delete(file);
  }
  for (const [file, text] of wanted) {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text);
  }
}

/** "nomkit" with module state of its own, for a test that spoils that state. */
export function freshLibrary() {
  const entryPoints = [entryOf("nomkit")];
  const [{ text }] = buildSync({ entryPoints, bundle: true, platform: "node", write: false }).outputFiles;
  const module = { exports: undefined };
  new Function("module", text)(module);
  return module.exports;
}
