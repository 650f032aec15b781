import { LSB_BITS, MSB_BITS } from "../src/core/cursor.js";
import type {
  AnyParser,
  AnySize,
  AnySource,
  Bits,
  Infer,
  Parser,
  PlainParser,
  Size,
  SourceOf,
  Typed,
} from "../src/core/types.js";
import { bitsNode } from "../src/kinds/bits.js";
import { measureNode } from "../src/kinds/measure.js";
import { pointerNode } from "../src/kinds/pointer.js";
import { regionNode } from "../src/kinds/region.js";
import { reparseNode } from "../src/kinds/reparse.js";
import { takeNode } from "../src/kinds/take.js";
import { checkCount, checkOption, fillOf, nodeOf, parserOf, sizeNode } from "./build.js";
import { skipCodec, take } from "./bytes.js";

/**
 * Runs the parser on the next `size` bytes as a complete input of their own. It must use them all.
 *
 * @example
 * within(u8, untilEnd(u8))(Uint8Array.of(2, 7, 8, 9)); // [1 byte left, [7, 8]]
 */
export function within<N extends AnySize, P extends AnyParser>(size: N, parser: P): Parser<Infer<P>, SourceOf<N | P>> {
  return parserOf(regionNode(sizeNode(size), nodeOf(parser), true));
}

/**
 * Like `within`, but passes over what the parser leaves of the region. `encode` writes that as `fill`, or as zeros.
 *
 * @example
 * lengthValue(u8, u8)(Uint8Array.of(2, 7, 8, 9)); // [1 byte left, 7]
 */
export function lengthValue<N extends AnySize, P extends AnyParser>(
  size: N,
  parser: P,
  options?: { fill?: number },
): Parser<Infer<P>, SourceOf<N | P>> {
  return parserOf(regionNode(sizeNode(size), nodeOf(parser), false, fillOf(options)));
}

/**
 * Reads a length and takes that many bytes. It is nom's name for `take` with a prefix.
 *
 * @example
 * lengthData(u8)(Uint8Array.of(2, 7, 8)); // [nothing left, <07 08>]
 */
export function lengthData(size: Size): Parser<Uint8Array> {
  return take(size);
}

/**
 * Runs `inner` on the bytes or the string that `parser` gives, which may be decompressed or decoded data. What
 * `inner` leaves is dropped.
 *
 * @example
 * mapParser(takeUntil([0]), many(u8))(Uint8Array.of(7, 8, 0)); // [1 byte left, [7, 8]]
 */
export function mapParser<P extends AnyParser<Extract<SourceOf<Q>, Uint8Array | string>>, Q extends AnyParser>(
  parser: P,
  inner: Q,
): Parser<Infer<Q>, SourceOf<P>> {
  return parserOf(reparseNode(nodeOf(parser), nodeOf(inner)));
}

/**
 * Passes over padding up to the next multiple of `multiple` from the start of the region or input. Inside `bits` it
 * counts bits. `encode` writes the padding as `fill`, or as zeros.
 *
 * @example
 * parse(tuple(u8, align(2), beU16), Uint8Array.of(1, 0, 0, 2)); // [1, undefined, 2]
 */
export function align(multiple: number, options?: { fill?: number }): Parser<undefined, Exclude<AnySource, string>> {
  checkCount("an alignment", multiple, 1);
  return parserOf(takeNode(measureNode("padding", multiple), skipCodec(fillOf(options))));
}

/**
 * Runs the parser at an offset from the start of the input, or of the region, and comes back. It consumes nothing
 * but the offset itself, if that is a parser.
 *
 * @example
 * at(u8, u8)(Uint8Array.of(2, 0, 7)); // [2 bytes left, 7]
 */
export function at<P extends AnyParser>(
  offset: Size,
  parser: P,
  { from = "input" }: { from?: "input" | "region" } = {},
): Parser<Infer<P>, Extract<SourceOf<P>, Uint8Array>> {
  const fromRegion = checkOption("from", from, "input", "region") === "region";
  return parserOf(pointerNode(sizeNode(offset), nodeOf(parser), fromRegion));
}

/**
 * Runs a parser made of `nomkit/bits` parsers, most significant bit first unless told otherwise, and ends on the next
 * byte boundary.
 *
 * @example
 * parse(bits(tuple(bit.take(4), bit.take(4))), Uint8Array.of(0x45)); // [4, 5]
 */
export function bits<T>(
  parser: Typed<T, Bits> | PlainParser<T, Bits>,
  { order = "msb" }: { order?: "msb" | "lsb" } = {},
): Parser<T> {
  const unit = checkOption("order", order, "msb", "lsb") === "msb" ? MSB_BITS : LSB_BITS;
  return parserOf(bitsNode(nodeOf(parser), unit));
}
