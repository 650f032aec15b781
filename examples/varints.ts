// Variable-length integers: SQLite's, built from `takeWhileMN`, and protobuf's, which are built in.
// It does not check that a protobuf group ends, or ends with the field number that began it.
import {
  type Infer,
  leU32,
  leU64,
  map,
  type Parser,
  pair,
  parse,
  struct,
  success,
  tagged,
  take,
  takeWhileMN,
  u8,
  untilEnd,
  varU32,
  varU64,
  verify,
  zigzag32,
} from "nomkit";

const hasHighBit = (byte: number): boolean => byte >= 0x80;

/** The most significant bits come first, seven in a byte. A ninth byte needs no flag, so all its eight bits count. */
function joinBits([leading, last]: [Uint8Array, number]): bigint {
  const high = leading.reduce((total, byte) => (total << 7n) | BigInt(byte & 0x7f), 0n);
  return (high << (leading.length === 8 ? 8n : 7n)) | BigInt(last);
}

/** SQLite's varint: up to eight bytes with the high bit set, then a last byte. */
export const varint: Parser<bigint> = map(pair(takeWhileMN(0, 8, hasHighBit), u8), joinBits);

const fieldKey = verify(varU32, (key) => key >= 8, "a field number of 1 or more");

/** A protobuf field. Its key holds the field's number above three bits of wire type. */
export const field = struct({ _key: fieldKey }).extend(({ _key }) => ({
  number: _key.map((key) => key >>> 3),
  payload: tagged(
    _key.map((key) => key & 7),
    {
      varint: [0, varU64],
      fixed64: [1, leU64],
      bytes: [2, take(varU32)],
      startGroup: [3, success(undefined)],
      endGroup: [4, success(undefined)],
      fixed32: [5, leU32],
    },
  ),
}));

export type Field = Infer<typeof field>;

/** Only a schema says what a `bytes` payload holds. This reads one that holds a packed `repeated sint32`. */
export const packedSint32: Parser<number[]> = untilEnd(zigzag32);

/** A protobuf message, whether it is a whole file or the `bytes` payload of a field. */
export const grammar: Parser<Field[]> = untilEnd(field);

export const read = (bytes: Uint8Array): Field[] => parse(grammar, bytes);
