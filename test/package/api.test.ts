import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { readDeclarations } from "../support/api.js";
import { readPage, root } from "../support/snippets.js";

const { entries, mentioned } = readDeclarations();

function runtimeExports(name) {
  const program = `console.log(Object.keys(await import("${name}")).join(" "))`;
  return execFileSync(process.execPath, ["--input-type=module", "-e", program], { cwd: root, encoding: "utf8" }).trim();
}

test('the public API is that of api.txt (after a deliberate change, run "npm run api:update")', async () => {
  const section = (title, lines) => [`## ${title}`, ...lines].join("\n\n");
  const texts = (declarations) => declarations.map(({ text }) => text);
  const sections = entries.map(({ name, exports }) =>
    section(name, [`At run time: ${runtimeExports(name) || "nothing"}`, ...texts(exports)]),
  );
  sections.push(section("Mentioned by the exports", texts(mentioned)));
  await expect(`${sections.join("\n\n")}\n`).toMatchFileSnapshot("api.txt");
});

const failing = (isGood) =>
  entries.flatMap((entry) =>
    entry.exports.filter((one) => !isGood(one, entry.name)).map(({ name }) => `${entry.name}: ${name}`),
  );

test("every export has a doc comment with an example", () => {
  expect(failing(({ summary, example }) => summary !== "" && example !== "")).toEqual([]);
});

test("docs/combinators.md names every export, types too", () => {
  const code = readPage("docs/combinators.md").match(/`[^`\n]+`/g);
  const names = new Set(code.join(" ").match(/(?:\b(?:text|bit)\.)?\w+/g));
  const prefixes = { "nomkit/text": "text.", "nomkit/bits": "bit." };
  expect(failing(({ name }, entry) => names.has((prefixes[entry] ?? "") + name))).toEqual([]);
});
