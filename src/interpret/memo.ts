import { CHARS, type Cursor, FAIL, type Step, type Unit } from "../core/cursor.js";
import { type Frame, newFrame } from "../core/refs.js";
import type { Source } from "../core/source.js";
import type { Failure } from "../core/tracker.js";

interface Entry {
  readonly source: Source;
  readonly unit: Unit;
  readonly regionStart: number;
  readonly regionEnd: number;
  readonly bitOrigin: number;
  /** Whether the run read refs from outside. If so, it stands only under the same `frame`. */
  readonly usedRefs: boolean;
  readonly frame: Frame | undefined;
  readonly value: unknown;
  readonly length: number;
  readonly failure: Failure | undefined;
}

// An answer on partial input stays true however much more arrives.
const regionEndOf = (cursor: Cursor): number => (cursor.partial ? -1 : cursor.source.base + cursor.end);

const standsFor = (entry: Entry, cursor: Cursor): boolean =>
  entry.source === cursor.source &&
  entry.unit === cursor.unit &&
  entry.regionStart === cursor.regionStart &&
  entry.regionEnd === regionEndOf(cursor) &&
  entry.bitOrigin === cursor.bitOrigin &&
  (!entry.usedRefs || entry.frame === cursor.frame);

function record(cursor: Cursor, inner: Step): Entry {
  const { source, unit, regionStart, bitOrigin, frame, pos, tracker } = cursor;
  const outside = tracker?.swap();
  const fence = frame && newFrame([], [], frame);
  cursor.frame = fence;
  const value = inner(cursor);
  cursor.frame = frame;
  const failure = tracker?.swap(outside);
  const usedRefs = fence?.crossed === true;
  const length = cursor.pos - pos;
  const regionEnd = regionEndOf(cursor);
  return { source, unit, regionStart, regionEnd, bitOrigin, usedRefs, frame, value, length, failure };
}

/** All the steps that share a `table` share what they remember, on either engine. */
export function memoStep(table: object, inner: Step): Step {
  return (cursor) => {
    const root = cursor.root ?? cursor;
    root.memos ??= new Map();
    let entries = root.memos.get(table) as Map<number, Entry> | undefined;
    if (!entries) {
      entries = new Map();
      root.memos.set(table, entries);
    }
    const start = cursor.pos;
    const key = cursor.unit > CHARS ? start : cursor.offsetOf(start);
    let entry = entries.get(key);
    if (!entry || !standsFor(entry, cursor)) {
      entry = record(cursor, inner);
      if (!cursor.stop) entries.set(key, entry);
    } else if (entry.usedRefs) {
      for (let frame = cursor.frame; frame; frame = frame.parent) frame.crossed = true;
    }
    cursor.tracker?.absorb(entry.failure);
    if (entry.value !== FAIL) cursor.pos = start + entry.length;
    return entry.value;
  };
}
