// A file of 21-byte records: a little-endian u128 that holds a UUID, a type byte and a little-endian f32.
import { leF32, leU128, map, type Parser, parse, type Slice, tuple, u8, untilEnd, uuidFromU128 } from "nomkit";

export type UuidRecord = [id: string, type: number, value: number];

export const record: Parser<UuidRecord> = tuple(map(leU128, uuidFromU128), u8, leF32);

/** The same record as a plain function, as in Rust. A step that fails throws, which does the work of `?`. */
export function plainRecord(input: Slice): [rest: Slice, value: UuidRecord] {
  const [afterId, id] = leU128(input);
  const [afterType, type] = u8(afterId);
  const [rest, value] = leF32(afterType);
  return [rest, [uuidFromU128(id), type, value]];
}

export const grammar: Parser<UuidRecord[]> = untilEnd(record);

export const read = (bytes: Uint8Array): UuidRecord[] => parse(grammar, bytes);
