import * as n from "nomkit";
import * as bit from "nomkit/bits";
import * as text from "nomkit/text";
import { encode } from "nomkit/write";
import { expect, test } from "vitest";
import { bothWays } from "../support/both-ways.js";
import { hex } from "../support/kit.js";

const { skip, align, lengthValue, paddedString, preceded, terminated, struct, u8 } = n;
const fill = { fill: 0xee };
const spaces = { fill: 0x20 };
const amongBits = (padding, order) => n.bits(n.delimited(bit.tag(0, 3), bit.take(1), padding), { order });

test.each([
  [preceded(skip(100, fill), u8), `${"ee".repeat(100)} 01`, 1],
  [n.tuple(skip(1, fill), skip(1)), "ee 00", [undefined, undefined]],
  [struct({ size: u8 }).extend(({ size }) => ({ _gap: skip(size, fill) })), "02 eeee", { size: 2 }],
  [terminated(n.string(u8), align(4, fill)), "01 61 eeee", "a"],
  [lengthValue(4, n.string(u8), fill), "01 61 eeee", "a"],
  [struct({ size: u8 }).extend(({ size }) => ({ id: lengthValue(size, u8, fill) })), "02 07 ee", { size: 2, id: 7 }],
  [preceded(lengthValue(3, n.tag([1]), fill), u8), "01 eeee 07", 7],
  [lengthValue(4, text.u16, spaces), "3432 2020", 42],
  [lengthValue(4, text.u16), "3030 3432", 42],
  [amongBits(align(8, { fill: 255 }), "msb"), "0f", 0],
  [amongBits(skip(12, { fill: 0xa1 }), "msb"), "0a 1a", 0],
  [amongBits(align(16, { fill: 0xa1 }), "msb"), "0a 1a", 0],
  [amongBits(skip(12, { fill: 0xa1 }), "lsb"), "10 1a", 0],
  [amongBits(align(16, { fill: 0xa1 }), "lsb"), "10 1a", 0],
  [n.bits(lengthValue(8, bit.take(2), { fill: 255 })), "7f", 1],
  [paddedString(5, spaces), "20 00 61 2020", " \0a"],
  [paddedString(2, spaces), "2020", ""],
  [paddedString(2, spaces), "6162", "ab"],
  [paddedString(3, { fill: 255 }), "c3a9 ff", "é"],
  [paddedString(5, { encoding: "utf-16be", fill: 255 }), "00ff ffffff", "ÿ"],
  [paddedString(3, { encoding: "latin1", fill: 0 }), "e9 0000", "é"],
])("padding is written as its fill (%#)", (parser, digits, value) => bothWays(parser, hex(digits), value));

test("reading accepts other padding", () => {
  expect(n.parse(preceded(skip(1, fill), lengthValue(2, u8, fill)), hex("01 02 03"))).toBe(2);
});

test("a value that the fill would change is refused", () => {
  expect(() => encode(paddedString(4, spaces), "a ")).toThrow(/does not end in its fill <20>/);
  expect(() => encode(paddedString(2, spaces), "abc")).toThrow(/cannot write/);
  expect(() => encode(lengthValue(4, text.u16, { fill: 0x30 }), 42)).toThrow(/cannot write/);
});

test.each([256, -1, 1.5, " ", null])("%j is no fill", (byte) => {
  const options = { fill: byte };
  const uses = [
    () => skip(1, options),
    () => align(2, options),
    () => lengthValue(2, u8, options),
    () => paddedString(2, options),
  ];
  for (const build of uses) expect(build).toThrow(/a byte from 0 to 255/);
});
