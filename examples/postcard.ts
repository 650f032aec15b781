// postcard 1, serde's data model for small devices, and two ways in which a message's type can grow.
// It keeps the last of a map's repeated keys, and does not read COBS framing or a CRC.
import {
  alt,
  bool,
  count,
  eof,
  type Infer,
  leF32,
  map,
  type Parser,
  pair,
  parse,
  peek,
  preceded,
  recognize,
  rest,
  string,
  struct,
  success,
  tagged,
  take,
  value,
  varU32,
  varU64,
  varU128,
  verify,
  zigzag32,
  zigzag64,
} from "nomkit";
import { option } from "./serde/option.js";

export * from "./serde/option.js";

// Integers wider than a byte are LEB128, and zigzag-coded if signed. A varint may be padded, but only up to the
// greatest length of its type. Bytes, `bool` and floats are `u8`, `i8`, `bool`, `leF32` and `leF64` as they come.
const upToThreeBytes = peek(verify(recognize(varU32), ({ length }) => length <= 3, "a varint of at most 3 bytes"));

export const u16: Parser<number> = preceded(
  upToThreeBytes,
  verify(varU32, (n) => n <= 0xffff, "a u16"),
);
export const i16: Parser<number> = preceded(
  upToThreeBytes,
  verify(zigzag32, (n) => n >= -0x8000 && n <= 0x7fff, "an i16"),
);
export const u32: Parser<number> = varU32;
export const i32: Parser<number> = zigzag32;
export const u64: Parser<bigint> = varU64;
export const i64: Parser<bigint> = zigzag64;
export const u128: Parser<bigint> = varU128;
export const i128: Parser<bigint> = map(
  u128,
  (n) => (n >> 1n) ^ -(n & 1n),
  (n) => (n < 0n ? -2n * n - 1n : 2n * n),
);

// A length is a varint, and an enum is `tagged` by a u32. A struct, a tuple and an array are their members in order.
export const unit: Parser<undefined> = success(undefined);
export const str: Parser<string> = string(u64);
export const char: Parser<string> = verify(str, (text) => [...text].length === 1, "one character");
export const byteBuf: Parser<Uint8Array> = take(u64);
export const vec = <T>(item: Parser<T>): Parser<T[]> => count(item, u64);
export const hashMap = <K, V>(key: Parser<K>, item: Parser<V>): Parser<Map<K, V>> =>
  map(
    vec(pair(key, item)),
    (entries) => new Map(entries),
    (entries) => [...entries],
  );

/** A last field that old data lacks. Unlike `opt`, it gives the default only at the end, so half a field is an error. */
export const trailing = <T>(field: Parser<T>, fallback: T): Parser<T> => alt(field, value(fallback, eof));

const firstVariants = { Stop: [0, unit], SetSpeed: [1, i16] } as const;

/** The old reader. Nothing says how long a newer variant is, so it can be kept only as the rest of its message. */
export const oldCommand = tagged(u32, firstVariants, { otherwise: rest });

/** The new reader, for `enum Command { Stop, SetSpeed(i16), MoveTo { x: f32, y: f32 } }`. */
export const newCommand = tagged(u32, { ...firstVariants, MoveTo: [2, struct({ x: leF32, y: leF32 })] });

export const oldSettings = struct({
  name: str, // String
  enabled: bool, // bool
  channel: option(u16), // Option<u16>
  offsets: hashMap(str, i32), // BTreeMap<String, i32>
  startup: vec(newCommand), // Vec<Command>
});

/** The same struct after `timeout_ms: u32` is added to its end. It reads old data too. */
export const newSettings = oldSettings.extend(() => ({ timeoutMs: trailing(u32, 1000) }));

export type Settings = Infer<typeof newSettings>;

export const grammar: Parser<Settings> = newSettings;

export const read = (bytes: Uint8Array): Settings => parse(grammar, bytes);
