import { codePointAt, utf8Size } from "../core/code-points.js";
import { FAIL } from "../core/cursor.js";
import { viewOf } from "../core/source.js";
import { LONGEST_SHORT, shortAscii } from "./short-ascii.js";

export const encodeUtf8 = (text: string): Uint8Array => new TextEncoder().encode(text);

export const hasLoneSurrogate = (text: string): boolean => /[\ud800-\udfff]/u.test(text);

let decoder: TextDecoder | undefined;

/** Beyond this many bytes a call of `TextDecoder` costs less than a loop does. */
const LONGEST_LOOPED = 48;
/** A list of code units for each length, used again and again. */
const unitLists: number[][] = [];

/** The text in a range of bytes, or `FAIL` if it is not UTF-8. A leading U+FEFF is kept. */
export function decodeUtf8(bytes: Uint8Array, start: number, end: number): string | typeof FAIL {
  const size = end - start;
  if (size === 0) return "";
  return (size <= LONGEST_SHORT ? shortAscii(bytes, start, size) : undefined) ?? decodeAnew(bytes, start, end);
}

function decodeAnew(bytes: Uint8Array, start: number, end: number): string | typeof FAIL {
  const size = end - start;
  if (size > LONGEST_LOOPED) {
    decoder ??= new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
    return decodeWith(decoder, bytes, start, end);
  }
  unitLists[size] ??= Array.from({ length: size }, () => 0);
  const units = unitLists[size];
  let count = 0;
  for (; count < size; count++) {
    const byte = bytes[start + count];
    if (byte > 127) return decodeWide(bytes, start + count, end, units, count);
    units[count] = byte;
  }
  return String.fromCharCode.apply(undefined, units);
}

/** Goes on from the first byte that is not ASCII, with `ascii` code units in the list already. */
function decodeWide(
  bytes: Uint8Array,
  from: number,
  end: number,
  units: number[],
  ascii: number,
): string | typeof FAIL {
  let count = ascii;
  for (let at = from; at < end; ) {
    const code = bytes[at] < 0x80 ? bytes[at] : codePointAt(bytes, at, end);
    if (code < 0) return FAIL;
    if (code > 0xffff) units[count++] = 0xd7c0 + (code >> 10);
    units[count++] = code > 0xffff ? 0xdc00 + (code & 1023) : code;
    at += utf8Size(code);
  }
  return String.fromCharCode.apply(undefined, units.slice(0, count));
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
