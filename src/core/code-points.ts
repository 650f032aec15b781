export const INVALID = -1;
/** The start of a character that the end of the input cuts short. */
export const TRUNCATED = -2;

/** The code point at an index below `end`, or `INVALID` or `TRUNCATED`. */
export function codePointAt(bytes: Uint8Array, at: number, end: number): number {
  const lead = bytes[at];
  if (lead < 0x80) return lead;
  if (lead < 0xc2 || lead > 0xf4) return INVALID;
  const size = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  // The second byte's range rules out overlong forms, surrogates and code points past U+10FFFF.
  let low = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  let high = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  let code = lead & (0xff >> (size + 1));
  for (let i = at + 1; i < at + size; i++) {
    if (i >= end) return TRUNCATED;
    if (bytes[i] < low || bytes[i] > high) return INVALID;
    code = (code << 6) | (bytes[i] & 0x3f);
    low = 0x80;
    high = 0xbf;
  }
  return code;
}

export const utf8Size = (code: number): number => (code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4);
