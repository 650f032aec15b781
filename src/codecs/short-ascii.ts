// Short strings are mostly keys, and a new string is hashed again each time that it becomes one. So recent ones are kept.
// A loop costs more than its bytes do, so they are compared as a few words, which overlap where there are too few.
import { le32 } from "./numbers.js";

export const LONGEST_SHORT = 12;

const SLOTS = 1024;
const texts: string[] = /* @__PURE__ */ Array.from({ length: SLOTS }, () => "");
/** For each text, its three words and its size. */
const words = /* @__PURE__ */ new Int32Array(SLOTS * 4);

/** A call with a fixed number of arguments needs no list. */
function textAt(b: Uint8Array, p: number, size: number): string {
  const of = String.fromCharCode;
  // biome-ignore format: a table
  switch (size) {
    case 1: return of(b[p]);
    case 2: return of(b[p], b[p+1]);
    case 3: return of(b[p], b[p+1], b[p+2]);
    case 4: return of(b[p], b[p+1], b[p+2], b[p+3]);
    case 5: return of(b[p], b[p+1], b[p+2], b[p+3], b[p+4]);
    case 6: return of(b[p], b[p+1], b[p+2], b[p+3], b[p+4], b[p+5]);
    case 7: return of(b[p], b[p+1], b[p+2], b[p+3], b[p+4], b[p+5], b[p+6]);
    case 8: return of(b[p], b[p+1], b[p+2], b[p+3], b[p+4], b[p+5], b[p+6], b[p+7]);
    case 9: return of(b[p], b[p+1], b[p+2], b[p+3], b[p+4], b[p+5], b[p+6], b[p+7], b[p+8]);
    case 10: return of(b[p], b[p+1], b[p+2], b[p+3], b[p+4], b[p+5], b[p+6], b[p+7], b[p+8], b[p+9]);
    case 11: return of(b[p], b[p+1], b[p+2], b[p+3], b[p+4], b[p+5], b[p+6], b[p+7], b[p+8], b[p+9], b[p+10]);
    default: return of(b[p], b[p+1], b[p+2], b[p+3], b[p+4], b[p+5], b[p+6], b[p+7], b[p+8], b[p+9], b[p+10], b[p+11]);
  }
}

/** The text of 1 to `LONGEST_SHORT` bytes, or `undefined` if they are not all ASCII. */
export function shortAscii(bytes: Uint8Array, start: number, size: number): string | undefined {
  const first =
    size < 4 ? bytes[start] | (bytes[start + (size >> 1)] << 8) | (bytes[start + size - 1] << 16) : le32(bytes, start);
  const last = size > 4 ? le32(bytes, start + size - 4) : 0;
  const middle = size > 8 ? le32(bytes, start + 4) : 0;
  if ((first | middle | last) & 0x80808080) return undefined;
  const slot = Math.imul(first ^ (last << 3) ^ (middle >> 3), 0x9e3779b1) >>> 22;
  const known = words;
  const place = slot * 4;
  if (known[place] !== first || known[place + 1] !== middle || known[place + 2] !== last || known[place + 3] !== size) {
    texts[slot] = textAt(bytes, start, size);
    known[place] = first;
    known[place + 1] = middle;
    known[place + 2] = last;
    known[place + 3] = size;
  }
  return texts[slot];
}
