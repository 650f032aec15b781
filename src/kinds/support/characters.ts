import { codePointAt, INVALID, TRUNCATED, utf8Size } from "../../core/code-points.js";
import { CHARS, type Cursor } from "../../core/cursor.js";

/** The code point at a position below the end, or `INVALID`, or `TRUNCATED` if its rest may yet arrive. */
export function charAt(cursor: Cursor, pos: number): number {
  const { end, partial } = cursor;
  if (cursor.unit !== CHARS) {
    const code = codePointAt(cursor.bytes, pos, end);
    return code === TRUNCATED && !partial ? INVALID : code;
  }
  if (pos + 1 < end) return cursor.text.codePointAt(pos) as number;
  const code = cursor.text.charCodeAt(pos);
  return partial && code >> 10 === 0x36 ? TRUNCATED : code;
}

export const sizeOfChar = (cursor: Cursor, code: number): number =>
  cursor.unit === CHARS ? (code > 0xffff ? 2 : 1) : utf8Size(code);

export function invalidText(cursor: Cursor, pos: number): false {
  cursor.mismatch("valid utf-8 text", pos);
  return false;
}
