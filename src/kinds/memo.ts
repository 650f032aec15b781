import { CHARS, type Cursor, FAIL, type Step, type Unit } from "../core/cursor.js";
import { type Frame, newFrame } from "../core/refs.js";
import type { Source } from "../core/source.js";
import { type Failure, type Tracker, type Trail, tiesOf } from "../core/tracker.js";
import type { Node, Wrapper } from "./node.js";

/** Remembers the inner node's result at each offset, for the length of one parse. */
export type MemoNode = Wrapper<"memo">;

export function memoNode(inner: Node): MemoNode {
  return { kind: "memo", step: (node, child) => remembering(node, child(inner)), children: [inner], inner };
}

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
  /** The path under which `failure` was met. */
  readonly trail: Trail;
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
  return {
    source,
    unit,
    regionStart,
    regionEnd,
    bitOrigin,
    usedRefs,
    frame,
    value,
    length,
    failure,
    trail: tracker?.trail,
  };
}

/** Reports a remembered failure under the present path. */
function replay(tracker: Tracker, { failure, trail: then }: Entry): void {
  if (!failure || (tracker.best && tracker.best.rank > failure.rank)) return;
  const moved = (trail: Trail): Trail =>
    trail === then || !trail ? tracker.trail : { name: trail.name, parent: moved(trail.parent) };
  if (then === tracker.trail) tracker.absorb(failure);
  else
    for (const tied of tiesOf(failure))
      tracker.absorb({ ...tied, rank: failure.rank, trail: moved(tied.trail), tie: undefined });
}

/** Entries lie in pages by offset. One map of them all would slow down as it grew, and is capped at 2^24. */
const PAGE = 64;

function pageOf(root: Cursor, table: object, index: number): (Entry | undefined)[] {
  root.memos ??= new Map();
  let pages = root.memos.get(table);
  if (!pages) {
    pages = new Map();
    root.memos.set(table, pages);
  }
  let page = pages.get(index) as Entry[] | undefined;
  if (!page) {
    page = new Array(PAGE);
    pages.set(index, page);
  }
  return page;
}

/** All the steps that share a `table` share what they remember, on either engine. */
export function remembering(table: object, inner: Step): Step {
  return (cursor) => {
    const start = cursor.pos;
    const key = cursor.unit > CHARS ? start : cursor.offsetOf(start);
    const page = pageOf(cursor.root ?? cursor, table, Math.floor(key / PAGE));
    let entry = page[key % PAGE];
    if (!entry || !standsFor(entry, cursor)) {
      entry = record(cursor, inner);
      if (!cursor.stop) page[key % PAGE] = entry;
    } else if (entry.usedRefs) {
      for (let frame = cursor.frame; frame; frame = frame.parent) frame.crossed = true;
    }
    if (cursor.tracker) replay(cursor.tracker, entry);
    if (entry.value !== FAIL) cursor.pos = start + entry.length;
    return entry.value;
  };
}
