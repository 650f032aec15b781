import { active } from "./active.js";
import { CHARS, Cursor } from "./cursor.js";
import { defer } from "./deferred.js";
import { describe } from "./describe.js";
import { ParseError } from "./error.js";
import { dataOf, type Limits, limited, Source, viewOf } from "./source.js";
import { Tracker } from "./tracker.js";
import type { DataOf, Input } from "./types.js";

/**
 * An immutable window on an input. It shares the input's memory and remembers where it is in it.
 *
 * @example
 * const [rest] = u8(Uint8Array.of(1, 2, 3));
 * [rest.offset, rest.length]; // [1, 2]
 */
export class Slice<out D = Uint8Array> {
  /** A cursor that no run moves any more. */
  readonly #region: Cursor;
  readonly #pos: number;

  private constructor(region: unknown, pos: number) {
    this.#region = region as Cursor;
    this.#pos = pos;
  }

  /** @internal */
  static at<D>(region: Cursor, pos: number): Slice<D> {
    return new Slice(region, pos);
  }

  /** @internal */
  static regionOf(slice: Slice<unknown>): Cursor {
    return slice.#region;
  }

  /** @internal A new cursor at the start of any input. */
  static open(input: unknown): Cursor {
    if (input instanceof Slice) return input.#region.fork(input.#pos);
    const data = dataOf(input);
    if (data !== undefined) return new Cursor(new Source(data));
    throw new TypeError(`pass a Uint8Array, ArrayBuffer, DataView, string or Slice as input, not ${describe(input)}`);
  }

  /** @internal The position of `rest` for a cursor, or -1 if it is not a slice of what that cursor reads. */
  static positionIn(cursor: Cursor, rest: unknown): number {
    // The data is compared, because `slice` with new options makes another source for the same input.
    const fits = rest instanceof Slice && rest.#region.source.data === cursor.source.data;
    return fits && rest.#pos <= cursor.end ? rest.#pos : -1;
  }

  /** How far this slice starts from the start of the original input. */
  get offset(): number {
    return this.#region.offsetOf(this.#pos);
  }

  /** How much is left: bytes, UTF-16 code units of a string, or bits inside `bits`. */
  get length(): number {
    return this.#region.end - this.#pos;
  }

  /** Whether more input may follow this slice. */
  get partial(): boolean {
    return this.#region.partial;
  }

  /** What is left, as bytes that share the input's memory or as a string. */
  view(): D extends string ? string : Uint8Array {
    const region = this.#region;
    const start = this.offset - region.source.base;
    const end = region.offsetOf(region.end) - region.source.base;
    return (region.unit === CHARS ? region.text.slice(start, end) : viewOf(region.bytes, start, end)) as never;
  }

  /** The slice that starts `count` later. Throws a `ParseError` if less than that is left. */
  advance(count: number): Slice<D> {
    if (!Number.isInteger(count) || count < 0) throw new RangeError(`cannot advance by ${describe(count)}`);
    if (count <= this.length) return new Slice(this.#region, this.#pos + count);
    throw this.#error(this.#region.amount(count), count - this.length);
  }

  /** A mismatch at the start of this slice, for a plain function to throw. */
  error(expected: string): ParseError {
    return this.#error(String(expected), 0);
  }

  /**
   * The error for a plain function to throw when it lacks at least `needed` more. It is "incomplete" if more input may
   * follow, and a mismatch at the start of this slice otherwise.
   */
  incomplete(needed = 1): ParseError {
    if (!Number.isInteger(needed) || needed < 1)
      throw new RangeError(`needed must be 1 or more, not ${describe(needed)}`);
    return this.#error(this.#region.amount(this.length + needed), needed);
  }

  #error(expected: string, missing: number): ParseError {
    const region = this.#region;
    const kind = missing > 0 && region.partial ? "incomplete" : "mismatch";
    const needed = region.unit > CHARS ? Math.ceil(missing / 8) : missing;
    const host = active.cursor;
    const tracker = host?.source === region.source ? host.tracker : undefined;
    const failure = (tracker ?? new Tracker(undefined as never)).failure(region, expected, this.#pos);
    return host ? defer(kind, needed, () => failure, true) : ParseError.of(kind, failure, needed);
  }
}

/**
 * Options for one input.
 *
 * @example
 * const options: SliceOptions = { partial: true, maxDepth: 64 };
 */
export interface SliceOptions extends Limits {
  /** More input may follow, so a parser whose answer could change is "incomplete". */
  partial?: boolean;
}

/**
 * Wraps an input in a `Slice`, which is how options reach a parse. A `Slice` keeps its place and its other options.
 *
 * @example
 * attempt(leU32, slice(Uint8Array.of(1), { partial: true })); // { ok: false, error: incomplete, needs 3 more }
 */
export function slice<I extends Input<Uint8Array | string>>(input: I, options: SliceOptions = {}): Slice<DataOf<I>> {
  const cursor = Slice.open(input);
  const { partial = cursor.partial } = options;
  const source = limited(cursor.source.copy(), options);
  if (cursor.end === source.end) source.partial = partial;
  cursor.source = source;
  cursor.partial = partial;
  return Slice.at(cursor, cursor.pos);
}
