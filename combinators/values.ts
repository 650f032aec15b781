import { isStackOverflow } from "../src/core/active.js";
import { Rejection } from "../src/core/tracker.js";
import type { AnyParser, AnySource, Infer, Parser, SourceOf } from "../src/core/types.js";
import { choiceNode } from "../src/kinds/choice.js";
import { flatMapNode } from "../src/kinds/flat-map.js";
import { checked, mapped, verified } from "../src/kinds/map.js";
import { measureNode } from "../src/kinds/measure.js";
import type { Node } from "../src/kinds/node.js";
import { uuidNode } from "../src/kinds/number.js";
import { pick } from "../src/kinds/sequence.js";
import { recognized, spanNode } from "../src/kinds/span.js";
import { constant } from "../src/kinds/value.js";
import { runnerOf } from "../src/run/parser.js";
import { type Callback, callback, nodeOf, parserOf } from "./build.js";
import { uuidFromU128 } from "./ids.js";
import { u8 } from "./numbers.js";

const optionalInverse = (inverse: unknown): Callback | undefined =>
  inverse === undefined ? undefined : callback("an inverse", inverse);

/**
 * Gives `transform` of the parser's value. With `inverse`, `encode` can write the result back.
 *
 * @example
 * parse(map(u8, (byte) => byte / 2, (half) => half * 2), Uint8Array.of(7)); // 3.5
 */
export function map<P extends AnyParser, T = never>(
  parser: P,
  transform: (value: Infer<P>) => T,
  inverse?: (value: NoInfer<T>) => Infer<P>,
): Parser<T, SourceOf<P>> {
  const [inner, undo] = [nodeOf(parser), optionalInverse(inverse)];
  const isU128 = inner.kind === "number" && inner.type === "uint" && inner.size === 16;
  if (!isU128 || (transform as unknown) !== uuidFromU128)
    return parserOf(mapped(inner, callback("map's function", transform), undo));
  // The bigint between a u128 and its UUID costs more than all the rest of a record.
  const fused = uuidNode(inner.label, "uuid", inner.little);
  return parserOf(undo ? mapped(fused, String, (id) => uuidFromU128(undo(id) as bigint)) : fused);
}

/**
 * Like `map`, but an exception from `transform` is a mismatch, with that exception as its `cause`.
 *
 * @example
 * parse(mapRes(string(u8), JSON.parse), Uint8Array.of(2, 91, 93)); // []
 */
export function mapRes<P extends AnyParser, T = never>(
  parser: P,
  transform: (value: Infer<P>) => T,
  inverse?: (value: NoInfer<T>) => Infer<P>,
): Parser<T, SourceOf<P>> {
  const convert = callback("mapRes's function", transform);
  const apply = (value: unknown): unknown => {
    try {
      return convert(value);
    } catch (cause) {
      if (cause instanceof RangeError && isStackOverflow(cause)) throw cause;
      return new Rejection("a valid value", { cause });
    }
  };
  return parserOf(checked(nodeOf(parser), apply, optionalInverse(inverse)));
}

/**
 * Like `map`, but `undefined` from `transform` is a mismatch.
 *
 * @example
 * parse(mapOpt(u8, (index) => ["no", "yes"].at(index)), Uint8Array.of(1)); // "yes"
 */
export function mapOpt<P extends AnyParser, T = never>(
  parser: P,
  transform: (value: Infer<P>) => T | undefined,
  inverse?: (value: NoInfer<T>) => Infer<P>,
): Parser<T, SourceOf<P>> {
  const convert = callback("mapOpt's function", transform);
  const rejection = new Rejection("a known value");
  const apply = (value: unknown): unknown => {
    const result = convert(value);
    return result === undefined ? rejection : result;
  };
  return parserOf(checked(nodeOf(parser), apply, optionalInverse(inverse)));
}

/**
 * Gives the parser's value if it passes `test`. Otherwise it is a mismatch that expects `expected`.
 *
 * @example
 * parse(verify(u8, (version) => version <= 2, "version 1 or 2"), Uint8Array.of(2)); // 2
 */
