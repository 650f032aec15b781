import { parse } from "nomkit";
import { checkLaws } from "nomkit/testing";
import { expect, test } from "vitest";
import { grammar, packedSint32, read, varint } from "../../examples/varints.js";
import { fails, hex } from "../support/kit.js";

test.each([
  ["00", 0n],
  ["7f", 127n],
  ["8100", 128n],
  ["822c", 300n],
  ["ffffffffffffff7f", 2n ** 56n - 1n],
  ["80c080808080808000", 2n ** 56n],
  ["ffffffffffffffffff", 2n ** 64n - 1n],
])("SQLite's varint %s is %s", (digits, value) => {
  expect(parse(varint, hex(digits))).toBe(value);
});

test("SQLite's varint ends at its ninth byte, and needs its last", () => {
  expect(varint(hex("ff".repeat(12)))[0].offset).toBe(9);
  fails(() => parse(varint, hex("8182")), { offset: 2 });
});

const message = hex("08 ac02  11 0100000000000000  1a 04 0103d804  23 24  fdffffff0f 02000000");

test("reads each of protobuf's wire types", () => {
  expect(read(message)).toEqual([
    { number: 1, payload: { type: "varint", value: 300n } },
    { number: 2, payload: { type: "fixed64", value: 1n } },
    { number: 3, payload: { type: "bytes", value: hex("0103d804") } },
    { number: 4, payload: { type: "startGroup", value: undefined } },
    { number: 4, payload: { type: "endGroup", value: undefined } },
    { number: 2 ** 29 - 1, payload: { type: "fixed32", value: 2 } },
  ]);
  expect(parse(packedSint32, read(message)[2].payload.value)).toEqual([-1, -2, 300]);
});

test.each([
  ["field number 0", "00 01", 0],
  ["wire type 7", "0f 01", 1],
  ["a varint past 64 bits", "08 ffffffffffffffffff02", 1],
  ["a length past the end", "0a 05 0102", 2],
])("refuses %s", (_, digits, offset) => {
  fails(() => read(hex(digits)), { kind: "mismatch", offset });
});

test("obeys the laws", () => {
  checkLaws(grammar, { examples: [message], seed: 1 });
  checkLaws(varint, { examples: [hex("822c"), hex("ff".repeat(9))], seed: 1 });
});
