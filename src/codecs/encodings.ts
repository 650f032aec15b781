import { FAIL } from "../core/cursor.js";
import { describe } from "../core/describe.js";
import type { Codec } from "./codec.js";
import { doubleByteDecoder } from "./double-byte.js";
import { type Charset, type Encoding, nameOf, type TextEncoding } from "./encoding.js";
import { decodeEucJp, decodeIso2022Jp } from "./jis.js";
import { type PrefixDecoder, wholly } from "./prefix-decoder.js";
import { decodeUtf8, decodeWith } from "./utf8.js";

/** In a table, a byte that stands for no character. */
export const UNMAPPED = 0xfffd;

const MULTI_BYTE = /^(utf-|gb|big5|euc-|shift_jis|iso-2022)/;

/** Runs of characters, by first byte, where some runtimes differ from the WHATWG tables or have no table. */
const CORRECTIONS: Record<string, Record<number, string>> = {
  "windows-1252": { 128: "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ" },
  "iso-8859-16": {
    161: "ĄąŁ€„Š§š©Ș«Ź\xadźŻ°±ČłŽ”¶·žčș»ŒœŸżÀÁÂĂÄĆÆÇÈÉÊËÌÍÎÏĐŃÒÓÔŐÖŚŰÙÚÛÜĘȚßàáâăäćæçèéêëìíîïđńòóôőöśűùúûüęț",
  },
  "koi8-u": { 174: "ў", 190: "Ў" },
  "windows-874": { 219: "\ufffd\ufffd\ufffd\ufffd", 252: "\ufffd\ufffd\ufffd\ufffd" },
  "windows-1253": { 170: "\ufffd" },
  "windows-1255": { 202: "\u05ba" },
};
const OWN_TABLES = ["latin1", "iso-8859-16", "x-user-defined"];

/** Labels of UTF-16 that name no byte order. */
const EITHER_ORDER = ["utf-16", "unicode", "csunicode", "ucs-2", "iso-10646-ucs-2"];

/**
 * The WHATWG name for a label. There are two more names here: "latin1" is true ISO 8859-1, and "utf-16" is
 * little-endian unless it starts with a big-endian mark.
 */
function encodingName(label: string): string {
  const name = typeof label === "string" ? label.trim().toLowerCase() : "";
  if (name === "utf-8" || OWN_TABLES.includes(name)) return name;
  if (EITHER_ORDER.includes(name)) return "utf-16";
  try {
    return new TextDecoder(name).encoding;
  } catch {
    throw new RangeError(
      `${describe(label)} is not a known encoding; use a WHATWG label such as "utf-16le", or an encoding from nomkit/codecs`,
    );
  }
}

const tables = /* @__PURE__ */ new Map<string, Uint16Array>();

/** Whether an encoding has one byte for each character. */
export const isSingleByte = (name: string): boolean => !MULTI_BYTE.test(name);

/** The character for each byte, or `undefined` for an encoding with longer characters. */
export function singleByteTable(name: string): Uint16Array | undefined {
  if (MULTI_BYTE.test(name)) return undefined;
  let table = tables.get(name);
  if (table) return table;
  const decoder = OWN_TABLES.includes(name) || name === "windows-1252" ? undefined : new TextDecoder(name);
  const high = (byte: number): number =>
    decoder ? decoder.decode(Uint8Array.of(byte)).charCodeAt(0) : name === "x-user-defined" ? 0xf700 + byte : byte;
  table = Uint16Array.from({ length: 256 }, (_, byte) => (byte < 128 ? byte : high(byte)));
  for (const [first, run] of Object.entries(CORRECTIONS[name] ?? {})) {
    for (let i = 0; i < run.length; i++) table[Number(first) + i] = run.charCodeAt(i);
  }
  tables.set(name, table);
  return table;
}

/** The standard reads GBK with the decoder of its successor, which Node does not. */
export const decodedAs = (name: string): string => (name === "gbk" ? "gb18030" : name);

/** The decoder for an encoding of several bytes that runtimes read differently, or `undefined` for any other. */
export function prefixDecoder(name: string): PrefixDecoder | undefined {
  return name === "euc-jp" ? decodeEucJp : name === "iso-2022-jp" ? decodeIso2022Jp : doubleByteDecoder(name);
}

