import { parse, u8 } from "nomkit";
import { checkLaws } from "nomkit/testing";
import { EncodeError, encode } from "nomkit/write";
import { expect, test } from "vitest";
import { byteBuf, command, device, fixed, grammar, option, read, Some, varint } from "../../examples/bincode.js";
import { fails, hex } from "../support/kit.js";

const pump = {
  name: "pump",
  grade: "✓",
  online: true,
  port: 443,
  range: [-1, 200],
  color: [255, 128, 0],
  limits: new Map([["rpm", 70000]]),
  queue: [
    { type: "GetTime", value: undefined },
    { type: "SetTime", value: -3n },
    { type: "Move", value: { x: 1, y: -2 } },
    { type: "Say", value: "ok" },
  ],
};

const vectors = [
  [
    `0400000000000000 70756d70 e29c93 01 01bb01 ffffc800 ff8000 0100000000000000 0300000000000000 72706d 70110100
    0400000000000000 01000000 00000000 fdffffffffffffff 02000000 0000803f 000000c0 03000000 0200000000000000 6f6b`,
    device(fixed),
    pump,
  ],
  [
    "04 70756d70 e29c93 01 01fbbb01 01fb9001 ff8000 01 03 72706d fc70110100 04 01 0005 02 0000803f 000000c0 03 02 6f6b",
    device(varint),
    pump,
  ],
  [
    "00 41 00 00 0000 000000 00 00",
    device(varint),
    { name: "", grade: "A", online: false, port: null, range: [0, 0], color: [0, 0, 0], limits: new Map(), queue: [] },
  ],
  ["fa", varint.u16, 250],
  ["fb fb00", varint.u16, 251],
  ["fb ffff", varint.i16, -32768],
  ["fc 00000100", varint.u32, 65536],
  ["fc ffffffff", varint.i32, -(2 ** 31)],
  ["fc feffffff", varint.i32, 2 ** 31 - 1],
  ["fd 0000000001000000", varint.u64, 2n ** 32n],
  ["fd ffffffffffffffff", varint.i64, -(2n ** 63n)],
  ["05", varint.u128, 5n],
  ["fe 0000000000000000 0100000000000000", varint.u128, 2n ** 64n],
  [`fe ${"ff".repeat(16)}`, varint.i128, -(2n ** 127n)],
  ["02 beef", byteBuf(varint), hex("beef")],
];

test.each(vectors)("reads vector %#, and refuses it cut short", (digits, parser, value) => {
  const bytes = hex(digits);
  expect(parse(parser, bytes)).toEqual(value);
  for (let end = 0; end < bytes.length; end++) fails(() => parse(parser, bytes.subarray(0, end)), { kind: "mismatch" });
});

const file = hex("0200000000000000 01000000 00000080 0900000000000000");

test("read takes counters with fixed integers", () => {
  expect(read(file)).toEqual({ counter: [1, 2 ** 31], offset: 9n });
});

test.each([
  ["the reserved marker", varint.u128, "ff", { offset: 0 }],
  ["a marker too wide for the type", varint.u16, "fc 00000100", { offset: 0 }],
  ["an unknown variant", command(fixed), "04000000", { offset: 0 }],
  ["an option tag of 2", device(varint), "00 41 00 02", { offset: 3, path: ["port"] }],
  ["a length that cannot fit", grammar, "0000000001000000 01000000", { offset: 12, path: ["counter", 1] }],
])("refuses %s", (_, parser, digits, error) => {
  fails(() => parse(parser, hex(digits)), error);
});

test.each(vectors)("writes vector %#", (digits, parser, value) => {
  expect(encode(parser, value)).toEqual(hex(digits));
});

test.each([
  [varint.u16, 65536],
  [varint.i16, 32768],
  [varint.i32, 0.5],
  [varint.u64, -1n],
])("refuses to write out of range (%#)", (parser, value) => {
  expect(() => encode(parser, value)).toThrow(EncodeError);
});

test("obeys the laws", () => {
  checkLaws(grammar, { examples: [file], seed: 1 });
  for (const [digits, parser] of vectors) checkLaws(parser, { examples: [hex(digits)], numRuns: 20, seed: 1 });
});

test.each([
  ["00", null],
  ["01 00", new Some(null)],
  ["01 01 00", new Some(new Some(null))],
  ["01 01 01 07", 7],
])("nested options keep %s apart from the others", (digits, value) => {
  const nested = option(option(option(u8)));
  expect(parse(nested, hex(digits))).toStrictEqual(value);
  expect(encode(nested, value)).toEqual(hex(digits));
});
