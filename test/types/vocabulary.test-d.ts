import * as n from "nomkit";
import * as bit from "nomkit/bits";
import * as codecs from "nomkit/codecs";
import { createDecoder } from "nomkit/stream";
import * as text from "nomkit/text";
import { expectError, expectType } from "tsd";

const { u8, beU16 } = n;

// Scaled values and digits
expectType<n.Parser<number>>(n.scaled(beU16, { factor: 0.1, offset: -40 }));
expectType<n.Parser<number>>(n.scaled(n.leI64, { factor: 1e-8 }));
expectType<n.Parser<number, n.Bits>>(n.scaled(bit.take(12), { offset: -2048 }));
expectType<text.TextParser<number>>(n.scaled(text.digits(4), { factor: 0.01 }));
expectType<n.Parser<number>>(n.bcd(u8));
expectType<text.TextParser<number>>(text.digits(2, { radix: 16, upper: true }));
expectError(n.scaled(n.cString(), { factor: 2 }));
expectError(n.scaled(u8, 0.1));
expectError(text.digits(2, 16));

// Fill
expectType<n.Parser<undefined, Uint8Array | n.Bits>>(n.skip(2, { fill: 0xff }));
expectType<n.Parser<undefined, Uint8Array | n.Bits>>(n.align(4, { fill: 0xff }));
expectType<n.Parser<number>>(n.lengthValue(4, u8, { fill: 0xff }));
expectType<n.Parser<string>>(n.paddedString(8, { encoding: codecs.ebcdic, fill: 0x40 }));
expectError(n.paddedString(8, { fill: " " }));
expectError(n.within(4, u8, { fill: 0xff }));

// An array's methods pass an index where the options go
expectType<n.Parser<undefined, Uint8Array | n.Bits>[]>([1, 2].map(n.skip));
expectType<n.Parser<undefined, Uint8Array | n.Bits>[]>([2, 4].map(n.align));
expectType<n.Parser<Uint8Array>[]>(["a", "b"].map(n.tag));
expectType<text.TextParser<string>[]>(["a", "b"].map(text.tag));
declare const sizes: n.Parser<number>[];
expectType<n.Parser<number>>(sizes.reduce(n.lengthValue));
expectType<n.Parser<undefined>[]>(sizes.map(n.skip));
expectType<n.Parser<undefined, Uint8Array | n.Bits>[]>(Array.from([2, 4], n.align));
expectError(n.skip(2, 0xff));
expectError(n.align(2, { fil: 0xff }));

// Checksums and encodings
expectType<codecs.Checksum>(codecs.crc({ width: 16, poly: 0x1021 }));
expectType<n.Parser<string>>(n.checksummed(n.cString(), beU16, codecs.crc16Xmodem));
expectType<n.Encoding>(codecs.singleByte("mine", ""));
expectType<n.Parser<string>>(n.string(4, codecs.ascii));
expectType<n.Parser<string>>(n.paddedString(4, codecs.cp437));
expectType<n.Parser<string>>(n.cString({ encoding: codecs.utf32le }));
expectType<string>(text.decode(new Uint8Array(0), codecs.utf32be));
expectError(codecs.crc({ width: 16 }));
expectError(n.checksummed(u8, n.beU64, codecs.crc32c));
expectError(n.string(4, { name: "ascii" }));
expectError(n.string(4, codecs.singleByte));

expectType<n.ParseError>(n.slice("a").incomplete(2));
expectType<void>(createDecoder(u8, () => {}).resync());

// Keys and tags that the selector never gives
const colour = n.enumOf(u8, ["red", "green"]);
expectError(n.dispatch(colour, { red: u8, blue: u8 }));
expectError(n.dispatch(colour, { 0: u8 }, n.rest));
expectError(n.dispatch(u8, { ping: u8 }));
expectError(n.dispatch(n.leU64, { 1.5: u8 }));
expectError(n.dispatch(n.bool, { 0: u8, 1: u8 }));
expectError(n.struct({ colour }).extend(({ colour }) => ({ body: n.dispatch(colour, { gren: u8 }) })));
expectError(n.tagged(u8, { ping: ["P", u8] }));
expectError(n.tagged(u8, { ping: [1, u8], pong: [true, u8] }));
expectError(n.tagged(colour, { stop: ["rde", u8] }));
expectError(n.tagged(n.bool, { on: [1, u8] }));
expectError(n.taggedFields(u8, { id: [1, u8], name: ["N", u8, { optional: true }] }));
expectError(n.taggedFields(colour, { stop: ["rde", u8] }, { otherwise: u8 }));
expectError(n.taggedFields(n.bool, { on: [1, u8] }));

