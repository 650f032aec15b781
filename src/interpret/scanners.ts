import { codePointAt, INVALID, TRUNCATED, utf8Size } from "../core/code-points.js";
import { CHARS, type Cursor, FAIL, type Step } from "../core/cursor.js";
import type { CharSet, Scanner, UntilNode } from "../core/nodes.js";

/** Ends a scan that found `count` members and stopped at `pos`. `ranOut` means that it would have looked further. */
function finish(cursor: Cursor, set: CharSet, pos: number, count: number, min: number, ranOut: boolean): boolean {
  const start = cursor.pos;
  cursor.pos = pos;
  if (count >= min && !(ranOut && cursor.partial)) return true;
  const expected = min > 1 ? `${min} ${set.label === "a character" ? "characters" : `of ${set.label}`}` : set.label;
  if (ranOut) cursor.short(expected, 1, start);
  else cursor.mismatch(expected, start);
  return false;
}

export const scanBytes: Scanner = (cursor, set, min, max) => {
  const { bytes, pos: start } = cursor;
  const { table, has } = set;
  const stop = Math.min(cursor.end, start + max);
  let pos = start;
  if (table) while (pos < stop && table[bytes[pos]] === 1) pos++;
  else while (pos < stop && has(bytes[pos])) pos++;
  return finish(cursor, set, pos, pos - start, min, pos === cursor.end && pos - start < max);
};

/** The code point at a position below the end, or `INVALID`, or `TRUNCATED` if its rest may yet arrive. */
function charAt(cursor: Cursor, pos: number): number {
  const { end, partial } = cursor;
  if (cursor.unit !== CHARS) {
    const code = codePointAt(cursor.bytes, pos, end);
    return code === TRUNCATED && !partial ? INVALID : code;
  }
  if (pos + 1 < end) return cursor.text.codePointAt(pos) as number;
  const code = cursor.text.charCodeAt(pos);
  return partial && code >> 10 === 0x36 ? TRUNCATED : code;
}

const sizeOf = (cursor: Cursor, code: number): number =>
  cursor.unit === CHARS ? (code > 0xffff ? 2 : 1) : utf8Size(code);

function invalidText(cursor: Cursor, pos: number): false {
  cursor.mismatch("valid utf-8 text", pos);
  return false;
}

export const scanText: Scanner = (cursor, set, min, max) => {
  const { bytes, text, end } = cursor;
  const { table, has } = set;
  const inString = cursor.unit === CHARS;
  let { pos } = cursor;
  let count = 0;
  for (; count < max; count++) {
    if (pos >= end) return finish(cursor, set, pos, count, min, true);
    const first = inString ? text.charCodeAt(pos) : bytes[pos];
    if (first < 0x80) {
      if (table ? table[first] === 0 : !has(first)) break;
      pos++;
      continue;
    }
    if (set.asciiOnly) break;
    const code = charAt(cursor, pos);
    if (code === TRUNCATED) return finish(cursor, set, pos, count, min, true);
    if (code === INVALID) return invalidText(cursor, pos);
    if (!has(code)) break;
    pos += sizeOf(cursor, code);
  }
  return finish(cursor, set, pos, count, min, false);
};

/** The next position below `stop` where a literal end could begin. Other ends must be tried everywhere. */
function candidate(cursor: Cursor, { end, stride, text }: UntilNode, from: number, stop: number): number {
  if (end.kind !== "literal" || end.bytes.length === 0) return from;
  let pos = from;
  if (cursor.unit === CHARS) {
    const first = (end.text as string).charCodeAt(0);
    while (pos < stop && cursor.text.charCodeAt(pos) !== first) pos++;
    return pos;
  }
  const { bytes } = cursor;
  const first = end.bytes[0];
  while (pos + stride <= stop && bytes[pos] !== first && !(text && bytes[pos] >= 0x80)) pos += stride;
  return pos;
}

export function searchUntil(cursor: Cursor, node: UntilNode, end: Step): boolean {
  const { pos: start, tracker } = cursor;
  const before = tracker?.best;
  const stop = Math.min(cursor.end, start + node.max);
  let pos = start;
  let found = false;
  let code = 0;
  while (pos - start <= node.max && pos <= cursor.end) {
    pos = candidate(cursor, node, pos, stop);
    cursor.pos = pos;
    found = end(cursor) !== FAIL;
    if (found || cursor.stop || pos === cursor.end) break;
    code = node.text ? charAt(cursor, pos) : 0;
    if (code < 0) break;
    pos += node.text ? sizeOf(cursor, code) : node.stride;
  }
  if (cursor.stop === "cut" || cursor.stop === "limit") return false;
  // The places where the end did not match are no mistakes.
  if (tracker) Object.assign(tracker, { best: before, textual: node.text });
  // Half of a wide character is looked at again, so that a search that goes on stays in step.
  cursor.pos = pos > cursor.end ? pos - node.stride : pos;
  if (found && (pos > start || !node.nonEmpty)) return true;
  if (code === INVALID) return invalidText(cursor, pos);
  if (found) cursor.mismatch(`something before ${node.label}`, start);
  else if (pos - start > node.max)
    cursor.mismatch(`${node.label} within ${cursor.amount(node.max + node.stride)}`, start);
  else if (cursor.partial) cursor.short(node.label, cursor.stop ? cursor.needed : 1, start);
  else cursor.mismatch(node.label, start, { found: "none before the end" });
  return false;
}
