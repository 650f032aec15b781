import type { AnyParser, AnySize, Infer, Parser, Ref, SourceOf } from "../src/core/types.js";
import { countNode } from "../src/kinds/count.js";
import { eachNode } from "../src/kinds/each.js";
import type { Node } from "../src/kinds/node.js";
import { type Fold, type RepeatSettings, repeatNode } from "../src/kinds/repeat.js";
import { valueNode } from "../src/kinds/value.js";
import { itemRunnerOf } from "../src/run/parser.js";
import { callback, checkRange, nodeOf, parserOf, sizeNode } from "./build.js";
import { exprOf, refOf } from "./refs.js";

const UNBOUNDED = Number.POSITIVE_INFINITY;

/** The parser for a loop over an item, with a state of its own for each run if the item is stateful. */
function looping<T, S>(item: unknown, loopOver: (item: Node) => Node): Parser<T, S> {
  const { node } = itemRunnerOf(item);
  return parserOf(node.kind === "stateItem" ? node.loop(loopOver(node), node) : loopOver(node));
}

function repeat<T, S>(item: unknown, { min = 0, max = UNBOUNDED, ...settings }: RepeatSettings): Parser<T, S> {
  return looping(item, (node) => repeatNode(node, { ...checkRange(min, max), ...settings }));
}

const COUNTING: Fold = {
  init: () => 0,
  step: (total) => (total as number) + 1,
  unfold: (total) => (Number.isInteger(total) && (total as number) >= 0 ? { length: total as number } : undefined),
};

/**
 * Repeats a parser until it mismatches or has matched `max` times. Fails below `min`; an empty match is a "limit".
 *
 * @example
 * many(beU16, { min: 1 })(Uint8Array.of(0, 1, 0, 2, 9)); // [1 byte left, [1, 2]]
 */
export function many<P extends AnyParser>(
  parser: P,
  { min, max }: { min?: number; max?: number } = {},
): Parser<Infer<P>[], SourceOf<P>> {
  return repeat(parser, { min, max });
}

/**
 * Repeats a parser until it mismatches, perhaps at once.
 *
 * @example
 * many0(beU16)(Uint8Array.of(9)); // [1 byte left, []]
 */
export function many0<P extends AnyParser>(parser: P): Parser<Infer<P>[], SourceOf<P>> {
  return repeat(parser, {});
}

/**
 * Repeats a parser until it mismatches. Fails if it does so at once.
 *
 * @example
 * many1(u8)(Uint8Array.of(1, 2)); // [nothing left, [1, 2]]
 */
export function many1<P extends AnyParser>(parser: P): Parser<Infer<P>[], SourceOf<P>> {
  return repeat(parser, { min: 1 });
}

/**
 * Repeats a parser `min` to `max` times.
 *
 * @example
 * manyMN(1, 2, u8)(Uint8Array.of(1, 2, 3)); // [1 byte left, [1, 2]]
 */
export function manyMN<P extends AnyParser>(min: number, max: number, parser: P): Parser<Infer<P>[], SourceOf<P>> {
  return repeat(parser, checkRange(min, max));
}

/**
 * Like `many0`, but gives only the number of matches.
 *
 * @example
 * many0Count(tag([0]))(Uint8Array.of(0, 0, 9)); // [1 byte left, 2]
 */
export function many0Count<P extends AnyParser>(parser: P): Parser<number, SourceOf<P>> {
  return repeat(parser, { fold: COUNTING });
}

/**
 * Like `many1`, but gives only the number of matches.
 *
 * @example
 * many1Count(tag([0]))(Uint8Array.of(0, 9)); // [1 byte left, 1]
 */
export function many1Count<P extends AnyParser>(parser: P): Parser<number, SourceOf<P>> {
  return repeat(parser, { min: 1, fold: COUNTING });
}

/**
 * Repeats a parser until `end` matches, and gives the items and the end's value. A mismatching item is the error.
 *
 * @example
 * manyTill(u8, tag([0]))(Uint8Array.of(1, 2, 0)); // [nothing left, [[1, 2], <00>]]
 */
export function manyTill<P extends AnyParser, E extends AnyParser>(
  parser: P,
  end: E,
): Parser<[Infer<P>[], Infer<E>], SourceOf<P | E>> {
  return repeat(parser, { till: nodeOf(end) });
}

/**
 * Repeats a parser to the end of the input or region. A mismatching item is the error.
 *
 * @example
 * untilEnd(beU16)(Uint8Array.of(0, 1, 0, 2)); // [nothing left, [1, 2]]
 */
export function untilEnd<P extends AnyParser>(parser: P): Parser<Infer<P>[], SourceOf<P>> {
  return repeat(parser, { toEnd: true });
}

