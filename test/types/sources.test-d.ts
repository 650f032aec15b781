import * as n from "nomkit";
import * as bit from "nomkit/bits";
import * as text from "nomkit/text";
import { expectType } from "tsd";

const { u8 } = n;
declare const bytes: Uint8Array;
declare function sourceOf<P extends n.AnyParser>(parser: P): n.SourceOf<P>;

// A call gives a rest of the input's own kind
expectType<[rest: n.Slice, value: number]>(u8(bytes));
expectType<[rest: n.Slice, value: number]>(u8(new DataView(bytes.buffer)));
expectType<[rest: n.Slice, value: string]>(text.alpha1(bytes));
expectType<[rest: n.Slice<string>, value: string]>(text.alpha1("a"));
expectType<string>(text.alpha1(text.digit1("1a")[0])[0].view());
expectType<Uint8Array>(u8(n.slice(bytes, { partial: true }))[0].view());
expectType<n.AttemptResult<string, string>>(n.attempt(text.alpha1, "a"));
expectType<n.ParseResult<number>>(n.safeParse(u8, bytes.buffer));
expectType<number[]>([...n.iterate(u8, bytes)]);

// A combination accepts what all its parts accept
expectType<Uint8Array | string>(sourceOf(n.struct({ word: text.alpha1, end: n.eof })));
expectType<Uint8Array>(sourceOf(n.pair(text.alpha1, u8)));
expectType<Uint8Array>(sourceOf(n.count(text.alpha1, u8)));
expectType<string>(sourceOf(n.pair(text.alpha1, text.regex(/a/))));
expectType<n.Bits>(sourceOf(n.tuple(bit.bool, n.skip(bit.take(2)), n.align(8))));
expectType<Uint8Array>(sourceOf(n.mapParser(n.string(u8), text.regex(/a/))));

// Plain functions, with and without annotations
const named = (input: n.Slice): [n.Slice, number] => u8(input);
const onText: n.PlainParser<string, string> = (input) => text.alpha1(input);
expectType<[number, number]>(n.parse(n.pair(named, u8), bytes));
expectType<string[]>(n.parse(n.many0(onText), "a"));
expectType<number[]>(
  n.parse(
    n.many0((input) => u8(input)),
    bytes,
  ),
);
expectType<[number, number]>(
  n.parse(
    n.tuple(u8, (input) => [input.advance(1), input.view()[0]]),
    bytes,
  ),
);
expectType<{ a: number }>(n.parse(n.struct({ a: (input) => [input, input.offset] }), bytes));
expectType<string>(
  n.parse(
    n.map(
      (input) => u8(input),
      (byte) => byte.toFixed(),
    ),
    bytes,
  ),
);
expectType<number>(n.parse((input) => u8(input), bytes));
expectType<string[]>(
  n.parse(
    n.many0((input) => text.alpha1(input)),
    bytes,
  ),
);
expectType<string[]>(
  n.parse(
    n.many0((input: n.Slice<string>) => text.alpha1(input)),
    "a",
  ),
);
expectType<string[]>(
  n.parse(
    n.many0((input: n.Slice<string | Uint8Array>) => text.alpha1(input)),
    "a",
  ),
);
expectType<boolean>(
  n.parse(
    n.bits((input) => bit.bool(input)),
    bytes,
  ),
);
expectType<Uint8Array>(
  n.parse(
    n.take((input) => u8(input)),
    bytes,
  ),
);

// @ts-expect-error: a byte parser on a string
u8("a");
// @ts-expect-error: a byte parser on the rest of a string
u8(text.alpha1("a")[0]);
// @ts-expect-error: a byte parser among text parsers, on a string
n.parse(n.pair(text.alpha1, u8), "a");
// @ts-expect-error: a byte field added to a text struct, on a string
n.struct({ a: text.alpha1 }).extend(() => ({ b: u8 }))("a");
// @ts-expect-error: a regex on bytes
text.regex(/a/)(bytes);
// @ts-expect-error: a plain function for bytes on a string
n.parse(n.many0(named), "a");
// @ts-expect-error: a plain function for strings on bytes
n.parse(onText, bytes);
// @ts-expect-error: a bit parser outside bits
bit.bool(bytes);
// @ts-expect-error: a bit parser beside a byte parser
n.parse(n.pair(bit.bool, u8), bytes);
// @ts-expect-error: a byte parser inside bits
n.bits(n.pair(bit.bool, u8));
// @ts-expect-error: a bit parser inside bit.bytes
bit.bytes(bit.bool);
// @ts-expect-error: a size in bits for bytes
n.take(bit.take(3));
// @ts-expect-error: a size that is not a number
n.count(u8, n.cString());
// @ts-expect-error: a byte parser for a string that mapParser hands on
n.mapParser(n.cString(), u8);
// @ts-expect-error: a typed array that does not exist
n.typedArray(n.leU24, 1);
// @ts-expect-error: a hidden field in the value
n.parse(n.struct({ _size: u8 }), bytes)._size;
// @ts-expect-error: a ref to a field that does not exist
n.struct({ size: u8 }).extend(({ length }) => ({ data: n.take(length) }));
n.map(
  u8,
  (byte) => byte.toFixed(),
  // @ts-expect-error: an inverse of the wrong type
  (digits) => digits,
);
// @ts-expect-error: a function that does not return a pair
n.many0((input: n.Slice) => input.length);
// @ts-expect-error: an array as input
n.parse(u8, [1]);
// @ts-expect-error: a value of the wrong type
export const wrong: n.Parser<string> = u8;
