import { LSB_BITS, MSB_BITS } from "../src/core/cursor.js";
import type { Deferred } from "../src/core/handle.js";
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
import { deferredNode } from "../src/kinds/deferred.js";
import { measureNode } from "../src/kinds/measure.js";
import { pointerNode } from "../src/kinds/pointer.js";
import { regionNode } from "../src/kinds/region.js";
import { reparseNode } from "../src/kinds/reparse.js";
import { lastPointerNode } from "../src/kinds/support/last-pointer.js";
import { takeNode } from "../src/kinds/take.js";
import { checkCount, checkOption, checkRange, type FillOptions, fillOf, nodeOf, parserOf, sizeNode } from "./build.js";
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
export function lengthValue<N extends AnySize, P extends AnyParser, Index extends number = never>(
  size: N,
  parser: P,
  options?: FillOptions<Index>,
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
export function align<Index extends number = never>(
  multiple: number,
  options?: FillOptions<Index>,
): Parser<undefined, Exclude<AnySource, string>> {
  checkCount("an alignment", multiple, 1);
  return parserOf(takeNode(measureNode("padding", multiple), skipCodec(fillOf(options))));
}

/**
 * Runs the parser at an offset and comes back. The offset counts from the start of the input, from the start of the
 * region, or back from the end of the region. It consumes nothing but the offset itself, if that is a parser. `align`
 * is for writing only: an offset that `encode` chooses is a multiple of it.
 *
 * @example
 * at(u8, u8)(Uint8Array.of(2, 0, 7)); // [2 bytes left, 7]
 */
export function at<P extends AnyParser>(
  offset: Size,
  parser: P,
  { from = "input", align = 1 }: { from?: "input" | "region" | "end"; align?: number } = {},
): Parser<Infer<P>, Extract<SourceOf<P>, Uint8Array>> {
  checkOption("from", from, "input", "region", "end");
  return parserOf(pointerNode(sizeNode(offset), nodeOf(parser), from, checkCount("align", align, 1)));
}

/**
 * Runs the parser at the last position of the region where it matches, at most `max` bytes before the end. It consumes
 * nothing. On partial input it is "incomplete".
 *
 * @example
 * atLast(preceded(tag([9]), u8))(Uint8Array.of(9, 1, 9, 2, 0)); // [5 bytes left, 2]
 */
export function atLast<P extends AnyParser>(
  parser: P,
  { max = Number.POSITIVE_INFINITY }: { max?: number } = {},
): Parser<Infer<P>, Extract<SourceOf<P>, Uint8Array>> {
  return parserOf(lastPointerNode(nodeOf(parser), checkRange(0, max).max));
}

/**
 * Passes over the rest of the region unread, and gives a handle that runs the parser there when it is asked to. What
 * the parser then leaves of the region is dropped. On partial input it is "incomplete".
 *
 * @example
 * parse(within(u8, deferred(beU16)), Uint8Array.of(2, 1, 2)).get(); // 258
 */
export function deferred<P extends AnyParser>(parser: P): Parser<Deferred<Infer<P>>, Exclude<SourceOf<P>, Bits>> {
  const inner = nodeOf(parser);
  return parserOf(deferredNode(inner, parserOf<unknown, Uint8Array>(inner)));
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
