import type { Cursor } from "./cursor.js";

/** Where some bytes are stored. Asking the bytes themselves costs more than making a view does. */
export interface Backing {
  readonly bytes: Uint8Array;
  readonly buffer: ArrayBufferLike;
  readonly byteOffset: number;
}

export const backingOf = (bytes: Uint8Array): Backing => ({
  bytes,
  buffer: bytes.buffer,
  byteOffset: bytes.byteOffset,
});

/** The backing of a cursor's bytes, which it keeps. */
export function backingAt(cursor: Cursor): Backing {
  if (cursor.backing?.bytes !== cursor.bytes) cursor.backing = backingOf(cursor.bytes);
  return cursor.backing;
}

/** A view of a cursor's bytes. */
export function viewAt(cursor: Cursor, start: number, end: number): Uint8Array {
  const { buffer, byteOffset } = backingAt(cursor);
  return new Uint8Array(buffer, byteOffset + start, end - start);
}
