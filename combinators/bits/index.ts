import { BYTES } from "../../src/core/cursor.js";
import { describe, plural } from "../../src/core/describe.js";
import type { Bits, Parser, PlainParser, Typed } from "../../src/core/types.js";
import { bitFieldNode } from "../../src/kinds/bit-field.js";
import { bitsNode } from "../../src/kinds/bits.js";
import { mapped, verified } from "../../src/kinds/map.js";
import { checkCount, nodeOf, parserOf } from "../build.js";

function checkWidth(width: number, least: number): number {
  if (checkCount("a width", width, least) <= 53) return width;
  throw new RangeError(`a number holds 53 bits, not ${width}; use takeBig`);
}

/**
 * Reads an unsigned integer of up to 53 bits.
 *
 * @example
 * parse(bits(bit.take(3)), Uint8Array.of(0b1010_0000)); // 5
 */
export function take(width: number): Parser<number, Bits> {
  return parserOf(bitFieldNode("uint", checkWidth(width, 0)));
}

/**
 * Reads a two's-complement integer of up to 53 bits.
 *
 * @example
 * parse(bits(bit.signed(3)), Uint8Array.of(0b1010_0000)); // -3
 */
export function signed(width: number): Parser<number, Bits> {
  return parserOf(bitFieldNode("int", checkWidth(width, 1)));
}

/**
 * Reads an unsigned integer of any width, as a bigint.
 *
 * @example
 * parse(bits(bit.takeBig(3)), Uint8Array.of(0b1010_0000)); // 5n
 */
export function takeBig(width: number): Parser<bigint, Bits> {
  return parserOf(bitFieldNode("big", checkCount("a width", width)));
}

/**
 * Reads one bit as a boolean.
 *
 * @example
 * parse(bits(bit.bool), Uint8Array.of(0x80)); // true
 */
export const bool: Parser<boolean, Bits> = /* @__PURE__ */ parserOf(
  /* @__PURE__ */ mapped(/* @__PURE__ */ bitFieldNode("uint", 1), (bit: number) => bit === 1, Number),
);

/**
 * Matches `width` bits that hold `value`, and gives it.
 *
 * @example
 * parse(bits(bit.tag(4, 4)), Uint8Array.of(0x45)); // 4
 */
export function tag(value: number, width: number): Parser<number, Bits> {
  const field = nodeOf(take(width));
  if (checkCount("a tag", value) >= 2 ** width)
    throw new RangeError(`${describe(value)} does not fit in ${plural(width, "bit")}`);
  return parserOf({
    ...verified(field, (found) => found === value, `${value} in ${plural(width, "bit")}`),
    only: value,
  });
}

/**
 * Moves to the next byte boundary and runs a byte parser there.
 *
 * @example
 * parse(bits(tuple(bit.take(4), bit.bytes(u8))), Uint8Array.of(0x40, 7)); // [4, 7]
 */
export function bytes<T>(parser: Typed<T, Uint8Array> | PlainParser<T>): Parser<T, Bits> {
  return parserOf(bitsNode(nodeOf(parser), BYTES));
}
