import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import * as nomkit from "nomkit";
import * as bit from "nomkit/bits";
import * as text from "nomkit/text";
import { afterAll, afterEach, describe, expect, test } from "vitest";
import { hex } from "./support/kit.js";
import { pages, readPage, root, snippetsOf } from "./support/snippets.js";

// Under node_modules a snippet finds the project's dependencies, and git and the linter do not find it.
const cache = join(root, "node_modules/.cache");
mkdirSync(cache, { recursive: true });
const folder = mkdtempSync(join(cache, "docs-"));
afterAll(() => rmSync(folder, { recursive: true }));
afterEach(() => nomkit.configure({ compile: process.env.NOMKIT_COMPILE as never }));

const CLAIM = /^( *)(.+); \/\/ => (.+)$/gm;

/** Imports a block as a module, with each `expression; // => value` turned into an assertion. */
function load({ title, fileName, code }) {
  const claims = code.match(CLAIM) ?? [];
  if (claims.length !== code.split("// =>").length - 1) throw new Error(`${title}: write "expression; // => value"`);
  let index = 0;
  const body = code.replace(
    CLAIM,
    (_, indent, actual, wanted) => `${indent}claim_(${index++}, (${actual}), (${wanted}));`,
  );
  const prelude = [
    'import { expect as expect_ } from "vitest";',
    `export const unchecked_ = new Map(${JSON.stringify([...claims.entries()])});`,
    "function claim_(index, actual, wanted) {",
    "expect_(actual, unchecked_.get(index)).toEqual(wanted); unchecked_.delete(index); }",
  ];
  writeFileSync(join(folder, fileName), prelude.join(" ") + body);
  return import(join(folder, fileName));
}

for (const snippet of pages.flatMap(snippetsOf)) {
  if (snippet.code.includes('from "vitest"')) {
    describe(snippet.title, async () => {
      await load(snippet);
    });
  } else {
    test(snippet.title, async () => {
      // What the manual says of engines, it says of the default setting.
      if (snippet.code.includes("engineOf")) nomkit.configure({ compile: "hot" });
      const { unchecked_ } = await load(snippet);
      expect([...unchecked_.values()], "claims that never ran").toEqual([]);
    });
  }
}

test.each(pages)("the links of %s lead to files", (page) => {
  const prose = readPage(page).replace(/```[\s\S]*?```|`[^`\n]*`/g, "");
  const links = Array.from(prose.matchAll(/\]\((?!\w+:)([^)#]+)[^)]*\)/g), ([, path]) => path);
  expect(links.filter((path) => !existsSync(join(root, dirname(page), path)))).toEqual([]);
});

describe("the table of combinators", () => {
  const scope = { ...nomkit, text, bit, hex };
  const evaluate = (code) =>
    new Function(...Object.keys(scope), `return (${code.replace(/<([\da-f ]*)>/g, 'hex("$1")')})`)(
      ...Object.values(scope),
    );
  const tables = readPage("docs/combinators.md").match(/^\| Usage \| Input \| Rest \| Value \|.*\n(?:\|.*\n)+/gm);
  const rows = tables
    .flatMap((table) => table.trim().split("\n").slice(2))
    .map((row) => row.split(/(?<!\\)\|/).slice(1, 5))
    .map((cells) => cells.map((cell) => cell.trim().replaceAll("`", "").replaceAll("\\|", "|")));

  test.each(rows)("%s on %s", (usage, input, rest, value) => {
    const result = nomkit.attempt(evaluate(usage), evaluate(input));
    if (!result.ok) expect(result.error.kind, result.error.message).toBe(value);
    else {
      expect(result.value).toStrictEqual(evaluate(value));
      if (rest === "") expect(result.rest.length).toBe(0);
      else expect(result.rest.view()).toEqual(evaluate(rest));
    }
  });

  test("shows every parser and combinator at work", () => {
    const used = new Set(rows.flatMap(([usage]) => usage.match(/(?:\b(?:text|bit)\.)?\w+/g)));
    const others = "ParseError Slice attempt configure engineOf formatError iterate parse safeParse slice text.decode";
    const names = [
      ...Object.keys(nomkit),
      ...Object.keys(text).map((name) => `text.${name}`),
      ...Object.keys(bit).map((name) => `bit.${name}`),
    ];
    expect(names.filter((name) => !used.has(name) && !others.split(" ").includes(name))).toEqual([]);
  });
});
