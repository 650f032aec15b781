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

function decodeAnew(bytes: Uint8Array, start: number, end: number): string | typeof FAIL {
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
