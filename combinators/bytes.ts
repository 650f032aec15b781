import type { Codec } from "../src/codecs/codec.js";
import { encodeUtf8 } from "../src/codecs/utf8.js";
import { describe, hexOf, quote } from "../src/core/describe.js";
import type { AnyParser, AnySize, AnySource, Parser, Ref, Size, SourceOf } from "../src/core/types.js";
import { echoNode } from "../src/kinds/echo.js";
import { expectingNode } from "../src/kinds/expecting.js";
import { type LiteralNode, literalNode } from "../src/kinds/literal.js";
import { measureNode } from "../src/kinds/measure.js";
import type { Node } from "../src/kinds/node.js";
import { byteScanNode, type CharSet } from "../src/kinds/scan.js";
import { pick } from "../src/kinds/sequence.js";
import { recognized } from "../src/kinds/span.js";
import { takeNode } from "../src/kinds/take.js";
import { untilNode } from "../src/kinds/until.js";
import { callback, checkRange, type FillOptions, fillOf, nodeOf, parserOf, refNodeOf, sizeNode } from "./build.js";

/**
 * Bytes written out: a string (as UTF-8), a `Uint8Array` or an array of numbers.
 *
 * @example
 * const magic: Literal = [0x50, 0x4b];
 */
export type Literal = string | Uint8Array | readonly number[];

type ByteTest = (byte: number) => boolean;
const UNBOUNDED = Number.POSITIVE_INFINITY;

export function byteLiteral(literal: Literal): LiteralNode {
  if (typeof literal === "string") return literalNode(quote(literal), encodeUtf8(literal));
  if (!Array.isArray(literal) && !(ArrayBuffer.isView(literal) && "length" in literal)) {
    throw new TypeError(`a literal is a string, a Uint8Array or an array of bytes, not ${describe(literal)}`);
  }
  const bytes = Uint8Array.from(literal);
  const wrong = bytes.findIndex((byte, index) => byte !== literal[index]);
  if (wrong >= 0) throw new RangeError(`${describe(literal[wrong])} is not a byte`);
  return literalNode(`<${hexOf(bytes)}>`, bytes);
}

function setOf(label: string, bytes: Iterable<number>, wanted = true): CharSet {
  const table = new Uint8Array(256).fill(wanted ? 0 : 1);
  for (const byte of bytes) table[byte] = wanted ? 1 : 0;
  return { label, table, has: (byte) => table[byte] === 1 };
}

const passing = (test: ByteTest): CharSet => ({ label: "a matching byte", has: callback("a test", test) as ByteTest });

function failing(test: ByteTest): CharSet {
  callback("a test", test);
  return { label: "a byte before the stop", has: (byte) => !test(byte) };
}

const endNode = (end: Literal | AnyParser): Node =>
  typeof end === "function" ? nodeOf(end) : byteLiteral(end as Literal);

/**
 * Matches exactly these bytes, or those that an earlier field held, and gives them.
 *
 * @example
 * tag("PK")(Uint8Array.of(0x50, 0x4b, 3)); // [1 byte left, <50 4b>]
 */
export function tag(literal: Literal | Ref<Uint8Array | string>): Parser<Uint8Array> {
  const ref = refNodeOf(literal);
  return parserOf(ref ? echoNode(ref, false) : byteLiteral(literal as Literal));
}

/**
 * Matches these bytes with ASCII letters in either case, and gives the bytes as they stand in the input.
 *
 * @example
 * tagNoCase("get")(Uint8Array.of(71, 69, 84)); // [nothing left, <47 45 54>]
 */
export function tagNoCase(literal: Literal): Parser<Uint8Array> {
  const { bytes, label } = byteLiteral(literal);
  const isLetter = (byte: number): boolean => (byte | 32) >= 97 && (byte | 32) <= 122;
  const items = Array.from(bytes, (byte) =>
    byteScanNode(setOf(label, isLetter(byte) ? [byte, byte ^ 32] : [byte]), 1, 1),
  );
  return parserOf(expectingNode(recognized(pick(0, items), false), label));
}

/**
 * Takes `size` bytes, as a view of the input. Fails if fewer are left.
 *
 * @example
 * take(u8)(Uint8Array.of(2, 7, 8, 9)); // [1 byte left, <07 08>]
 */
export function take(size: Size): Parser<Uint8Array> {
  return parserOf(takeNode(sizeNode(size)));
}

const nothing = (): undefined => undefined;

export const skipCodec = (fill: number | undefined): Codec => ({
  type: "skip",
  label: "padding",
  itemSize: 1,
  fill,
  decode: nothing,
});

/**
 * Passes over `size` bytes (bits inside `bits`) and gives no value. Fails if fewer are left. `encode` writes
 * them as `fill`, or as zeros.
 *
 * @example
 * skip(2)(Uint8Array.of(0, 0, 9)); // [1 byte left, undefined]
 */
