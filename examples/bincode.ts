// bincode 1, the format of Rust's serde data model. The bytes do not describe themselves: a grammar mirrors the Rust type.
// It accepts a varint that is wider than its value needs, and keeps the last of a map's repeated keys.
import {
  alt,
  bool,
  count,
  dispatch,
  endian,
  type Infer,
  leF32,
  leU16,
  leU32,
  leU64,
  leU128,
  map,
  type Parser,
  pair,
  parse,
  string,
  struct,
  success,
  tagged,
  take,
  tuple,
  u8,
  verify,
} from "nomkit";
import * as text from "nomkit/text";
import { option } from "./serde/option.js";

export * from "./serde/option.js";

/** The integers that the two encodings write differently. Bytes, floats and `bool` are the same in both. */
export interface Integers {
  readonly u16: Parser<number>;
  readonly i16: Parser<number>;
  readonly u32: Parser<number>;
  readonly i32: Parser<number>;
  readonly u64: Parser<bigint>;
  readonly i64: Parser<bigint>;
  readonly u128: Parser<bigint>;
  readonly i128: Parser<bigint>;
}

/** What `bincode::serialize` writes: every integer at its full width. */
export const fixed: Integers = endian("le");

// A varint up to 250 is one byte. A larger one is a marker, then the narrowest integer that holds it.
const single = verify(u8, (byte) => byte <= 250, "a byte up to 250");
const u16 = alt(single, dispatch(u8, { 251: leU16 }));
const u32 = alt(single, dispatch(u8, { 251: leU16, 252: leU32 }));
const u64 = alt(map(u32, BigInt, Number), dispatch(u8, { 253: leU64 }));
const u128 = alt(u64, dispatch(u8, { 254: leU128 }));

const zigzag = (unsigned: Parser<number>): Parser<number> =>
  map(
    unsigned,
    (n) => (n >>> 1) ^ -(n & 1),
    (n) => (n < 0 ? -2 * n - 1 : 2 * n),
  );
const bigZigzag = (unsigned: Parser<bigint>): Parser<bigint> =>
  map(
    unsigned,
    (n) => (n >> 1n) ^ -(n & 1n),
    (n) => (n < 0n ? -2n * n - 1n : 2n * n),
  );

/** What `DefaultOptions` writes. */
export const varint: Integers = {
  u16,
  u32,
  u64,
  u128,
  i16: zigzag(u16),
  i32: zigzag(u32),
  i64: bigZigzag(u64),
  i128: bigZigzag(u128),
};

// A length is a u64, and an enum is `tagged` by a u32. A struct, a tuple and an array are their members in order.
export const unit: Parser<undefined> = success(undefined);
export const char: Parser<string> = text.anyChar;
export const str = (int: Integers): Parser<string> => string(int.u64);
export const byteBuf = (int: Integers): Parser<Uint8Array> => take(int.u64);
export const vec = <T>(int: Integers, item: Parser<T>): Parser<T[]> => count(item, int.u64);
export const hashMap = <K, V>(int: Integers, key: Parser<K>, value: Parser<V>): Parser<Map<K, V>> =>
  map(
    vec(int, pair(key, value)),
    (entries) => new Map(entries),
    (entries) => [...entries],
  );

/** `struct Counters { counter: Vec<u32>, offset: u64 }` */
export const counters = (int: Integers) => struct({ counter: vec(int, int.u32), offset: int.u64 });

/** `enum Command { SetTime(i64), GetTime, Move { x: f32, y: f32 }, Say(String) }` */
export const command = (int: Integers) =>
  tagged(int.u32, {
    SetTime: [0, int.i64],
    GetTime: [1, unit],
    Move: [2, struct({ x: leF32, y: leF32 })],
    Say: [3, str(int)],
  });

/** A struct with the rest of the data model in it. */
export const device = (int: Integers) =>
  struct({
    name: str(int), // String
    grade: char, // char
    online: bool, // bool
    port: option(int.u16), // Option<u16>
    range: tuple(int.i16, int.i16), // (i16, i16)
    color: count(u8, 3), // [u8; 3]
    limits: hashMap(int, str(int), int.u32), // HashMap<String, u32>
    queue: vec(int, command(int)), // Vec<Command>
  });

export const grammar = counters(fixed);

export type Counters = Infer<typeof grammar>;

export const read = (bytes: Uint8Array): Counters => parse(grammar, bytes);