/**
 * Repeats a parser up to and including the first item that passes `isLast`. A mismatching item is the error.
 *
 * @example
 * repeatUntil(u8, (byte) => byte < 128)(Uint8Array.of(200, 1, 9)); // [1 byte left, [200, 1]]
 */
export function repeatUntil<P extends AnyParser>(
  parser: P,
  isLast: (item: Infer<P>) => boolean,
): Parser<Infer<P>[], SourceOf<P>> {
  return repeat(parser, { min: 1, isLast: callback("isLast", isLast) });
}

/**
 * Reads items between separators, perhaps none. A last separator is left alone, or with `trailing` is consumed.
 *
 * @example
 * separatedList0(tag(","), u8)(Uint8Array.of(1, 44, 2)); // [nothing left, [1, 2]]
 */
export function separatedList0<S extends AnyParser, P extends AnyParser>(
  separator: S,
  parser: P,
  { trailing }: { trailing?: boolean } = {},
): Parser<Infer<P>[], SourceOf<S | P>> {
  return repeat(parser, { separator: nodeOf(separator), trailing });
}

/**
 * Like `separatedList0`, but fails without a first item.
 *
 * @example
 * separatedList1(tag(","), u8, { trailing: true })(Uint8Array.of(1, 44)); // [nothing left, [1]]
 */
export function separatedList1<S extends AnyParser, P extends AnyParser>(
  separator: S,
  parser: P,
  { trailing }: { trailing?: boolean } = {},
): Parser<Infer<P>[], SourceOf<S | P>> {
  return repeat(parser, { min: 1, separator: nodeOf(separator), trailing });
}

/**
 * Like `manyMN`, but combines the items with `step`, starting from what `init` returns.
 *
 * @example
 * foldManyMN(0, 2, u8, () => 0, (sum, byte) => sum + byte)(Uint8Array.of(1, 2, 3)); // [1 byte left, 3]
 */
export function foldManyMN<P extends AnyParser, T>(
  min: number,
  max: number,
  parser: P,
  init: () => T,
  step: (total: T, item: Infer<P>) => T,
): Parser<T, SourceOf<P>> {
  return repeat(parser, {
    ...checkRange(min, max),
    fold: { init: callback("init", init), step: callback("step", step) },
  });
}

/**
 * Like `many0`, but combines the items with `step`, starting from what `init` returns.
 *
 * @example
 * foldMany0(u8, () => 0, (sum, byte) => sum + byte)(Uint8Array.of(1, 2)); // [nothing left, 3]
 */
export function foldMany0<P extends AnyParser, T>(
  parser: P,
  init: () => T,
  step: (total: T, item: Infer<P>) => T,
): Parser<T, SourceOf<P>> {
  return foldManyMN(0, UNBOUNDED, parser, init, step);
}

/**
 * Like `foldMany0`, but fails without a first item.
 *
 * @example
 * foldMany1(u8, () => 1, (product, byte) => product * byte)(Uint8Array.of(2, 3)); // [nothing left, 6]
 */
export function foldMany1<P extends AnyParser, T>(
  parser: P,
  init: () => T,
  step: (total: T, item: Infer<P>) => T,
): Parser<T, SourceOf<P>> {
  return foldManyMN(1, UNBOUNDED, parser, init, step);
}

/**
 * Runs a parser exactly `size` times. No memory is reserved for a count that cannot fit.
 *
 * @example
 * count(beU16, u8)(Uint8Array.of(2, 0, 1, 0, 2)); // [nothing left, [1, 2]]
 */
export function count<P extends AnyParser, N extends AnySize>(parser: P, size: N): Parser<Infer<P>[], SourceOf<P | N>> {
  return looping(parser, (item) => countNode(item, sizeNode(size)));
}

/**
 * `count` with the arguments in the order of the input.
 *
 * @example
 * lengthCount(u8, u8)(Uint8Array.of(2, 7, 8)); // [nothing left, [7, 8]]
 */
export function lengthCount<N extends AnySize, P extends AnyParser>(
  size: N,
  parser: P,
): Parser<Infer<P>[], SourceOf<P | N>> {
  return count(parser, size);
}

/**
 * Runs a parser once for each member of a list that was read earlier. `parserFor` is called once, now, with a ref to
 * the member.
 *
 * @example
 * struct({ _sizes: count(u8, u8) }).extend(({ _sizes }) => ({ names: each(_sizes, (size) => string(size)) }));
 */
export function each<T, P extends AnyParser>(
  list: Ref<ArrayLike<T>>,
  parserFor: (member: Ref<T>) => P,
): Parser<Infer<P>[], SourceOf<P>> {
  const scope = {};
  const item = callback("each's function", parserFor)(refOf({ op: "field", scope, index: 0, name: "member" }));
  return looping(item, (node) => eachNode(node, valueNode(exprOf(list)), scope));
}
