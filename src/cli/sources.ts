// The user's own files behind a grammar module. They are found in its text, so that a module need not load to have them.
import { readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { statsOf } from "./files.js";

const RELATIVE_IMPORT = /\b(?:from|import|require)\s*\(?\s*["'](\.\.?\/[^"'\n]*)["']/g;
const ENDINGS = [".ts", ".js", "/index.ts", "/index.js"];

export const isFile = (path: string): boolean => statsOf(path)?.isFile() === true;

export const isTypeScript = (path: string): boolean => /\.(?:[cm]?ts|tsx)$/.test(path);

/** The files that an import may mean. TypeScript has `x.js` stand for `x.ts`. */
const candidatesFor = (path: string): string[] =>
  /\.(?:[cm]?[jt]s|json)$/.test(path) ? [path, path.replace(/js$/, "ts")] : ENDINGS.map((ending) => path + ending);

function textOf(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

/** A module and all that it imports by relative paths. An import that leads nowhere gives each file that would do. */
export function sourcesOf(entry: string): string[] {
  const paths = new Set([entry]);
  for (const path of paths) {
    for (const [, specifier] of textOf(path).matchAll(RELATIVE_IMPORT)) {
      const candidates = candidatesFor(resolve(dirname(path), specifier));
      const found = candidates.find(isFile);
      for (const candidate of found ? [found] : candidates) paths.add(candidate);
    }
  }
  return [...paths];
}
