import type { Cursor, Step } from "../core/cursor.js";

/** LEB128 in three forms, and the big-endian form of MIDI. */
export type VarintForm = "unsigned" | "signed" | "zigzag" | "vlq";

const tooLarge = (cursor: Cursor, label: string): unknown =>
  cursor.mismatch(label, cursor.pos, { found: "a number too large for it" });

function leb32(label: string, form: VarintForm): Step {
  const [signed, zigzag] = [form === "signed", form === "zigzag"];
  return (cursor) => {
    const { bytes, end } = cursor;
    let value = 0;
    let shift = 0;
    let at = cursor.pos;
    // Four bytes cannot overflow, so an unsigned number that ends within them needs no other check.
    if (!signed && !zigzag && at + 4 <= end) {
      let byte = bytes[at++];
      let short = byte & 0x7f;
      if (byte > 0x7f) {
        byte = bytes[at++];
        short |= (byte & 0x7f) << 7;
      }
      if (byte > 0x7f) {
        byte = bytes[at++];
        short |= (byte & 0x7f) << 14;
      }
      if (byte > 0x7f) {
        byte = bytes[at++];
        short |= (byte & 0x7f) << 21;
      }
      if (byte < 0x80) {
        cursor.pos = at;
        return short;
      }
      at -= 4;
    }
    for (; ; shift += 7) {
      if (at >= end) return cursor.short(label, 1);
      const byte = bytes[at++];
      // The fifth byte holds four bits. The rest must be zero, or copies of the sign.
      if (shift === 28 && (signed ? byte > 7 && byte >> 3 !== 15 : byte > 15)) return tooLarge(cursor, label);
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) break;
    }
    cursor.pos = at;
    if (zigzag) return (value >>> 1) ^ -(value & 1);
    if (!signed) return value >>> 0;
    return shift < 28 ? (value << (25 - shift)) >> (25 - shift) : value;
  };
}

function lebBig(label: string, form: VarintForm, bits: number): Step {
  const longest = Math.ceil(bits / 7);
  return (cursor) => {
    const { bytes, pos, end } = cursor;
    let last = pos;
    for (; last < end && bytes[last] >= 0x80; last++) if (last - pos + 1 === longest) return tooLarge(cursor, label);
    if (last >= end) return cursor.short(label, 1);
    // Seven groups fit a double exactly, which spares most values any bigint arithmetic.
    let at = last;
    let high = 0;
    for (; at >= pos && last - at < 7; at--) high = high * 128 + (bytes[at] & 0x7f);
    let value = BigInt(high);
    for (; at >= pos; at--) value = (value << 7n) | BigInt(bytes[at] & 0x7f);
    const size = last - pos + 1;
    if (form === "signed") value = BigInt.asIntN(size * 7, value);
    if (size === longest && value !== (form === "signed" ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value))) {
      return tooLarge(cursor, label);
    }
    cursor.pos = last + 1;
    return form === "zigzag" ? (value >> 1n) ^ -(value & 1n) : value;
  };
}

function vlq(label: string): Step {
  return (cursor) => {
    const { bytes, pos, end } = cursor;
    let value = 0;
    for (let at = pos; at < end; ) {
      const byte = bytes[at++];
      value = value * 128 + (byte & 0x7f);
      if (byte < 0x80) {
        cursor.pos = at;
        return value;
      }
      if (at - pos === 5 || value >= 2 ** 25) return tooLarge(cursor, label);
    }
    return cursor.short(label, 1);
  };
}

export const varintReader = (label: string, form: VarintForm, bits: number): Step =>
  form === "vlq" ? vlq(label) : bits === 32 ? leb32(label, form) : lebBig(label, form, bits);

/** Stores an integer that is known to fit, in its shortest form, and gives the index after it. */
export type VarintWriter = (bytes: Uint8Array, at: number, value: never) => number;

export function writeUnsigned(bytes: Uint8Array, start: number, value: number): number {
  let at = start;
  let left = value;
  for (; left > 0x7fffffff; left = Math.floor(left / 128)) bytes[at++] = (left & 0x7f) | 0x80;
  for (left |= 0; left > 0x7f; left >>= 7) bytes[at++] = left | 0x80;
  bytes[at] = left;
  return at + 1;
}

function writeSigned(bytes: Uint8Array, start: number, value: number): number {
  let at = start;
  let left = value;
  for (; left < -64 || left > 63; left = Math.floor(left / 128)) bytes[at++] = (left & 0x7f) | 0x80;
  bytes[at] = left & 0x7f;
  return at + 1;
}

function writeVlq(bytes: Uint8Array, start: number, value: number): number {
  let at = start;
  for (let shift = 28; shift > 0; shift -= 7) if (value >>> shift) bytes[at++] = (value >>> shift) | 0x80;
  bytes[at] = value & 0x7f;
  return at + 1;
}

const writeZigzag = (bytes: Uint8Array, at: number, value: number): number =>
  writeUnsigned(bytes, at, value < 0 ? -2 * value - 1 : 2 * value);

export function varintWriter(form: VarintForm, bits: number): VarintWriter {
  const small = { unsigned: writeUnsigned, signed: writeSigned, zigzag: writeZigzag, vlq: writeVlq }[form];
  if (bits <= 32) return small;
  const last = form === "signed" ? writeSigned : writeUnsigned;
  return (bytes, start, value: bigint) => {
    // Most values fit a double, which spares them any bigint arithmetic.
    const number = Number(value);
    if (Math.abs(number) < 2 ** 52) return small(bytes, start, number);
    let left = form === "zigzag" ? (value << 1n) ^ (value >> BigInt(bits)) : value;
    let at = start;
    for (; Math.abs(Number(left)) >= 2 ** 52; left >>= 7n) bytes[at++] = Number(left & 0x7fn) | 0x80;
    return last(bytes, at, Number(left));
  };
}
