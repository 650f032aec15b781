import type { Cursor } from "./cursor.js";

/** Where some bytes are stored. Asking the bytes themselves costs more than making a view does. */
export interface Backing {
  readonly bytes: Uint8Array;
  readonly buffer: ArrayBufferLike;
  readonly byteOffset: number;
}

/** The backing of a cursor's bytes, which it keeps. */
export function backingAt(cursor: Cursor): Backing {
  const { bytes } = cursor;
  if (cursor.backing?.bytes !== bytes) cursor.backing = { bytes, buffer: bytes.buffer, byteOffset: bytes.byteOffset };
  return cursor.backing;
}

/** A view of a cursor's bytes. */
export function viewAt(cursor: Cursor, start: number, end: number): Uint8Array {
  const { buffer, byteOffset } = backingAt(cursor);
  return new Uint8Array(buffer, byteOffset + start, end - start);
}