// Whatever can match
enum Flags {
  A = 1,
  B = 2,
}
declare const flags: n.Parser<Flags>;
declare const branded: n.Parser<number & { brand: "id" }>;
declare const brandedText: n.Parser<string & { brand: "id" }>;
declare const prefixed: n.Parser<`x${string}`>;
declare const byName: Record<string, n.Parser<number>>;
declare const byNumber: Record<number, n.Parser<number>>;
declare const someText: string;
expectType<n.Parser<number>>(n.dispatch(colour, { red: u8 }));
expectType<n.Parser<number>>(n.dispatch(n.enumOf(u8, ["red"], { keepUnknown: true }), { red: u8, 7: u8 }));
expectType<n.Parser<number>>(n.dispatch(n.i8, { "-1": u8, "2": u8, 3: u8 }));
expectType<n.Parser<number>>(n.dispatch(n.leU64, { 1: u8, "18446744073709551615": u8 }));
expectType<n.Parser<number>>(n.dispatch(n.bool, { true: u8, false: u8 }));
expectType<n.Parser<number>>(n.dispatch(n.string(1), { 1: u8, a: u8 }));
expectType<n.Parser<number>>(n.dispatch(n.success("1"), { 1: u8 }));
expectType<n.Parser<number>>(n.dispatch(flags, { [Flags.A]: u8, 3: u8 }));
expectType<n.Parser<number>>(n.dispatch(branded, { 1: u8 }));
expectType<n.Parser<number>>(n.dispatch(brandedText, { a: u8 }));
expectType<n.Parser<number>>(n.dispatch(prefixed, { xy: u8 }));
expectType<n.Parser<number>>(n.dispatch(colour, byName));
expectType<n.Parser<number>>(n.dispatch(u8, byName));
expectType<n.Parser<number>>(n.dispatch(n.leU64, byNumber));
expectType<n.Parser<number>>(n.dispatch(colour, byNumber, u8));
expectType<n.Parser<number>>(n.dispatch((input) => [input.advance(1), input.length], { 1: u8 }));
type Ping = n.Parser<{ type: "ping"; value: number }>;
expectType<Ping>(n.tagged(n.leU64, { ping: [1, u8] }));
expectType<Ping>(n.tagged(u8, { ping: [1n, u8] }));
expectType<Ping>(n.tagged(u8, { ping: ["1", u8] }));
expectType<Ping>(n.tagged(u8, { ping: [someText, u8] }));
expectType<Ping>(n.tagged(n.bool, { ping: [true, u8] }));
expectType<Ping>(n.tagged(u8, { ping: [1, (input) => [input, 5]] }));
expectType<n.Parser<{ stop: number }>>(n.taggedFields(colour, { stop: ["red", u8] }));
expectType<n.Parser<{ id: number }>>(n.taggedFields(n.leU64, { id: [1, u8] }));
expectType<n.Parser<{ id: number }>>(n.taggedFields(u8, { id: [someText, u8] }));

// Generic code is not held to what cannot be known
type Cases = Record<string, n.AnyParser>;
type Variants = Record<string, readonly [number, n.AnyParser]>;
export const bySelector = <K extends n.AnyParser<number>>(selector: K) => n.dispatch(selector, { 1: u8 });
export const byValue = <T extends string>(selector: n.Parser<T>) => n.dispatch(selector, { a: u8 });
export const byCases = <C extends Cases>(cases: C) => n.dispatch(u8, cases);
export const byBoth = <T extends string>(selector: n.Ref<T>, cases: Record<T, n.Parser<number>>) =>
  n.dispatch(selector, cases);
export const byBody = <P extends n.AnyParser>(body: P) => n.tagged(u8, { some: [1, body] });
export const byVariants = <V extends Variants>(variants: V) => n.tagged(u8, variants);
export const byTag = <T extends number>(tag: T) => n.tagged(u8, { some: [tag, u8] });
export const byTagSelector = <K extends n.AnyParser<number>>(selector: K) => n.tagged(selector, { some: [1, u8] });
export const byField = <P extends n.AnyParser>(body: P) => n.taggedFields(u8, { some: [1, body] });
export const byFields = <F extends Variants>(fields: F) => n.taggedFields(u8, fields);
export const byFieldSelector = <K extends n.AnyParser<number>>(selector: K) => n.taggedFields(selector, { a: [1, u8] });
