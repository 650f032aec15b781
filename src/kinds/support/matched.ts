import type { Codec } from "../../codecs/codec.js";
import { decodeUtf8 } from "../../codecs/utf8.js";
import { viewAt } from "../../core/backing.js";
import { CHARS, type Cursor, FAIL } from "../../core/cursor.js";

/** The input from `start` to the cursor. */
export const since = (cursor: Cursor, start: number): Uint8Array | string =>
  cursor.unit === CHARS ? cursor.text.slice(start, cursor.pos) : viewAt(cursor, start, cursor.pos);

/** What a codec makes of the bytes from `start` to the cursor. */
export function decoded(cursor: Cursor, start: number, { decode, label }: Pick<Codec, "decode" | "label">): unknown {
  const value = decode(cursor.bytes, start, cursor.pos);
  return value === FAIL ? cursor.mismatch(label, start) : value;
}

const UTF8 = { decode: decodeUtf8, label: "valid utf-8 text" };

/** The input from `start` to the cursor, as a string if `text`. */
export const matched = (cursor: Cursor, start: number, text: boolean): unknown =>
  text && cursor.unit !== CHARS ? decoded(cursor, start, UTF8) : since(cursor, start);
