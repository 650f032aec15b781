import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { entryPoints } from "../support/api.js";
import { root } from "../support/snippets.js";

function node(...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: root, encoding: "utf8" });
  expect(status, stderr).toBe(0);
  return { printed: JSON.parse(stdout), stderr };
}

const HOT_PROGRAM = `
import { configure, engineOf, beU16, parse, safeParse, struct, u8, untilEnd } from "nomkit";
import { parseStream } from "nomkit/stream";
import { encode } from "nomkit/write";

configure({ compile: process.argv[1] });
const record = struct({ kind: u8, size: beU16 });
const records = untilEnd(record);
const bytes = encode(records, Array.from({ length: 10000 }, (_, size) => ({ kind: 1, size })));
let streamed = 0;
for await (const { kind } of parseStream(record, [bytes])) streamed += kind;
const last = parse(records, bytes).at(-1);
const { path } = safeParse(records, bytes.subarray(0, -1)).error;
console.log(JSON.stringify({ last, path, streamed, engine: engineOf(records) }));
`;

test.each(["hot", "always"])("with compile: %s, a refusal to generate code changes only the engine", (policy) => {
  const run = (...flags) => node(...flags, "--input-type=module", "-e", HOT_PROGRAM, policy);
  const results = { last: { kind: 1, size: 9999 }, path: [9999, "size"], streamed: 10000 };
  expect(run()).toEqual({ printed: { ...results, engine: "compiled" }, stderr: "" });
  expect(run("--disallow-code-generation-from-strings")).toEqual({
    printed: { ...results, engine: "interpreted" },
    stderr: "",
  });
});

test.each(entryPoints.map(({ name }) => name))("require and import give the same %s", (name) => {
  const program = `const required = require("${name}");
    import("${name}").then((imported) => console.log(required === imported));`;
  expect(node("-e", program).printed).toBe(true);
});

test("a CommonJS program parses", () => {
  const program = `const { beU16, parse } = require("nomkit"); console.log(parse(beU16, Buffer.of(1, 2)) + "");`;
  expect(node("-e", program).printed).toBe(258);
});

test("classes keep their names", () => {
  const program = `const { ParseError, Slice } = require("nomkit"), { EncodeError } = require("nomkit/write");
    console.log(JSON.stringify([ParseError, Slice, EncodeError].map(({ name }) => name)));`;
  expect(node("-e", program).printed).toEqual(["ParseError", "Slice", "EncodeError"]);
});

test.each(["browser", "workerd"])("the build for the condition %s works with no compiler", (condition) => {
  const { printed } = node(`--conditions=${condition}`, "--input-type=module", "-e", HOT_PROGRAM, "hot");
  expect(printed).toMatchObject({ streamed: 10000, engine: "interpreted" });
});
