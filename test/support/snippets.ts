import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));

export const pages = [
  ...readdirSync(root).filter((name) => name === "README.md"),
  ...readdirSync(join(root, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

export const readPage = (page: string) => readFileSync(join(root, page), "utf8");

/** The ts blocks of a page. Relative imports are made absolute, so that a block can be saved anywhere. */
export function snippetsOf(page: string) {
  const markdown = readPage(page);
  const absolute = (_: string, path: string) => `from ${JSON.stringify(resolve(root, dirname(page), path))}`;
  return Array.from(markdown.matchAll(/^( *)```ts\n([\s\S]*?)^\1```$/gm), ({ 2: code, index }) => {
    const line = markdown.slice(0, index).split("\n").length;
    return {
      title: `${page}:${line}`,
      fileName: `${page.replace(/\W/g, "-")}-${line}.ts`,
      code: code.replace(/from "(\.\.?\/[^"]*)"/g, absolute),
    };
  });
}
