import { INVALID, TRUNCATED } from "../core/code-points.js";
import { CHARS, type Cursor, FAIL, type Step, type Unit } from "../core/cursor.js";
import type { ChildStep, Kind, Node } from "./node.js";
import { charAt, invalidText, sizeOfChar } from "./support/characters.js";
import { matched } from "./support/matched.js";
import { mayHold, readSize } from "./support/size.js";

/** A set of bytes, or of code points in a text node. */
export interface CharSet {
  readonly label: string;
  readonly has: (code: number) => boolean;
  /** `has` for every byte, or for ASCII in text. A user's function has none, because it must be called. */
  readonly table?: Uint8Array;
  /** Nothing above 127 is in the set, so a scan may stop at such a byte without decoding it. */
  readonly asciiOnly?: boolean;
  /** Everything above 127 is in the set. */
  readonly allBeyondAscii?: boolean;
  /** The member to write when any will do. */
  readonly sample?: number;
}

/** Takes `min` to `max` members of a set, as bytes or as text. */
export interface ScanNode extends Kind<"scan"> {
  readonly text: boolean;
  readonly set: CharSet;
  readonly min: number;
  readonly max: number;
  /** A size that replaces `min` and `max`. */
  readonly size?: Node;
  readonly scan: Scanner;
}

/** Moves past `min` to `max` members of the set. When input runs out, the cursor stays where the scan would go on. */
export type Scanner = (cursor: Cursor, set: CharSet, min: number, max: number) => boolean;

function scanNode(scan: Scanner, text: boolean, set: CharSet, min: number, max: number, size?: Node): ScanNode {
  const [children, input] = [size ? [size] : [], text ? "text" : "bytes"] as const;
  return { kind: "scan", step: scanStep, children, input, textual: text, text, set, min, max, size, scan };
}

export const byteScanNode = (set: CharSet, min: number, max: number): ScanNode =>
  scanNode(scanBytes, false, set, min, max);

export const textScanNode = (set: CharSet, min: number, max: number, size?: Node): ScanNode =>
  scanNode(scanText, true, set, min, max, size);

function scanStep({ text, set, min, max, size, scan }: ScanNode, child: ChildStep, _: Unit, discard: boolean): Step {
  const sizeStep = size && child(size);
  return (cursor) => {
    const least = sizeStep ? readSize(cursor, sizeStep) : min;
    const start = cursor.pos;
    if (least < 0 || (sizeStep && !mayHold(cursor, least))) return FAIL;
    if (!scan(cursor, set, least, sizeStep ? least : max)) return FAIL;
    return discard ? undefined : matched(cursor, start, text);
  };
}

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

const scanBytes: Scanner = (cursor, set, min, max) => {
  const { bytes, pos: start } = cursor;
  const { table, has } = set;
  const stop = Math.min(cursor.end, start + max);
  let pos = start;
  if (table) while (pos < stop && table[bytes[pos]] === 1) pos++;
  else while (pos < stop && has(bytes[pos])) pos++;
  return finish(cursor, set, pos, pos - start, min, pos === cursor.end && pos - start < max);
};

const scanText: Scanner = (cursor, set, min, max) => {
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
    pos += sizeOfChar(cursor, code);
  }
  return finish(cursor, set, pos, count, min, false);
};
