import type { AnyParser, Infer, Parser, SourceOf } from "../src/core/types.js";
import { pick, tupleNode } from "../src/kinds/sequence.js";
import { nodeOf, parserOf } from "./build.js";

/** The values of a list of parsers. */
export type InferAll<Ps extends readonly unknown[]> = { -readonly [K in keyof Ps]: Infer<Ps[K]> } & {};

/**
 * Runs parsers in order and gives all their values. Fails where the first of them fails.
 *
 * @example
 * tuple(u8, beU16)(Uint8Array.of(1, 0, 2, 9)); // [1 byte left, [1, 2]]
 */
export function tuple<Ps extends readonly AnyParser[]>(...parsers: Ps): Parser<InferAll<Ps>, SourceOf<Ps[number]>> {
  return parserOf(tupleNode(parsers.map(nodeOf)));
}

/**
 * Runs two parsers in order and gives both values.
 *
 * @example
 * pair(u8, u8)(Uint8Array.of(1, 2)); // [nothing left, [1, 2]]
 */
export function pair<A extends AnyParser, B extends AnyParser>(
  first: A,
  second: B,
): Parser<[Infer<A>, Infer<B>], SourceOf<A | B>> {
  return tuple(first, second) as never;
}

/**
 * Runs two parsers in order and keeps the second value.
 *
 * @example
 * preceded(tag("#"), u8)(Uint8Array.of(35, 7)); // [nothing left, 7]
 */
export function preceded<A extends AnyParser, P extends AnyParser>(
  prefix: A,
  body: P,
): Parser<Infer<P>, SourceOf<A | P>> {
  return parserOf(pick(1, [prefix, body].map(nodeOf)));
}

/**
 * Runs two parsers in order and keeps the first value.
 *
 * @example
 * terminated(u8, tag(";"))(Uint8Array.of(7, 59)); // [nothing left, 7]
 */
export function terminated<P extends AnyParser, Z extends AnyParser>(
  body: P,
  suffix: Z,
): Parser<Infer<P>, SourceOf<P | Z>> {
  return parserOf(pick(0, [body, suffix].map(nodeOf)));
}

/**
 * Runs three parsers in order and keeps the middle value. Fails where the first of them fails.
 *
 * @example
 * delimited(tag("("), u8, tag(")"))(Uint8Array.of(40, 7, 41, 0)); // [1 byte left, 7]
 */
export function delimited<O extends AnyParser, P extends AnyParser, C extends AnyParser>(
  open: O,
  body: P,
  close: C,
): Parser<Infer<P>, SourceOf<O | P | C>> {
  return parserOf(pick(1, [open, body, close].map(nodeOf)));
}

/**
 * Runs three parsers in order and keeps the first and the last value.
 *
 * @example
 * separatedPair(u8, tag("="), u8)(Uint8Array.of(1, 61, 2)); // [nothing left, [1, 2]]
 */
export function separatedPair<A extends AnyParser, S extends AnyParser, B extends AnyParser>(
  first: A,
  separator: S,
  second: B,
): Parser<[Infer<A>, Infer<B>], SourceOf<A | S | B>> {
  return pair(terminated(first, separator), second) as never;
}
