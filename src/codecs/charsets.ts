// The encodings that no WHATWG label names.
import type { Charset } from "./encoding.js";
import type { PrefixDecoder } from "./prefix-decoder.js";

const INVALID = -1;
/** A call can take only so many arguments. */
const LONGEST_RUN = 4096;

function fixedWidthDecoder(size: number, codeAt: (bytes: Uint8Array, at: number) => number): PrefixDecoder {
  return (bytes, start, end) => {
    let text = "";
    let units: number[] = [];
    let at = start;
    for (; at + size <= end; at += size) {
      const code = codeAt(bytes, at);
      if (code === INVALID) break;
      if (code > 0xffff) units.push(0xd7c0 + (code >> 10), 0xdc00 + (code & 1023));
      else units.push(code);
      if (units.length >= LONGEST_RUN) [text, units] = [text + String.fromCharCode(...units), []];
    }
    return { text: text + String.fromCharCode(...units), stop: at };
  };
}

/** `table` has a character for each byte, and U+FFFD where there is none. */
export function singleByteCharset(name: string, table: readonly string[]): Charset {
  const codes = Int32Array.from(table, (char) => (char === "\ufffd" ? INVALID : (char.codePointAt(0) as number)));
  const byteOf = new Map<string, number>();
  for (const [byte, char] of table.entries()) if (codes[byte] !== INVALID && !byteOf.has(char)) byteOf.set(char, byte);
  const encode: Charset["encode"] = (text) => {
    const bytes = new Uint8Array(text.length);
    let size = 0;
    for (const char of text) {
      const byte = byteOf.get(char);
      if (byte === undefined) return undefined;
      bytes[size++] = byte;
    }
    return size === bytes.length ? bytes : bytes.subarray(0, size);
  };
  const decode = fixedWidthDecoder(1, (bytes, at) => codes[bytes[at]]);
  return { name, unitSize: 1, decode, encode, characters: [...byteOf.keys()] };
}

const isScalar = (code: number): boolean => code >= 0 && code <= 0x10ffff && code >> 11 !== 0x1b;

export function utf32Charset(little: boolean): Charset {
  const decode = fixedWidthDecoder(4, (bytes, at) => {
    const code = little
      ? bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24)
      : bytes[at + 3] | (bytes[at + 2] << 8) | (bytes[at + 1] << 16) | (bytes[at] << 24);
    return isScalar(code) ? code : INVALID;
  });
  const encode: Charset["encode"] = (text) => {
    const view = new DataView(new ArrayBuffer(text.length * 4));
    let size = 0;
    for (const char of text) {
      view.setUint32(size, char.codePointAt(0) as number, little);
      size += 4;
    }
    return new Uint8Array(view.buffer, 0, size);
  };
  return { name: little ? "utf-32le" : "utf-32be", unitSize: 4, decode, encode, inOrder: utf32Charset };
}
