// EUC-JP and ISO-2022-JP. Node accepts sequences that the WHATWG standard refuses, so the runtime is asked only which
// character a cell of the JIS tables holds.

import type { PrefixDecoder } from "./prefix-decoder.js";

const SIDE = 94;
/** The rows of JIS X 0212 from here on are empty. Node has IBM's additions in them. */
const SUPPLEMENT_ROWS = 77;

const cells = /* @__PURE__ */ new Map<number, string>();
let runtime: TextDecoder | undefined;

/** The character in JIS X 0208 or its supplement JIS X 0212, or "" if there is none. Rows and cells count from 0. */
function characterAt(row: number, cell: number, inSupplement = false): string {
  if (!(row >= 0 && row < (inSupplement ? SUPPLEMENT_ROWS : SIDE) && cell >= 0 && cell < SIDE)) return "";
  const key = ((inSupplement ? SIDE : 0) + row) * SIDE + cell;
  let char = cells.get(key);
  if (char === undefined) {
    runtime ??= new TextDecoder("euc-jp");
    char = runtime.decode(Uint8Array.of(...(inSupplement ? [0x8f] : []), 0xa1 + row, 0xa1 + cell));
    if (char.includes("\ufffd")) char = "";
    cells.set(key, char);
  }
  return char;
}

const halfWidthKatakana = (index: number): string =>
  index >= 0 && index < 63 ? String.fromCharCode(0xff61 + index) : "";

export const decodeEucJp: PrefixDecoder = (bytes, start, end) => {
  let text = "";
  let at = start;
  while (at < end) {
    const lead = bytes[at];
    const size = lead < 0x80 ? 1 : lead === 0x8f ? 3 : 2;
    if (at + size > end) break;
    let char: string;
    if (size === 1) char = String.fromCharCode(lead);
    else if (lead === 0x8e) char = halfWidthKatakana(bytes[at + 1] - 0xa1);
    else char = characterAt(bytes[at + size - 2] - 0xa1, bytes[at + size - 1] - 0xa1, size === 3);
    if (!char) break;
    text += char;
    at += size;
  }
  return { text, stop: at };
};

export type JisMode = "ascii" | "roman" | "katakana" | "kanji";

/** The bytes that switch ISO-2022-JP to each mode. */
export const ESCAPES: Readonly<Record<JisMode, readonly number[]>> = {
  ascii: [0x1b, 0x28, 0x42],
  roman: [0x1b, 0x28, 0x4a],
  katakana: [0x1b, 0x28, 0x49],
  kanji: [0x1b, 0x24, 0x42],
};

function modeAfter(second: number, third: number): JisMode | undefined {
  // The 1978 edition of JIS X 0208 has an escape of its own.
  if (second === 0x24 && third === 0x40) return "kanji";
  return (Object.keys(ESCAPES) as JisMode[]).find((mode) => ESCAPES[mode][1] === second && ESCAPES[mode][2] === third);
}

function characterIn(mode: JisMode, byte: number, next: number): string {
  if (mode === "kanji") return characterAt(byte - 0x21, next - 0x21);
  if (mode === "katakana") return halfWidthKatakana(byte - 0x21);
  if (mode === "roman" && (byte === 0x5c || byte === 0x7e)) return byte === 0x5c ? "¥" : "‾";
  return byte < 0x80 && byte !== 0x0e && byte !== 0x0f ? String.fromCharCode(byte) : "";
}

export const decodeIso2022Jp: PrefixDecoder = (bytes, start, end) => {
  let text = "";
  let at = start;
  let mode: JisMode = "ascii";
  let afterEscape = -1;
  while (at < end) {
    if (bytes[at] === 0x1b) {
      // The standard refuses two escapes in a row, which could hide a word from a filter.
      const next = at + 3 > end || at === afterEscape ? undefined : modeAfter(bytes[at + 1], bytes[at + 2]);
      if (!next) break;
      mode = next;
      at += 3;
      afterEscape = at;
    } else {
      const size = mode === "kanji" ? 2 : 1;
      const char = at + size > end ? "" : characterIn(mode, bytes[at], bytes[at + 1]);
      if (!char) break;
      text += char;
      at += size;
    }
  }
  return { text, stop: at };
};
