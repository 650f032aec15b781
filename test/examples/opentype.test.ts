import { parse } from "nomkit";
import { checkLaws } from "nomkit/testing";
import { EncodeError, encode } from "nomkit/write";
import { expect, test } from "vitest";
import { grammar, head, longLoca, read, shortLoca } from "../../examples/opentype.js";
import { fails, hex } from "../support/kit.js";

function fontOf(tables, flavor = "00010000") {
  const u32 = (number) => number.toString(16).padStart(8, "0");
  const entries = Object.entries(tables);
  let records = "";
  let data = "";
  for (const [tag, digits] of entries) {
    const offset = 12 + 16 * entries.length + hex(data).length;
    records += `${Buffer.from(tag).toString("hex")} 00000000 ${u32(offset)} ${u32(hex(digits).length)}`;
    data += digits + "00".repeat(-hex(digits).length & 3);
  }
  return hex(`${flavor} 000${entries.length} 0040 0002 0010 ${records} ${data}`);
}

const headOf = (format) =>
  `0001 0000 00018000 00000000 5f0f3cf5 0003 03e8 00000000e0000000 00000000e0000001
   fff6 ff38 01f4 02bc 0001 0008 0002 ${format} 0000`;
const tables = {
  glyf: "0002 0000 0000 01f4 02bc 0000  ffff fff6 ff38 0064 00c8 0000",
  head: headOf("0000"),
  loca: "0000 0006 0006 000c",
  maxp: "00005000 0003",
  name: "0000 0000 0006 0000",
};
const longOffsets = "00000000 0000000c 0000000c 00000018";
const short = fontOf(tables);
const long = fontOf({ ...tables, head: headOf("0001"), loca: longOffsets });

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