function markedUtf16Decoder(): Codec["decode"] {
  const [little, big] = ["utf-16le", "utf-16be"].map(decoderFor);
  return (bytes, start, end) => (bytes[start] === 0xfe && bytes[start + 1] === 0xff ? big : little)(bytes, start, end);
}

function decoderFor(name: string): Codec["decode"] {
  if (name === "utf-8") return decodeUtf8;
  if (name === "utf-16") return markedUtf16Decoder();
  const own = prefixDecoder(name);
  if (own) return wholly(own);
  const table = singleByteTable(name);
  if (!table) {
    const options = { fatal: true, ignoreBOM: true };
    let strict = new TextDecoder(decodedAs(name), options);
    return (bytes, start, end) => {
      const text = decodeWith(strict, bytes, start, end);
      // Some runtimes keep a decoder's state after an error.
      if (text === FAIL) strict = new TextDecoder(decodedAs(name), options);
      return text;
    };
  }
  return (bytes, start, end) => {
    let text = "";
    for (let at = start; at < end; ) {
      const codes: number[] = [];
      for (const stop = Math.min(end, at + 4096); at < stop; at++) codes.push(table[bytes[at]]);
      if (codes.includes(UNMAPPED)) return FAIL;
      text += String.fromCharCode(...codes);
    }
    return text;
  };
}

/** How many zero bytes make a NUL. */
export const nulSize = (encoding: TextEncoding): number =>
  typeof encoding === "string" ? (encoding.startsWith("utf-16") ? 2 : 1) : encoding.unitSize;

export const isCharset = (value: unknown): value is Charset =>
  typeof value === "object" && value !== null && "unitSize" in value;

type TextCodec = Codec & { encoding: TextEncoding };

const codecsByName = /* @__PURE__ */ new Map<string, TextCodec>();

/**
 * The decoder of an encoding that some parser has been built with. The writer asks for it here, so that a bundle holds
 * the decoders only if it can read text.
 */
export const knownDecoder = (name: string): Codec["decode"] => (codecsByName.get(name) as TextCodec).decode;

function textCodec(encoding: TextEncoding, decode: Codec["decode"], fill?: number): TextCodec {
  return { type: "string", label: `valid ${nameOf(encoding)} text`, itemSize: 1, encoding, fill, decode };
}

export function stringCodec(given: string | Encoding | Charset = "utf-8"): TextCodec {
  if (isCharset(given)) {
    // The byte 0 need not be valid in a user's table.
    return textCodec(given, wholly(given.decode), given.characters && given.encode(given.characters[0])?.[0]);
  }
  // A parser that is built in `flatMap` asks again for each value.
  const name = codecsByName.has(given as string) ? (given as string) : encodingName(given as string);
  if (!codecsByName.has(name)) codecsByName.set(name, textCodec(name, decoderFor(name)));
  return codecsByName.get(name) as TextCodec;
}

function isRunOf(byte: number, bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at] !== byte) return false;
  return true;
}

/** Where padded text ends: at its first NUL, or before the units at the end that hold nothing but another fill. */
export function endOfText(bytes: Uint8Array, start: number, end: number, stride: number, fill: number): number {
  if (fill === 0) {
    for (let at = start; at + stride <= end; at += stride)
      if (bytes[at] === 0 && isRunOf(0, bytes, at + 1, at + stride)) return at;
    // Zeros that are too few for a wide NUL are left for the decoder to refuse.
    return end;
  }
  let stop = end;
  let last = end - ((end - start) % stride || stride);
  for (; last >= start && isRunOf(fill, bytes, last, stop); last -= stride) stop = last;
  return stop;
}

export function paddedCodec(given: string | Encoding | undefined, fill = 0): Codec {
  const codec = stringCodec(given);
  const stride = nulSize(codec.encoding);
  const decode: Codec["decode"] = (bytes, start, end) =>
    codec.decode(bytes, start, endOfText(bytes, start, end, stride, fill));
  return { ...codec, type: "padded", fill, decode };
}
