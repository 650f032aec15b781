import { parse, u8 } from "nomkit";
import { checkLaws } from "nomkit/testing";
import { encode } from "nomkit/write";
import { expect, test } from "vitest";
import {
  byteBuf,
  char,
  grammar,
  i16,
  i64,
  i128,
  newCommand,
  oldCommand,
  oldSettings,
  option,
  read,
  Some,
  u16,
} from "../../examples/postcard.js";
import { fails, hex } from "../support/kit.js";

const oldData = "03 66616e 01 01ac02 01 0178 03 02 00 01 c701";
const settings = {
  name: "fan",
  enabled: true,
  channel: 300,
  offsets: new Map([["x", -2]]),
  startup: [
    { type: "Stop", value: undefined },
    { type: "SetSpeed", value: -100 },
  ],
};
const moveTo = "02 0000803f 000000c0";

const vectors = [
  ["7f", u16, 127],
  ["8001", u16, 128],
  ["ffff03", u16, 65535],
  ["feff03", i16, 32767],
  ["ffff03", i16, -32768],
  ["01", i64, -1n],
  [`${"ff".repeat(18)}03`, i128, -(2n ** 127n)],
  ["04 f09f9880", char, "😀"],
  ["02 beef", byteBuf, hex("beef")],
  [oldData, oldSettings, settings],
  [`${oldData} 8827`, grammar, { ...settings, timeoutMs: 5000 }],
  [moveTo, newCommand, { type: "MoveTo", value: { x: 1, y: -2 } }],
  [moveTo, oldCommand, { type: "unknown", tag: 2, value: hex("0000803f 000000c0") }],
];

test.each(vectors)("reads %s", (digits, parser, value) => {
  expect(parse(parser, hex(digits))).toEqual(value);
});

test("a varint may be padded only to its type's greatest length", () => {
  expect(parse(u16, hex("818000"))).toBe(1);
  fails(() => parse(u16, hex("81808000")), { offset: 0, expected: ["a varint of at most 3 bytes"] });
});

test.each([
  ["a u16 past its range", u16, "808004"],
  ["an i16 past its range", i16, "808004"],
  ["two characters as one", char, "02 6162"],
])("refuses %s", (_, parser, digits) => {
  fails(() => parse(parser, hex(digits)), { offset: 0 });
});

test("the old reader still refuses a broken variant that it knows", () => {
  fails(() => parse(oldCommand, hex("01 80")), { path: ["SetSpeed"] });
});

test("the new reader defaults a field that old data lacks, but not half of one", () => {
  const bytes = hex(oldData);
  expect(read(bytes)).toEqual({ ...settings, timeoutMs: 1000 });
  fails(() => read(hex(`${oldData} 88`)), { offset: bytes.length, path: ["timeoutMs"] });
  for (let end = 0; end < bytes.length; end++) fails(() => read(bytes.subarray(0, end)), { kind: "mismatch" });
});

test.each(vectors)("writes %s", (digits, parser, value) => {
  expect(encode(parser, value)).toEqual(hex(digits));
});

test("the trailing field is written even when it holds the default", () => {
  expect(encode(grammar, read(hex(oldData)))).toEqual(hex(`${oldData} e807`));
});

test("obeys the laws", () => {
  checkLaws(grammar, { examples: [hex(oldData), hex(`${oldData} 8827`)], seed: 1 });
  checkLaws(oldCommand, { examples: [hex(moveTo)], seed: 1 });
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
