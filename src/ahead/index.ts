import type { Node } from "../kinds/node.js";
import { inventoryOfGrammars } from "../run/inventory.js";
import { nodeOfParser } from "./parsers.js";
import { sourceOfReaders } from "./readers.js";
import { VERSION } from "./version.js";
import { sourcesOfWriters } from "./writers.js";

const HEADER = `// Made by "nomkit compile". Do not edit: change the grammar, and compile it again.`;

/** Parsers are found this many levels deep in exported objects and arrays. */
const DEEPEST = 3;

interface Found {
  /** The export that holds the parser, and the keys that lead to it from there. */
  readonly path: readonly string[];
  readonly node: Node;
}

function parsersIn(value: unknown, path: readonly string[]): Found[] {
  const node = nodeOfParser(value);
  if (node) return [{ path, node }];
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value) || path.length > DEEPEST) return [];
  const isPlain = Array.isArray(value) || [null, Object.prototype].includes(Object.getPrototypeOf(value));
  return isPlain ? Object.entries(value).flatMap(([key, inner]) => parsersIn(inner, [...path, key])) : [];
}

const access = (path: readonly string[]): string =>
  `grammar${path.map((key) => `[${JSON.stringify(key)}]`).join("?.")}`;

const exportName = (name: string): string => (/^[a-z_$][\w$]*$/i.test(name) ? name : JSON.stringify(name));

/**
 * Compiles the parsers that a module exports. `code` is a module that imports that one from `importPath`, attaches the
 * generated readers and writers, and exports the same. `types` is its declaration file. A bundler cannot tell that the
 * writers go unused, so `readOnly` leaves them out.
 */
export function compileModule(
  exports: Record<string, unknown>,
  importPath: string,
  { readOnly = false } = {},
): { code: string; types: string } {
  const names = Object.keys(exports).sort();
  const found = names.flatMap((name) => parsersIn(exports[name], [name]));
  if (found.length === 0) {
    throw new TypeError(
      `${importPath} exports no parser that was built with this copy of nomkit, so there is nothing to compile`,
    );
  }
  const roots = found.map(({ node }) => node);
  const followed = new Set<Node>();
  const inventory = inventoryOfGrammars(roots, followed);
  const from = JSON.stringify(importPath);
  const reexports = [`export * from ${from};`];
  const withDefault = (isWanted: boolean): string[] => (isWanted ? [`export { default } from ${from};`] : []);
  // Told that a package has no side effects, a bundler skips a module that only passes an export on. So whatever may
  // run a parser is declared here.
  const holders = new Set(found.map(({ path }) => path[0]));
  const declared = names.filter((name) => holders.has(name) || typeof exports[name] === "function");
  const code = [
    HEADER,
    "/* eslint-disable */",
    "// @ts-nocheck",
    'import { attach } from "nomkit/ahead";',
    `import * as grammar from ${from};`,
    ...reexports,
    ...withDefault(names.includes("default") && !declared.includes("default")),
    ...declared.map((name, index) => `const export${index} = ${access([name])};`),
    `export { ${declared.map((name, index) => `export${index} as ${exportName(name)}`).join(", ")} };`,
    `attach(${JSON.stringify(VERSION)}, ${from}, {`,
    `parsers: [${found.map(({ path }) => access(path)).join(", ")}],`,
    `fingerprint: "${inventory.fingerprint}",`,
    `readers: ${sourceOfReaders(roots, inventory, followed)},`,
    "writers: {",
    ...(readOnly ? [] : sourcesOfWriters(roots, followed)),
    "},",
    "});",
  ];
  const types = [HEADER, ...reexports, ...withDefault(names.includes("default"))];
  return { code: `${code.join("\n")}\n`, types: `${types.join("\n")}\n` };
}
