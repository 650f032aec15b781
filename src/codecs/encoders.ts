import type { TextEncoding } from "./encoding.js";
import { isSingleByte } from "./encodings.js";
import { ESCAPES, type JisMode } from "./jis.js";
import { sequenceOf } from "./sequences.js";
import { encodeUtf8, hasLoneSurrogate } from "./utf8.js";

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

/** The mode in which ISO-2022-JP writes a character, and its bytes there: those of EUC-JP less the top bit. */
function inJisMode(char: string, current: JisMode): [JisMode, number[]] | undefined {
  if (char === "¥" || char === "‾") return ["roman", [char === "¥" ? 0x5c : 0x7e]];
  const [first, second, third] = sequenceOf(char, "euc-jp") ?? [];
  if (first === undefined || third !== undefined || "\x0e\x0f\x1b".includes(char)) return undefined;
  if (first < 0x80) return [current === "roman" && !"\\~".includes(char) ? "roman" : "ascii", [first]];
  return first === 0x8e ? ["katakana", [second - 0x80]] : ["kanji", [first - 0x80, second - 0x80]];
}

function encodeIso2022Jp(text: string): Uint8Array | undefined {
  const bytes: number[] = [];
  let current: JisMode = "ascii";
  for (const char of text) {
    const found = inJisMode(char, current);
    if (!found) return undefined;
    if (found[0] !== current) bytes.push(...ESCAPES[found[0]]);
    current = found[0];
    bytes.push(...found[1]);
  }
  if (current !== "ascii") bytes.push(...ESCAPES.ascii);
  return Uint8Array.from(bytes);
}

/** Whether an encoding writes each ASCII character as that byte, whatever stands around it. */
export const keepsAscii = (encoding: TextEncoding): boolean =>
  encoding === "utf-8" || (typeof encoding === "string" && isSingleByte(encoding));

/** The bytes of a text, or `undefined` if the encoding has none that read back as that text. */
export function encodeText(text: string, encoding: TextEncoding = "utf-8"): Uint8Array | undefined {
  // A call of TextEncoder costs more than a loop over a short string does.
  const ascii = text.length <= 64 && keepsAscii(encoding) ? encodeShortAscii(text) : undefined;
  if (ascii) return ascii;
  if (hasLoneSurrogate(text)) return undefined;
  if (typeof encoding !== "string") return encoding.encode(text);
  if (encoding === "utf-8") return encodeUtf8(text);
  // A leading U+FFFE would be read as a big-endian mark.
  if (encoding === "utf-16" && text.startsWith("\ufffe")) return undefined;
  if (encoding.startsWith("utf-16")) return encodeUtf16(text, encoding !== "utf-16be");
  if (encoding === "iso-2022-jp") return encodeIso2022Jp(text);
  const bytes: number[] = [];
  for (const char of text) {
    const sequence = sequenceOf(char, encoding);
    if (!sequence) return undefined;
    bytes.push(...sequence);
  }
  return Uint8Array.from(bytes);
}
