import { codePointAt, utf8Size } from "../core/code-points.js";
import { FAIL } from "../core/cursor.js";
import { viewOf } from "../core/source.js";

export const encodeUtf8 = (text: string): Uint8Array => new TextEncoder().encode(text);

export const hasLoneSurrogate = (text: string): boolean => /\p{Cs}/u.test(text);

let decoder: TextDecoder | undefined;

const LONGEST_REMEMBERED = 12;
/** Short ASCII strings by hash. They are mostly keys, and a new string is hashed again each time that it becomes one. */
const recent: string[] = /* @__PURE__ */ Array.from({ length: 1024 }, () => "");

/** The text in a range of bytes, or `FAIL` if it is not UTF-8. A leading U+FEFF is kept. */
export function decodeUtf8(bytes: Uint8Array, start: number, end: number): string | typeof FAIL {
  const size = end - start;
  if (size === 0 || size > LONGEST_REMEMBERED) return decodeAnew(bytes, start, end);
  const slot = (((size * 31 + bytes[start]) * 31 + bytes[start + (size >> 1)]) * 31 + bytes[end - 1]) & 1023;
  const known = recent[slot];
  if (known.length === size) {
    let same = 0;
    while (same < size && known.charCodeAt(same) === bytes[start + same]) same++;
    if (same === size) return known;
  }
  const text = decodeAnew(bytes, start, end);
  if (text !== FAIL && text.length === size) recent[slot] = text;
  return text;
}

/** Short text, if all of it is ASCII. A call with a fixed number of arguments needs no list. */
function shortAscii(b: Uint8Array, at: number, size: number): string | undefined {
  let all = 0;
  for (let i = 0; i < size; i++) all |= b[at + i];
  if (all > 127) return undefined;
  const { fromCharCode } = String;
  // biome-ignore format: a table
  switch (size) {
    case 0: return "";
    case 1: return fromCharCode(b[at]);
    case 2: return fromCharCode(b[at], b[at + 1]);
    case 3: return fromCharCode(b[at], b[at + 1], b[at + 2]);
    case 4: return fromCharCode(b[at], b[at + 1], b[at + 2], b[at + 3]);
    case 5: return fromCharCode(b[at], b[at + 1], b[at + 2], b[at + 3], b[at + 4]);
    case 6: return fromCharCode(b[at], b[at + 1], b[at + 2], b[at + 3], b[at + 4], b[at + 5]);
  }
  const first = fromCharCode(b[at], b[at + 1], b[at + 2], b[at + 3], b[at + 4], b[at + 5]);
  return first + shortAscii(b, at + 6, size - 6);
}

function decodeAnew(bytes: Uint8Array, start: number, end: number): string | typeof FAIL {
  const short = end - start <= LONGEST_REMEMBERED ? shortAscii(bytes, start, end - start) : undefined;
  if (short !== undefined) return short;
  // A call of TextDecoder costs more than a loop over a short string does.
  if (end - start <= 40) {
    const units = new Array<number>(end - start);
    let count = 0;
    for (; count < units.length && bytes[start + count] < 0x80; count++) units[count] = bytes[start + count];
    for (let at = start + count; at < end; ) {
      const code = bytes[at] < 0x80 ? bytes[at] : codePointAt(bytes, at, end);
      if (code < 0) return FAIL;
      if (code > 0xffff) units[count++] = 0xd7c0 + (code >> 10);
      units[count++] = code > 0xffff ? 0xdc00 + (code & 1023) : code;
      at += utf8Size(code);
    }
    const text = String.fromCharCode.apply(undefined, units);
    return count < units.length ? text.slice(0, count) : text;
  }
  decoder ??= new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  return decodeWith(decoder, bytes, start, end);
}

export function decodeWith(strict: TextDecoder, bytes: Uint8Array, start: number, end: number): string | typeof FAIL {
  try {
    return strict.decode(viewOf(bytes, start, end));
  } catch {
    return FAIL;
  }
}

/** How many bytes a text takes, or -1 if it holds half of a surrogate pair. */
export function utf8Length(text: string): number {
  let size = text.length;
  // A regular expression passes over long ASCII text faster than a loop does.
  for (let i = size > 64 ? text.search(/[^\0-\x7f]/) : 0; i >= 0 && i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code < 0x80) continue;
    size += code < 0x800 ? 1 : 2;
    if (code >> 11 === 0x1b && (code >= 0xdc00 || text.charCodeAt(++i) >> 10 !== 0x37)) return -1;
  }
  return size;
}

/** From this many code units on, a call of `TextEncoder` costs less than a loop does. */
export const LONG_TEXT = 48;

let encoder: TextEncoder | undefined;

/** Stores a text for which there is room, and gives the index after it, or -1 if it holds half of a surrogate pair. */
export function writeUtf8(bytes: Uint8Array, start: number, text: string): number {
  const { length } = text;
  if (length >= LONG_TEXT) {
    encoder ??= new TextEncoder();
    const { written } = encoder.encodeInto(text, viewOf(bytes, start, Math.min(bytes.length, start + 3 * length)));
    return written > length && hasLoneSurrogate(text) ? -1 : start + written;
  }
  let at = start;
  for (let i = 0; i < length; i++) {
    let code = text.charCodeAt(i);
    if (code < 0x80) {
      bytes[at++] = code;
      continue;
    }
    if (code < 0x800) bytes[at++] = 0xc0 | (code >> 6);
    else {
      code = text.codePointAt(i) as number;
      if (code >> 11 === 0x1b) return -1;
      if (code > 0xffff) {
        i++;
        bytes[at++] = 0xf0 | (code >> 18);
      }
      bytes[at++] = code > 0xffff ? 0x80 | ((code >> 12) & 63) : 0xe0 | (code >> 12);
      bytes[at++] = 0x80 | ((code >> 6) & 63);
    }
    bytes[at++] = 0x80 | (code & 63);
  }
  return at;
}
