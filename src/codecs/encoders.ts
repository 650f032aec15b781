import { singleByteTable, stringCodec } from "./encodings.js";
import { encodeUtf8, hasLoneSurrogate } from "./utf8.js";

const reverseTables = new Map<string, Map<string, number[]>>();

/** The bytes of each character. Runtimes have no encoders but UTF-8, so this asks the decoder about every sequence. */
function reverseTable(encoding: string): Map<string, number[]> {
  let table = reverseTables.get(encoding);
  if (table) return table;
  table = new Map();
  const singles = singleByteTable(encoding);
  const sequences = Array.from({ length: 256 }, (_, byte) => [byte]);
  for (let pair = 0x8140; !singles && pair < 0xff00; pair++)
    if ((pair & 255) >= 0x40) sequences.push([pair >> 8, pair & 255]);
  const { decode } = stringCodec(encoding);
  for (const bytes of sequences) {
    const char = decode(Uint8Array.from(bytes), 0, bytes.length);
    if (typeof char === "string" && !table.has(char)) table.set(char, bytes);
  }
  reverseTables.set(encoding, table);
  return table;
}

function encodeUtf16(text: string, little: boolean): Uint8Array {
  const view = new DataView(new ArrayBuffer(text.length * 2));
  for (let i = 0; i < text.length; i++) view.setUint16(i * 2, text.charCodeAt(i), little);
  return new Uint8Array(view.buffer);
}

function encodeShortAscii(text: string): Uint8Array | undefined {
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) {
    if (text.charCodeAt(i) > 127) return undefined;
    bytes[i] = text.charCodeAt(i);
  }
  return bytes;
}

/** The bytes of a text, or `undefined` if the encoding cannot hold it. */
export function encodeText(text: string, encoding = "utf-8"): Uint8Array | undefined {
  // A call of TextEncoder costs more than a loop over a short string does.
  const ascii = encoding === "utf-8" && text.length <= 64 ? encodeShortAscii(text) : undefined;
  if (ascii) return ascii;
  if (hasLoneSurrogate(text)) return undefined;
  if (encoding === "utf-8") return encodeUtf8(text);
  if (encoding.startsWith("utf-16")) return encodeUtf16(text, encoding === "utf-16le");
  const table = reverseTable(encoding);
  const bytes: number[] = [];
  for (const char of text) {
    const sequence = table.get(char);
    if (!sequence) return undefined;
    bytes.push(...sequence);
  }
  return Uint8Array.from(bytes);
}
