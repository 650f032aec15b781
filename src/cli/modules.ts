// Loads the user's module, and says in one message why it does not load.
import { spawnSync } from "node:child_process";
import { readFileSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, relative, resolve, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { describeThrown, UsageError } from "./outcome.js";
import { isFile, isTypeScript, sourcesOf } from "./sources.js";

export type Exports = Record<string, unknown>;

/** The built command is in dist/node/. */
export const OWN_PACKAGE: string = fileURLToPath(new URL("../../package.json", import.meta.url));

const isNode = !process.versions.bun && !process.versions.deno;

export const readManifest = (path: string): { version: string; type?: string; bin?: Record<string, string> } =>
  JSON.parse(readFileSync(path, "utf8"));

/** The package.json of the package that `name` means in the module at `from`. */
export function findPackage(name: string, from: string): string | undefined {
  try {
    return realpathSync(createRequire(realpathSync(from)).resolve(`${name}/package.json`));
  } catch {
    return undefined;
  }
}

function isCommonJs(path: string): boolean {
  if (/\.[cm][jt]s$/.test(path)) return /\.c[jt]s$/.test(path);
  for (let folder = dirname(path); folder !== dirname(folder); folder = dirname(folder)) {
    const manifest = join(folder, "package.json");
    if (isFile(manifest)) return readManifest(manifest).type !== "module";
  }
  return true;
}

async function loadWithTsx(path: string, tsx: string): Promise<Exports> {
  const require = createRequire(tsx);
  const native = require.extensions[".js"];
  require("tsx/cjs/api").register();
  // tsx would turn the library into CommonJS, which makes a second copy of it.
  const transforming = require.extensions[".js"];
  const library = join(dirname(OWN_PACKAGE), "dist") + sep;
  require.extensions[".js"] = (module, file) => (file.startsWith(library) ? native : transforming)(module, file);
  if (isCommonJs(path)) return exportsOf(require(path));
  await import(pathToFileURL(require.resolve("tsx/esm")).href);
  return import(pathToFileURL(path).href);
}

const exportsOf = (commonJs: unknown): Exports =>
  typeof commonJs === "function" ? { default: commonJs } : { ...(commonJs as Exports) };

async function load(path: string): Promise<Exports> {
  const tsx = isNode && sourcesOf(path).filter(isFile).some(isTypeScript) && findPackage("tsx", path);
  if (tsx) return loadWithTsx(path, tsx);
  const loaded = await import(pathToFileURL(path).href);
  // Node finds only some of the names that a CommonJS module exports.
  const commonJs = isNode && createRequire(path).cache[path];
  return commonJs ? exportsOf(commonJs.exports) : loaded;
}

/** Node tells where a module's syntax is wrong only when that ends the process. */
function locateSyntaxError(entry: string): string | undefined {
  for (const path of sourcesOf(entry).filter((source) => /\.[cm]?js$/.test(source) && isFile(source))) {
    const { stderr } = spawnSync(process.execPath, ["--check", path], { encoding: "utf8" });
    const found = /^.*:(\d+)\n([\s\S]*?)\n+(SyntaxError: .*)/m.exec(stderr ?? "");
    if (found) return `${found[3]} (${relative(".", path)}:${found[1]})\n${found[2]}`;
  }
  return undefined;
}

function reasonFor(error: unknown, path: string): string {
  const { code = "", message = "" } = (error ?? {}) as NodeJS.ErrnoException;
  const isTyped = isNode && !findPackage("tsx", path) && sourcesOf(path).filter(isFile).some(isTypeScript);
  const stripsTypes = "typescript" in process.features && process.features.typescript;
  const useTsx = "npm install --save-dev tsx";
  if (isTyped && !stripsTypes && (code === "ERR_UNKNOWN_FILE_EXTENSION" || error instanceof SyntaxError))
    return `Node ${process.versions.node} does not read TypeScript. Use Node 22.18 or later, or add tsx to the project: ${useTsx}`;
  if (/^Cannot find (?:package|module) 'nomkit/.test(message))
    return "nomkit is not installed in its project. Add it: npm install nomkit";
  if (isTyped && (code === "ERR_UNSUPPORTED_TYPESCRIPT_SYNTAX" || /^Cannot find module '.*\.[cm]?js'/.test(message)))
    return `${message.split("\n")[0]}\nNode only strips types. For the rest of TypeScript, add tsx to the project: ${useTsx}`;
  if (code.endsWith("MODULE_NOT_FOUND")) return message.split("\n")[0];
  if (message.startsWith("Transform failed")) return message;
  return (isNode && error instanceof SyntaxError && locateSyntaxError(path)) || describeThrown(error);
}

export async function loadModule(file: string): Promise<Exports> {
  if (!isFile(file)) throw new UsageError(`Cannot load ${file}: no such file`);
  const path = realpathSync(resolve(file));
  try {
    return await load(path);
  } catch (error) {
    throw new UsageError(`Cannot load ${file}: ${reasonFor(error, path)}`);
  }
}