export function skip<N extends AnySize, Index extends number = never>(
  size: N,
  options?: FillOptions<Index>,
): Parser<undefined, Exclude<SourceOf<N>, string>> {
  return parserOf(takeNode(sizeNode(size), skipCodec(fillOf(options))));
}

/**
 * Takes `min` to `max` bytes that pass `test`. Fails if there are fewer than `min`.
 *
 * @example
 * takeWhileMN(1, 2, (byte) => byte > 0)(Uint8Array.of(1, 2, 3)); // [1 byte left, <01 02>]
 */
export function takeWhileMN(min: number, max: number, test: ByteTest): Parser<Uint8Array> {
  checkRange(min, max);
  return parserOf(byteScanNode(passing(test), min, max));
}

/**
 * Takes bytes while they pass `test`, perhaps none.
 *
 * @example
 * takeWhile((byte) => byte > 0)(Uint8Array.of(1, 2, 0)); // [1 byte left, <01 02>]
 */
export function takeWhile(test: ByteTest): Parser<Uint8Array> {
  return takeWhileMN(0, UNBOUNDED, test);
}

/**
 * Takes bytes while they pass `test`. Fails if the first does not.
 *
 * @example
 * takeWhile1((byte) => byte > 0)(Uint8Array.of(1, 0)); // [1 byte left, <01>]
 */
export function takeWhile1(test: ByteTest): Parser<Uint8Array> {
  return takeWhileMN(1, UNBOUNDED, test);
}

/**
 * Takes bytes up to the first that passes `test`, or to the end.
 *
 * @example
 * takeTill((byte) => byte === 0)(Uint8Array.of(1, 2, 0)); // [1 byte left, <01 02>]
 */
export function takeTill(test: ByteTest): Parser<Uint8Array> {
  return parserOf(byteScanNode(failing(test), 0, UNBOUNDED));
}

/**
 * Like `takeTill`, but fails if that is no bytes.
 *
 * @example
 * takeTill1((byte) => byte === 0)(Uint8Array.of(1, 0)); // [1 byte left, <01>]
 */
export function takeTill1(test: ByteTest): Parser<Uint8Array> {
  return parserOf(byteScanNode(failing(test), 1, UNBOUNDED));
}

/**
 * Takes the bytes before the first match of a literal or a parser, and leaves that match. Fails if there is none.
 *
 * @example
 * takeUntil([0, 0])(Uint8Array.of(1, 0, 2, 0, 0)); // [2 bytes left, <01 00 02>]
 */
export function takeUntil(end: Literal | AnyParser): Parser<Uint8Array> {
  return parserOf(untilNode(endNode(end), {}));
}

/**
 * Like `takeUntil`, but fails if the match comes first.
 *
 * @example
 * takeUntil1([0])(Uint8Array.of(1, 0)); // [1 byte left, <01>]
 */
export function takeUntil1(end: Literal | AnyParser): Parser<Uint8Array> {
  return parserOf(untilNode(endNode(end), { nonEmpty: true }));
}

/**
 * Takes one or more bytes that are among those of `set`.
 *
 * @example
 * isA([1, 2])(Uint8Array.of(2, 1, 3)); // [1 byte left, <02 01>]
 */
export function isA(set: Literal): Parser<Uint8Array> {
  const { bytes, label } = byteLiteral(set);
  return parserOf(byteScanNode(setOf(`a byte of ${label}`, bytes), 1, UNBOUNDED));
}

/**
 * Takes one or more bytes that are not among those of `set`.
 *
 * @example
 * isNot([0])(Uint8Array.of(2, 1, 0)); // [1 byte left, <02 01>]
 */
export function isNot(set: Literal): Parser<Uint8Array> {
  const { bytes, label } = byteLiteral(set);
  return parserOf(byteScanNode(setOf(`a byte other than ${label}`, bytes, false), 1, UNBOUNDED));
}

/**
 * Takes all that is left of the input or region. On partial input it is "incomplete".
 *
 * @example
 * rest(Uint8Array.of(1, 2)); // [nothing left, <01 02>]
 */
export const rest: Parser<Uint8Array> = /* @__PURE__ */ parserOf(
  /* @__PURE__ */ takeNode(/* @__PURE__ */ measureNode("remaining")),
);

/**
 * Gives the length of what is left, and consumes nothing. On partial input it is "incomplete".
 *
 * @example
 * restLen(Uint8Array.of(1, 2)); // [2 bytes left, 2]
 */
export const restLen: Parser<number, AnySource> = /* @__PURE__ */ parserOf(/* @__PURE__ */ measureNode("remaining"));

/**
 * Matches only at the end of the input or region. At the end of partial input it is "incomplete".
 *
 * @example
 * eof(new Uint8Array(0)); // [nothing left, undefined]
 */
export const eof: Parser<undefined, AnySource> = /* @__PURE__ */ parserOf(/* @__PURE__ */ measureNode("end"));
