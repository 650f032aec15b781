import * as n from "nomkit";
import * as bit from "nomkit/bits";
import { expect, test } from "vitest";
import { hex } from "../support/kit.js";
import { reads, refuses, waits } from "../support/tables.js";

const { bits, tuple } = n;
const sized = n.struct({ _size: bit.take(2) }).extend(({ _size }) => ({ flags: n.count(bit.bool, _size) }));

reads([
  ["take", bits(tuple(bit.take(4), bit.take(12))), "1234", [1, 0x234]],
  ["take from the low bit", bits(tuple(bit.take(4), bit.take(12)), { order: "lsb" }), "1234", [2, 0x341]],
  ["signed", bits(tuple(bit.signed(4), bit.signed(4))), "87", [-8, 7]],
  ["takeBig", bits(bit.takeBig(72)), "ff0000000000000001", 0xff0000000000000001n],
  ["bool and tag", bits(tuple(bit.bool, bit.tag(2, 3))), "a0", [true, 2]],
  ["bits, which ends on a byte boundary,", tuple(bits(bit.take(1)), n.u8), "8007", [1, 7]],
  ["bits of nothing", bits(bit.take(0)), "07", 0, 1],
  ["bytes", bits(tuple(bit.take(4), bit.bytes(n.u8), bit.take(4))), "10 07 20", [1, 7, 2]],
  ["alt", bits(n.alt(bit.tag(1, 2), bit.take(3))), "e0", 7],
  ["many0", bits(n.many0(bit.take(3))), "2c", [1, 3]],
  ["refs", bits(sized), "a0", { flags: [true, false] }],
  ["skip and align", bits(n.delimited(n.skip(1), n.preceded(n.align(4), bit.take(2)), n.skip(2))), "0c", 3],
  ["within", bits(n.within(4, n.many0(bit.take(2)))), "6f", [1, 2]],
  ["a plain function", bits((input) => [input.advance(9), input.length]), "000000", 24, 1],
]);

refuses([
  ["take", bits(n.struct({ a: bit.take(12), b: bit.take(5) })), "0000", { offset: 1, path: ["b"] }],
  ["tag", bits(bit.tag(1, 2)), "80", { offset: 0, expected: ["1 in 2 bits"], found: "2" }],
]);

waits([["take", bits(tuple(bit.take(4), bit.take(21))), "00", 3]]);

test.each(["msb", "lsb"] as const)("every width at every bit offset is right in %s order", (order) => {
  const input = hex("f1 e2 d3 c4 b5 a6 97 88 f9 6a");
  const whole = BigInt(`0x${Buffer.from(order === "msb" ? input : input.toReversed()).toString("hex")}`);
  for (let before = 0; before < 9; before++) {
    for (let width = 1; width <= 53; width++) {
      const read = (field) => bits(n.preceded(bit.take(before), field), { order })(input)[1];
      const shifted = whole >> BigInt(order === "msb" ? 80 - before - width : before);
      expect(read(bit.take(width))).toBe(Number(BigInt.asUintN(width, shifted)));
      expect(read(bit.signed(width))).toBe(Number(BigInt.asIntN(width, shifted)));
      expect(read(bit.takeBig(width))).toBe(BigInt.asUintN(width, shifted));
    }
  }
});

test("a wrong mix that got past the types is a TypeError that says what to do", () => {
  expect(() => bit.take(1)(hex("00"))).toThrow(/only inside bits/);
  expect(() => bits(n.u8)(hex("00"))).toThrow(/bit\.bytes/);
  expect(() => n.u8("a")).toThrow(/nomkit\/text/);
});
