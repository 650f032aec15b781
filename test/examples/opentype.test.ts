import { parse } from "nomkit";
import { checkLaws } from "nomkit/testing";
import { EncodeError, encode, rewrite } from "nomkit/write";
import { expect, test } from "vitest";
import { grammar, head, longLoca, read, shortLoca } from "../../examples/opentype.js";
import { fails, hex } from "../support/kit.js";
import { fontOf, headOf, long, longOffsets, short, tables } from "./files/fonts.js";

test("reads the directory and head", () => {
  const font = read(short);
  expect(font.directory.tables[1]).toEqual({ tag: "head", checksum: 0, offset: 116, length: 54 });
  expect(font.head).toMatchObject({ fontRevision: 1.5, unitsPerEm: 1000, created: 0xe0000000n, xMin: -10, yMax: 700 });
});

test.each([
  ["short", short],
  ["long", long],
])("finds each glyph through a %s loca", (format, bytes) => {
  const font = read(bytes);
  expect(font.head.indexToLocFormat).toBe(format);
  expect(font.loca).toEqual([0, 12, 12, 24]);
  expect(font.glyphs).toEqual([
    { numberOfContours: 2, xMin: 0, yMin: 0, xMax: 500, yMax: 700 },
    undefined,
    { numberOfContours: -1, xMin: -10, yMin: -200, xMax: 100, yMax: 200 },
  ]);
});

test("a CFF font has no glyph headers", () => {
  const font = read(fontOf({ "CFF ": "01000404", head: tables.head, maxp: tables.maxp }, "4f54544f"));
  expect(font).toMatchObject({ directory: { flavor: "cff" }, maxp: { numGlyphs: 3 }, glyphs: undefined });
});

test.each([
  ["a missing table", { head: tables.head }, ["maxp"]],
  ["an unknown loca format", { ...tables, head: headOf("0002") }, ["head", "indexToLocFormat"]],
  ["too few offsets", { ...tables, loca: "0000 0006 0006" }, ["loca", 3]],
  ["offsets out of order", { ...tables, loca: "0000 0006 0000 000c" }, ["loca"]],
  ["a glyph past the end of glyf", { ...tables, loca: "0000 0006 0006 000d" }, ["glyphs", 2]],
  ["a glyph shorter than its header", { ...tables, loca: "0000 0004 0006 000c" }, ["glyphs", 0, "yMax"]],
])("refuses %s", (_, broken, path) => {
  fails(() => read(fontOf(broken)), { path });
});

test("refuses a font cut anywhere", () => {
  for (let end = 0; end < short.length; end++) fails(() => read(short.subarray(0, end)), { kind: "mismatch" });
});

test("writes head and both forms of loca", () => {
  expect(encode(head, parse(head, hex(tables.head)))).toEqual(hex(tables.head));
  expect(encode(shortLoca(4), [0, 12, 12, 24])).toEqual(hex(tables.loca));
  expect(encode(longLoca(4), [0, 12, 12, 24])).toEqual(hex(longOffsets));
  expect(() => encode(shortLoca(2), [0, 13])).toThrow(EncodeError);
});

test("obeys the laws", () => checkLaws(grammar, { examples: [short, long], seed: 1 }));
test("head obeys the laws", () => checkLaws(head, { seed: 1 }));

test("rewrite changes a field of head and no other byte", () => {
  const font = read(short);
  const edited = rewrite(grammar, short, { ...font, head: { ...font.head, unitsPerEm: 2048 } });
  const at = font.directory.tables[1].offset + 18;
  expect(edited).toEqual(short.with(at, 8).with(at + 1, 0));
});
