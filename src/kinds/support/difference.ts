import { codePointAt, utf8Size } from "../../core/code-points.js";
import { CHARS, type Cursor } from "../../core/cursor.js";
import { hexOf, quote } from "../../core/describe.js";
import type { Finding } from "../../core/tracker.js";

export const MOST_SHOWN = 16;
/** As many bytes as any other error shows. */
const LEAST_SHOWN = 4;

/** The characters that cover the positions from `first` to `last`, or `undefined` if the bytes there are not text. */
function textOf({ unit, text, bytes, end }: Cursor, first: number, last: number): string | undefined {
  let shown = "";
  for (let at = first; at <= last; ) {
    const code = unit === CHARS ? (text.codePointAt(at) as number) : codePointAt(bytes, at, end);
    if (code < 0) return undefined;
    shown += String.fromCodePoint(code);
    at += unit === CHARS ? (code > 0xffff ? 2 : 1) : utf8Size(code);
  }
  return shown;
}

/** For a token at `start` that differs after `matched` positions, the input up to and including that difference. */
export function differenceAt(cursor: Cursor, start: number, matched: number): Finding | undefined {
  const { tracker, unit, bytes, text, end } = cursor;
  if (!tracker || matched <= 0 || unit > CHARS || start >= end) return undefined;
  const last = Math.min(start + matched, end - 1);
  const textual = unit === CHARS || tracker.textual;
  const isInsideChar = (at: number): boolean =>
    unit === CHARS ? text.charCodeAt(at) >> 10 === 0x37 : textual && bytes[at] >> 6 === 2;
  let first = Math.max(start, last + 1 - MOST_SHOWN);
  while (first > start && first < last && isInsideChar(first)) first++;
  const shown = textual ? textOf(cursor, first, last) : undefined;
  const stop = Math.min(Math.max(start + LEAST_SHOWN, last + 1), end);
  const found = shown === undefined ? `<${hexOf(bytes.subarray(first, stop))}>` : quote(shown);
  return { matched, found: first > start ? `...${found}` : found };
}
