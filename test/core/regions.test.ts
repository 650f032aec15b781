import { deflateSync, inflateSync, crc32 as zlibCrc32 } from "node:zlib";
import * as n from "nomkit";
import { expect, test } from "vitest";
import { fails, hex } from "../support/kit.js";
import { reads, refuses, waits } from "../support/tables.js";

const { u8 } = n;
const sum = (bytes) => bytes.reduce((total, byte) => total + byte, 0) & 255;
const table = n
  .struct({ _offsets: n.count(u8, u8) })
  .extend(({ _offsets }) => ({ names: n.each(_offsets, (offset) => n.at(offset, n.cString())) }));

reads([
  ["within", n.within(u8, n.many0(u8)), "02 0102 03", [1, 2], 1],
  ["eof in a region", n.within(1, n.terminated(u8, n.eof)), "0102", 1, 1],
  ["lengthData", n.lengthData(u8), "01aabb", hex("aa"), 1],
  ["lengthValue", n.lengthValue(u8, u8), "02 0102 03", 1, 1],
  ["mapParser, which keeps offsets,", n.mapParser(n.take(u8), n.position), "02 0102 03", 1, 1],
  ["align", n.tuple(u8, n.align(4), u8, n.align(1)), "01000000 02", [1, undefined, 2, undefined]],
  ["align in a region", n.preceded(u8, n.within(3, n.delimited(u8, n.align(2), u8))), "00 010002", undefined],
  ["at", n.at(2, u8), "000007", 7, 3],
  ["at with a prefix", n.at(u8, u8), "020007", 7, 2],
  ["at the very end", n.at(1, n.rest), "00", hex(""), 1],
  ["at, out of a region,", n.lengthValue(1, n.at(2, u8)), "000007", 7, 2],
  ["at from the region", n.preceded(u8, n.lengthValue(2, n.at(1, u8, { from: "region" }))), "000007", 7],
  ["each", table, "02 0503 6100 6200", { names: ["b", "a"] }, 4],
  ["checksummed", n.checksummed(n.beU16, u8, sum), "0102 03", 258],
  ["a checksum before its body", n.checksummed(n.beU16, u8, sum, { before: true }), "03 0102", 258],
  ["a checksum of bytes", n.checksummed(u8, n.take(1), (bytes) => bytes.slice()), "0707", 7],
]);

refuses([
  ["within, for bytes left over,", n.within(2, u8), "0102", { offset: 1, expected: ["end of region"] }],
  ["within, for reading past its end,", n.within(1, n.pair(u8, u8)), "0102", { offset: 1, found: "end of region" }],
  ["within, for a size past the input,", n.within(u8, n.rest), "0501", { offset: 1, expected: ["5 bytes"] }],
  ["mapParser", n.mapParser(n.take(u8), n.beU16), "01 0102", { offset: 1 }],
  ["align", n.preceded(u8, n.align(4)), "0100", { offset: 1 }],
  ["a pointer past the end", table, "01 09", { path: ["names", 0], found: "offset 9" }],
  ["a pointer past its region", n.lengthValue(1, n.at(2, u8, { from: "region" })), "000000", { found: "offset 2" }],
  ["a failure behind a pointer that leads back", n.preceded(n.many0(u8), n.at(0, n.bool)), "0700", { offset: 0 }],
  ["checksummed", n.checksummed(n.beU16, u8, sum), "0102 04", { expected: ["checksum 0x3"], found: "a stored 0x4" }],
]);

waits([
  ["within", n.within(u8, n.rest), "0500", 4],
  ["at", n.at(5, u8), "00", 4],
]);

test("a region that has all arrived is complete inside", () => {
  const input = n.slice(hex("02 0102"), { partial: true });
  const [rest, value] = n.within(u8, n.many0(u8))(input);
  expect([value, rest.partial]).toEqual([[1, 2], true]);
  fails(() => n.within(u8, n.beU32)(input), { kind: "mismatch" });
});

test("mapParser reads decompressed bytes, and reports a failure in them where they begin", () => {
  const packed = n.mapParser(n.mapRes(n.rest, inflateSync), n.struct({ size: n.beU16 }));
  const file = n.struct({ version: u8, packed });
  const fileOf = (digits) => Uint8Array.of(1, ...deflateSync(hex(digits)));
  expect(n.parse(file, fileOf("0102"))).toEqual({ version: 1, packed: { size: 258 } });
  const error = fails(() => n.parse(file, fileOf("01")), { offset: 1, path: ["packed", "size"] });
  expect(error.cause.offset).toBe(0);
});

test("crc32 equals zlib's at every length", () => {
  const bytes = Uint8Array.from({ length: 40 }, (_, index) => index * 37);
  for (let length = 0; length < 40; length++) {
    expect(n.crc32(bytes.subarray(1, length))).toBe(zlibCrc32(bytes.subarray(1, length)));
  }
});
