import type { ParseError } from "../core/error.js";

/**
 * Part of an input, from `start` up to but not including `end`, in the input's own unit.
 *
 * @example
 * const sizeOf = ({ start, end }: Span) => end - start;
 */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/**
 * Where a bit field lies in its bytes.
 *
 * @example
 * const lowNibble: BitSpan = { offset: 4, length: 4, order: "msb" };
 */
export interface BitSpan {
  /** How many bits of its first byte are read before it. */
  readonly offset: number;
  readonly length: number;
  readonly order: "msb" | "lsb";
}

/**
 * A field, item, variant or `context` label, with the input it consumed. One that consumed nothing itself, as a
 * pointer or a `peek` does, spans what it looked at.
 *
 * @example
 * const count = (field: Field): number => field.children.reduce((sum, child) => sum + count(child), 1);
 */
export interface Field extends Span {
  /** An index for an item, and "" for the root. */
  readonly name: string | number;
  readonly value: unknown;
  readonly children: readonly Field[];
  /** Set if the parse failed inside this field, which then has no value. */
  readonly failed?: true;
  /** Set inside `bits`, where `start` and `end` are rounded out to whole bytes. */
  readonly bits?: BitSpan;
  /** Its place in data that `mapParser` made, as by decompressing. `start` and `end` span what that was made from. */
  readonly derived?: Span;
}

/**
 * What a grammar read.
 *
 * @example
 * const isUnderstood = ({ error, unread }: Report) => !error && unread.length === 0;
 */
export interface Report {
  readonly root: Field;
  readonly error: ParseError | undefined;
  /** The parts of the input that nothing read, in order. */
  readonly unread: readonly Span[];
  /** The whole input, and the offset of `data[0]`, which is 0 except in a stream. */
  readonly input: { readonly data: Uint8Array | string; readonly base: number };
}

export function checkReport(caller: string, report: Report): void {
  if (!report?.root || !report.input) throw new TypeError(`${caller} takes the report that inspect gives`);
}
