import { singleByteCharset, utf32Charset } from "../../src/codecs/charsets.js";
import type { Charset, Encoding } from "../../src/codecs/encoding.js";
import { hasLoneSurrogate } from "../../src/codecs/utf8.js";
import { describe } from "../../src/core/describe.js";

const published = (charset: Charset): Encoding => Object.freeze(charset) as never;

/**
 * An encoding of one byte a character. `characters` holds one for each of the 256 bytes, in order, with U+FFFD for a
 * byte that is not valid. A character that is there twice is written as its first byte.
 *
 * @example
 * const keypad = singleByte("keypad", "0123456789*#".padEnd(256, "\ufffd"));
 * parse(string(2, keypad), Uint8Array.of(10, 7)); // "*7"
 */
export function singleByte(name: string, characters: string): Encoding {
  if (typeof name !== "string" || typeof characters !== "string")
    throw new TypeError("singleByte takes a name, then a string with a character for each byte");
  if (hasLoneSurrogate(characters)) throw new RangeError(`${describe(name)} holds half of a surrogate pair`);
  const table = [...characters];
  if (table.length !== 256) {
    throw new RangeError(
      `${describe(name)} has ${table.length} characters; give one for each of the 256 bytes, with "\\ufffd" for those that are not valid`,
    );
  }
  if (table.every((char) => char === "\ufffd")) throw new RangeError(`${describe(name)} needs a valid character`);
  return published(singleByteCharset(name, table));
}

/** An encoding that is ASCII up to 127, and has the characters of `upper` from there. */
const overAscii = (name: string, upper: string): Encoding =>
  singleByte(name, (String.fromCharCode(...Array(128).keys()) + upper).padEnd(256, "\ufffd"));

const utf32 = (little: boolean): Encoding => published(utf32Charset(little));

/**
 * ASCII. It refuses bytes above 127, which the label `"ascii"` reads as Windows-1252.
 *
 * @example
 * parse(string(2, ascii), Uint8Array.of(0x6f, 0x6b)); // "ok"
 */
export const ascii: Encoding = /* @__PURE__ */ overAscii("ascii", "");

/**
 * EBCDIC, in code page 037. Its space is the byte 0x40.
 *
 * @example
 * parse(string(2, ebcdic), Uint8Array.of(0x96, 0x92)); // "ok"
 */
export const ebcdic: Encoding = /* @__PURE__ */ singleByte(
  "ebcdic",
  "\x00\x01\x02\x03\x9c\x09\x86\x7f\x97\x8d\x8e\x0b\x0c\x0d\x0e\x0f" +
    "\x10\x11\x12\x13\x9d\x85\x08\x87\x18\x19\x92\x8f\x1c\x1d\x1e\x1f" +
    "\x80\x81\x82\x83\x84\x0a\x17\x1b\x88\x89\x8a\x8b\x8c\x05\x06\x07" +
    "\x90\x91\x16\x93\x94\x95\x96\x04\x98\x99\x9a\x9b\x14\x15\x9e\x1a" +
    " \xa0âäàáãåçñ¢.<(+|&éêëèíîïìß!$*);¬-/ÂÄÀÁÃÅÇÑ¦,%_>?øÉÊËÈÍÎÏÌ`:#@'=\"" +
    "Øabcdefghi«»ðýþ±°jklmnopqrªºæ¸Æ¤µ~stuvwxyz¡¿ÐÝÞ®^£¥·©§¶¼½¾[]¯¨´×" +
    "{ABCDEFGHI\xadôöòóõ}JKLMNOPQR¹ûüùúÿ\\÷STUVWXYZ²ÔÖÒÓÕ0123456789³ÛÜÙÚ\x9f",
);

/**
 * Code page 437, of DOS and of names in zip files. Bytes below 32 are control characters, not pictures.
 *
 * @example
 * parse(string(2, cp437), Uint8Array.of(0x39, 0xf8)); // "9°"
 */
export const cp437: Encoding = /* @__PURE__ */ overAscii(
  "cp437",
  "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐" +
    "└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\xa0",
);

/**
 * Little-endian UTF-32. A NUL is four bytes.
 *
 * @example
 * parse(string(4, utf32le), Uint8Array.of(0xac, 0x20, 0, 0)); // "€"
 */
export const utf32le: Encoding = /* @__PURE__ */ utf32(true);

/**
 * Big-endian UTF-32. A NUL is four bytes.
 *
 * @example
 * parse(string(4, utf32be), Uint8Array.of(0, 0, 0x20, 0xac)); // "€"
 */
export const utf32be: Encoding = /* @__PURE__ */ utf32(false);
