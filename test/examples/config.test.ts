import { parse } from "nomkit";
import { checkLaws } from "nomkit/testing";
import { encode } from "nomkit/write";
import { expect, test } from "vitest";
import { grammar, read } from "../../examples/config.js";
import { utf8 } from "../support/kit.js";

const good = '# plant\ndebug = true\n\n[ server ] ; main\n  host = "a#b\\n"\nport=80 # http\n[größe]\nx = -1.5\n';
const settings = { debug: true, "server.host": "a#b\n", "server.port": 80, "größe.x": -1.5 };

test.each([
  ["UTF-8", utf8(good)],
  ["CRLF", utf8(good.replaceAll("\n", "\r\n"))],
  ["no last line break", utf8(good.trimEnd())],
  ["a byte-order mark", utf8(`\ufeff${good}`)],
  ["UTF-16", Buffer.from(`\ufeff${good}`, "utf16le")],
])("reads a file with %s", (_, bytes) => {
  expect(read(bytes)).toEqual({ settings, problems: [] });
});

test("reports every bad line, and keeps the good ones", () => {
  const lines = ["a = 1", "b 2", 'c = "open', "d = 1,5", "a = 2", "e = yes", "f = 9007199254740993", "g = 3", "[h"];
  const { settings, problems } = read(utf8(lines.join("\n")));
  expect(settings).toEqual({ a: 1, g: 3 });
  expect(problems.map(({ line, column, message }) => [line, column, message])).toEqual([
    [2, 3, expect.stringContaining('"="')],
    [3, 10, expect.stringContaining('"\\""')],
    [4, 6, expect.stringContaining("the end of the line")],
    [5, undefined, "a is set already"],
    [6, 5, expect.stringContaining("true or false")],
    [7, 5, expect.stringContaining("below 2^53")],
    [9, 3, expect.stringContaining('"]"')],
  ]);
});

test("a key may have the name of an object's own property", () => {
  expect(Object.keys(read(utf8("__proto__ = 1\nconstructor = 2")).settings)).toEqual(["__proto__", "constructor"]);
});

test("writes good lines, without their comments", () => {
  const written = encode(grammar, parse(grammar, '[s] # note\n\nk = "a\\"b"\non = TRUE'));
  expect(new TextDecoder().decode(written)).toBe('[s]\n\nk="a\\"b"\non=true\n');
});

test("obeys the laws", () => {
  checkLaws(grammar, { examples: [good], mustWrite: true, numRuns: 40, seed: 1 });
});
