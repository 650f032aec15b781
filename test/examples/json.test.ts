import fc from "fast-check";
import { attempt, iterate, parse, slice } from "nomkit";
import { parseStream } from "nomkit/stream";
import { checkLaws } from "nomkit/testing";
import { expect, test } from "vitest";
import { grammar, read, value } from "../../examples/json.js";
import { fails, hex, utf8 } from "../support/kit.js";

const documents = [
  "null",
  " true\r\n",
  "[false, -0, 0.5, 1E+2, 2e-1, 1e999]",
  '{ "a" : { "b" : [ ] } , "" : { } }',
  String.raw`"\"\\\/\b\f\n\r\t\u00e9\ud83d\udc99\ud800"`,
  '"é💙\u007f\u2028"',
  '{"a":1,"a":2,"constructor":3}',
];

test.each(documents)("%s has the value that JSON.parse gives", (document) => {
  expect(parse(grammar, document)).toEqual(JSON.parse(document));
  expect(parse(grammar, utf8(document))).toEqual(JSON.parse(document));
});

test("random documents read as they do with JSON.parse", () => {
  const agrees = (document) => {
    expect(parse(grammar, document)).toEqual(JSON.parse(document));
    expect(parse(grammar, utf8(document))).toEqual(JSON.parse(document));
  };
  fc.assert(fc.property(fc.json({ stringUnit: "binary" }), agrees), { seed: 1 });
});

test.each([
  ["", 0],
  ["01", 1],
  ["+1", 0],
  ["-", 1],
  [".5", 0],
  ["1.", 2],
  ["1e", 2],
  ["NaN", 0],
  ["[1,]", 3],
  ["[1 2]", 3],
  ['{"a":1,}', 7],
  ["{a:1}", 1],
  ['{"a"}', 4],
  ["'a'", 0],
  ['"a', 2],
  ['"\t"', 1],
  ['"\\x"', 2],
  ['"\\u12g4"', 3],
  ["\f1", 0],
  ["1 2", 2],
])("%j is refused at offset %i", (document, offset) => {
  fails(() => parse(grammar, document), { kind: "mismatch", offset });
  fails(() => parse(grammar, utf8(document)), { kind: "mismatch", offset });
});

test("__proto__ is an ordinary key", () => {
  const result = parse(grammar, '{"__proto__":{"admin":true}}');
  expect(Object.getPrototypeOf(result)).toBe(Object.prototype);
  expect(Object.entries(result)).toEqual([["__proto__", { admin: true }]]);
});

test("nesting is limited, and never overflows the stack", () => {
  expect(JSON.stringify(parse(grammar, "[".repeat(500) + "]".repeat(500)))).toHaveLength(1000);
  fails(() => parse(grammar, "[".repeat(100_000)), { kind: "limit" });
});

test("iterate reads values in a row", () => {
  const input = ' {"a":1}\n[2]"x" 3 null\n';
  expect([...iterate(value, input)]).toEqual([{ a: 1 }, [2], "x", 3, null]);
  expect([...iterate(value, utf8(input))]).toEqual([{ a: 1 }, [2], "x", 3, null]);
  fails(() => [...iterate(value, "01")], { offset: 1 });
});

test("every prefix of a value is incomplete on partial input", () => {
  const bytes = utf8('{"é\\u00e9":[-1.5e3,true,null]}');
  for (let end = 0; end < bytes.length; end++) {
    expect(attempt(value, slice(bytes.subarray(0, end), { partial: true })).error.kind).toBe("incomplete");
  }
});

test("read follows a byte-order mark, and takes or asks for any other encoding", () => {
  expect(read(utf8('\ufeff["é"]'))).toEqual(["é"]);
  expect(read(Buffer.from('\ufeff["é"]', "utf16le"))).toEqual(["é"]);
  expect(fails(() => read(hex("22 e9 22")), { offset: 1 }).message).toContain("encoding");
  expect(read(hex("22 e9 22"), "windows-1252")).toBe("é");
});

test("the grammar obeys the laws", () => {
  checkLaws(grammar, { examples: [...documents, ...documents.map(utf8)], seed: 1 });
});

test("a stream of values can be split anywhere", async () => {
  const chunks = Array.from(utf8('{"é":"💙"}\n12 [true]\n3'), (byte) => Uint8Array.of(byte));
  const values = [];
  for await (const each of parseStream(value, chunks)) values.push(each);
  expect(values).toEqual([{ é: "💙" }, 12, [true], 3]);
});
