// MessagePack. The first byte of a value names its format, and for small values holds the value or its size too.
// A key that comes twice in a map keeps its last value.
import {
  allConsuming,
  alt,
  beF32,
  beF64,
  beI16,
  beI32,
  beI64,
  beU16,
  beU32,
  beU64,
  bits,
  count,
  dispatch,
  i8,
  lazy,
  map,
  type Parser,
  pair,
  parse,
  rest,
  string,
  struct,
  success,
  take,
  u8,
  verify,
  within,
} from "nomkit";
import * as bit from "nomkit/bits";

/** Extension type -1. A Date would lose the nanoseconds. */
export class Timestamp {
  constructor(
    readonly seconds: number | bigint,
    readonly nanoseconds = 0,
  ) {}
}

/** Any other extension type. What its data means is up to the application. */
export class Extension {
  constructor(
    readonly type: number,
    readonly data: Uint8Array,
  ) {}
}

type Scalar = null | boolean | number | bigint | string | Uint8Array | Timestamp | Extension;
type Mapping = { [key: string]: Value } | Map<Value, Value>;
export type Value = Scalar | Value[] | Mapping;
type Entry = [key: Value, value: Value];

/** A 64-bit integer is a number while that is exact. */
const narrowed = (integer: Parser<bigint>): Parser<number | bigint> =>
  map(integer, (big) => (Number.isSafeInteger(Number(big)) ? Number(big) : big), BigInt);

/** A map is an object if all its keys are strings. */
function fromEntries(entries: Entry[]): Mapping {
  const object: { [key: string]: Value } = {};
  for (const entry of entries) {
    const key = entry[0];
    if (typeof key !== "string") return new Map(entries);
    // Assigning to __proto__ would replace the object's prototype.
    if (key === "__proto__")
      Object.defineProperty(object, key, { value: entry[1], enumerable: true, writable: true, configurable: true });
    else object[key] = entry[1];
  }
  return object;
}

/** `encode` offers every value to every format. One that is not a map has no entries, so it does not fit here. */
function toEntries(value: Value): Entry[] {
  if (value instanceof Map) return [...value];
  const isPlain =
    typeof value === "object" && value !== null && [Object.prototype, null].includes(Object.getPrototypeOf(value));
  return isPlain ? Object.entries(value) : [];
}

/** Timestamps of 32, 64 and 96 bits. Only the size of the data tells them apart. */
export const timestamp: Parser<Timestamp> = map(
  verify(
    alt(
      allConsuming(struct({ nanoseconds: success(0), seconds: beU32 })),
      allConsuming(bits(struct({ nanoseconds: bit.take(30), seconds: bit.take(34) }))),
      struct({ nanoseconds: beU32, seconds: narrowed(beI64) }),
    ),
    ({ nanoseconds }) => nanoseconds < 1e9,
    "fewer than 1,000,000,000 nanoseconds",
  ),
  ({ seconds, nanoseconds }) => new Timestamp(seconds, nanoseconds),
  ({ seconds, nanoseconds }) => ({ seconds, nanoseconds }),
);

function toFields(value: Value): { type: number; data: Timestamp | Uint8Array } {
  if (value instanceof Timestamp) return { type: -1, data: value };
  if (value instanceof Extension) return { type: value.type, data: value.data };
  throw new TypeError("it is not an extension");
}

const extension = (size: Parser<number>): Parser<Timestamp | Extension> =>
  map(
    struct({ _size: size, type: i8 }).extend(({ _size, type }) => ({
      data: within(_size, dispatch(type, { [-1]: timestamp }, rest)),
    })),
    ({ type, data }) => (data instanceof Timestamp ? data : new Extension(type, data)),
    toFields,
  );

const integers = dispatch(u8, {
  204: u8,
  205: beU16,
  206: beU32,
  207: narrowed(beU64),
  208: i8,
  209: beI16,
  210: beI32,
  211: narrowed(beI64),
});

/** A size that is in the low bits of a format byte, from `first` on, or else follows one of the `longer` formats. */
const sizeIn = (first: number, sizes: number, longer: Record<number, Parser<number>>): Parser<number> =>
  dispatch(u8, {
    ...Object.fromEntries(Array.from({ length: sizes }, (_, size) => [first + size, success(size)])),
    ...longer,
  });

const strings = string(sizeIn(0xa0, 32, { 217: u8, 218: beU16, 219: beU32 }));

/**
 * One value. `encode` takes the first format that fits, so the shorter ones come first. It refuses what would read back
 * as another type: a bigint in the safe range, or a Map whose keys are all strings.
 */
export const grammar: Parser<Value> = alt(
  // 0x00 to 0x7f and 0xe0 to 0xff stand for themselves, as signed bytes.
  verify(i8, (integer) => integer >= -32, "a fixint"),
  integers,
  dispatch(u8, { 202: beF32, 203: beF64 }),
  strings,
  lazy(() => alt(mapping, array, others, longExtensions)),
);

const mapping: Parser<Mapping> = map(
  count(pair(grammar, grammar), sizeIn(0x80, 16, { 222: beU16, 223: beU32 })),
  fromEntries,
  toEntries,
);
const array: Parser<Value[]> = count(grammar, sizeIn(0x90, 16, { 220: beU16, 221: beU32 }));

const others: Parser<Value> = dispatch(u8, {
  192: success(null),
  194: success(false),
  195: success(true),
  196: take(u8),
  197: take(beU16),
  198: take(beU32),
  ...Object.fromEntries([1, 2, 4, 8, 16].map((size, index) => [0xd4 + index, extension(success(size))])),
});

const longExtensions = dispatch(u8, { 199: extension(u8), 200: extension(beU16), 201: extension(beU32) });

export const read = (bytes: Uint8Array): Value => parse(grammar, bytes);