export function verify<P extends AnyParser, T extends Infer<P>>(
  parser: P,
  test: (value: Infer<P>) => value is T,
  expected?: string,
): Parser<T, SourceOf<P>>;
export function verify<P extends AnyParser>(
  parser: P,
  test: (value: Infer<P>) => boolean,
  expected?: string,
): Parser<Infer<P>, SourceOf<P>>;
export function verify(parser: AnyParser, test: unknown, expected = "a value that passes the check"): AnyParser {
  return parserOf(verified(nodeOf(parser), callback("verify's test", test), expected));
}

function boolNode(): Node {
  const rejection = new Rejection("0 or 1");
  return checked(nodeOf(u8), (byte: number) => (byte > 1 ? rejection : byte === 1), Number);
}

/**
 * Reads a byte that is 0 or 1. Any other is a mismatch.
 *
 * @example
 * parse(bool, Uint8Array.of(1)); // true
 */
export const bool: Parser<boolean> = /* @__PURE__ */ parserOf(/* @__PURE__ */ boolNode());

/**
 * Runs the parser and gives `result` in place of its value.
 *
 * @example
 * parse(value("ack", tag([6])), Uint8Array.of(6)); // "ack"
 */
export function value<const T, P extends AnyParser>(result: T, parser: P): Parser<T, SourceOf<P>> {
  return parserOf(pick(1, [nodeOf(parser), constant(result)]));
}

/**
 * Consumes nothing and gives `result`.
 *
 * @example
 * alt(u8, success(0))(new Uint8Array(0)); // [nothing left, 0]
 */
export function success<const T>(result: T): Parser<T, AnySource> {
  return parserOf(constant(result));
}

/**
 * Always mismatches, expecting `expected`.
 *
 * @example
 * dispatch(u8, { 1: u8, 2: fail("an uncompressed block") });
 */
export function fail(expected = "something else"): Parser<never, AnySource> {
  return parserOf(choiceNode([], String(expected)));
}

/**
 * Runs the parser that `next` returns for the first one's value. Where refs or `dispatch` can say the same, prefer
 * them: they compile and can be written back.
 *
 * @example
 * parse(flatMap(u8, (size) => string(size * 2)), Uint8Array.of(1, 104, 105)); // "hi"
 */
export function flatMap<P extends AnyParser, Q extends AnyParser>(
  parser: P,
  next: (value: Infer<P>) => Q,
): Parser<Infer<Q>, SourceOf<P | Q>> {
  const choose = callback("flatMap's function", next);
  return parserOf(flatMapNode(nodeOf(parser), (first) => runnerOf(choose(first))));
}

/**
 * Runs the parser and gives the bytes that it consumed.
 *
 * @example
 * recognize(pair(u8, u8))(Uint8Array.of(1, 2, 3)); // [1 byte left, <01 02>]
 */
export function recognize<P extends AnyParser>(parser: P): Parser<Uint8Array, Extract<SourceOf<P>, Uint8Array>> {
  return parserOf(recognized(nodeOf(parser), false));
}

/**
 * Runs the parser and gives the bytes that it consumed, then its value.
 *
 * @example
 * consumed(beU16)(Uint8Array.of(1, 2)); // [nothing left, [<01 02>, 258]]
 */
export function consumed<P extends AnyParser>(
  parser: P,
): Parser<[Uint8Array, Infer<P>], Extract<SourceOf<P>, Uint8Array>> {
  return parserOf(spanNode(nodeOf(parser), "both"));
}

/**
 * Runs the parser and gives its value with the offsets where it starts and ends.
 *
 * @example
 * spanned(beU16)(Uint8Array.of(1, 2)); // [nothing left, { start: 0, end: 2, value: 258 }]
 */
export function spanned<P extends AnyParser>(
  parser: P,
): Parser<{ start: number; end: number; value: Infer<P> }, SourceOf<P>> {
  return parserOf(spanNode(nodeOf(parser), "offsets"));
}

/**
 * Consumes nothing and gives the offset from the start of the input.
 *
 * @example
 * preceded(u8, position)(Uint8Array.of(9)); // [nothing left, 1]
 */
export const position: Parser<number, AnySource> = /* @__PURE__ */ parserOf(/* @__PURE__ */ measureNode("position"));
