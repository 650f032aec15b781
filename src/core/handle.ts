import type { Node } from "../kinds/node.js";
import type { Cursor } from "./cursor.js";
import { Slice } from "./slice.js";

/**
 * What `deferred` gives: a stretch of input that is parsed when its value is asked for.
 *
 * @example
 * const entry: Deferred<number> = parse(deferred(u8), Uint8Array.of(7));
 */
export interface Deferred<out T> {
  /** Where the stretch begins, from the start of the input. */
  readonly offset: number;
  readonly length: number;
  /** Parses the stretch, the first time only, or throws a `ParseError`. After `parseFile`, use `load`. */
  get(): T;
  /** The same as a promise. From a file it reads what it needs on each call, and keeps no value. */
  load(): Promise<T>;
}

/** A grammar, and the call that runs it on input in memory. */
export interface Postponed {
  readonly inner: Node;
  readonly parse: (input: Slice) => readonly [unknown, unknown];
}

export class Handle implements Deferred<unknown> {
  readonly offset: number;
  readonly length: number;
  readonly #grammar: Postponed;
  /** A cursor that no run moves any more. */
  readonly #place: Cursor;
  #result: readonly [unknown, unknown] | undefined;

  constructor(grammar: Postponed, place: Cursor) {
    this.offset = place.offsetOf(place.pos);
    this.length = place.end - place.pos;
    this.#grammar = grammar;
    this.#place = place;
  }

  get(): unknown {
    const place = this.#place;
    if (place.source.load) throw new TypeError("this deferred value is in a file, so use await load() and not get()");
    this.#result ??= this.#grammar.parse(Slice.at(place, place.pos));
    return this.#result[1];
  }

  /** The stretch itself. */
  get input(): Uint8Array | string {
    const { source, pos, end } = this.#place;
    return typeof source.data === "string" ? source.data.slice(pos, end) : source.data.subarray(pos, end);
  }

  async load(): Promise<unknown> {
    const { load } = this.#place.source;
    return load ? load(this.#grammar.inner, this.#place) : this.get();
  }
}

/** The value behind a handle. Anything else is returned as it is. */
export const contentOf = (value: unknown): unknown => (value instanceof Handle ? value.get() : value);
