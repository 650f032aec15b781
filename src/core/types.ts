import type { Slice } from "./slice.js";

declare const typing: unique symbol;

/**
 * The source of parsers from `nomkit/bits`. They run only inside `bits`.
 *
 * @example
 * const nibble: Parser<number, Bits> = bit.take(4);
 */
export interface Bits {
  readonly [typing]: "bits";
}

/**
 * Every source. It is the source of parsers that read nothing themselves, such as `eof`.
 *
 * @example
 * const nothing: Parser<null, AnySource> = success(null);
 */
export type AnySource = Uint8Array | string | Bits;

/** Exists in types only: it records what a parser gives and which sources it accepts. */
export interface Typed<out T, in S> {
  readonly [typing]: { readonly value: T; readonly accepts: (source: S) => void };
}

/**
 * Reads a `T` from the start of a source `S`. Calling it gives `[rest, value]` or throws a `ParseError`.
 *
 * @example
 * const point: Parser<[number, number]> = tuple(u8, u8);
 */
export type Parser<T, S = Uint8Array> = Typed<T, S> & Callable<T, S>;

// TypeScript puts off inferring a call that returns a callable interface, but not one that returns an intersection.
// As one interface, `Parser` would leave `map(pair(u8, u8), namedFunction)` without a type for its value.
export interface Callable<out T, in S> {
  (input: S & string): [rest: Slice<string>, value: T];
  <D extends AnySource>(input: Slice<D> & Slice<S>): [rest: Slice<D>, value: T];
  (input: (S & Uint8Array) | ArrayBufferLike | DataView | Slice<S & Uint8Array>): [rest: Slice, value: T];
}

/**
 * A parser written by hand. It is accepted wherever a `Parser` is.
 *
 * @example
 * const twice: PlainParser<number> = (input) => {
 *   const [rest, value] = u8(input);
 *   return [rest, value * 2];
 * };
 */
export type PlainParser<T, S = Uint8Array> = (input: Slice<S>) => readonly [rest: Slice<unknown>, value: T];

// Unlike signatures give no contextual type, so an inline function without annotations gets a byte Slice.
interface OtherPlainParser<T> {
  (input: Slice<never>): readonly [Slice<unknown>, T];
  <_>(input: Slice<never>): readonly [Slice<unknown>, T];
}

/**
 * A `Parser` or a plain function that gives a `T`, on any source. It is the bound for your own combinators.
 *
 * @example
 * const twice = <P extends AnyParser>(parser: P) => pair(parser, parser);
 */
export type AnyParser<T = unknown> = Typed<T, never> | PlainParser<T> | OtherPlainParser<T>;

/**
 * The value of a field that was read earlier. `struct(...).extend` hands out one for each field.
 *
 * @example
 * struct({ _size: u8 }).extend(({ _size }) => ({ name: string(_size) }));
 */
export interface Ref<out T> extends Typed<T, AnySource> {
  /** A ref to `compute` of this value. With `inverse`, `encode` can derive a hidden field through it. */
  map<U>(compute: (value: T) => U, inverse?: (value: U) => T): Ref<U>;
  /** A ref to one field of this value. Unlike `map`, it tells `encode` which field of a hidden struct is meant. */
  get<K extends keyof T>(key: K): Ref<T[K]>;
}

/**
 * A number, a parser that reads one from the source `S`, or a `Ref` to an earlier field.
 *
 * @example
 * const name = (size: Size) => string(size, "latin1");
 */
export type Size<S = Uint8Array> = number | Typed<number | bigint, S> | PlainParser<number | bigint, S>;

/** A `Size` on any source: the bound where the size helps to decide the source. */
export type AnySize = number | AnyParser<number | bigint>;

// A union that an alias gives directly is shown under that alias, with all its arguments. The outer conditions of the
// types below make an editor show the members instead.

/**
 * The type of the value that a parser gives.
 *
 * @example
 * type Byte = Infer<typeof u8>; // number
 */
export type Infer<P> = [P] extends [infer Each]
  ? Each extends Typed<infer T, never>
    ? T
    : Each extends (input: never) => readonly [unknown, infer T]
      ? T
      : never
  : never;

type Accepted<P> = P extends Typed<unknown, infer S> ? S : P extends (input: Slice<infer S>) => unknown ? S : AnySource;
type Refused<P> = P extends unknown ? Exclude<AnySource, Accepted<P>> : never;

/**
 * The sources that every parser in the union `P` accepts.
 *
 * @example
 * type Source = SourceOf<typeof u8 | typeof text.digit1>; // Uint8Array
 */
export type SourceOf<P> = [AnySource, Refused<P>] extends [infer Each, infer Refusals]
  ? Each extends Refusals
    ? never
    : Each
  : never;

/** The sources that a text combinator over the parsers `P` accepts. */
export type TextSourceOf<P> = [Uint8Array | string, Refused<P>] extends [infer Each, infer Refusals]
  ? Each extends Refusals
    ? never
    : Each
  : never;

/**
 * What can be handed to a parser whose source is `S`.
 *
 * @example
 * const load = (input: Input) => parse(u8, input);
 */
export type Input<S = Uint8Array> =
  (S extends Uint8Array ? Uint8Array | ArrayBufferLike | DataView : S extends string ? string : never) | Slice<S>;

/** What the parser `P` can be run on. While TypeScript has yet to infer an inline function, that is any input. */
export type InputFor<P> = Input<SourceOf<P>> | (AnyParser extends P ? Input<Uint8Array | string> : never);

/** The kind of data behind an input `I`. */
export type DataOf<I> = I extends Slice<infer D> ? D : I extends string ? string : Uint8Array;
