import { CHARS, type Cursor, FAIL, type Step, type Unit } from "../core/cursor.js";
import { type Frame, newFrame } from "../core/refs.js";
import type { Source } from "../core/source.js";
import { type Failure, type Tracker, type Trail, tiesOf } from "../core/tracker.js";
import { type Work, workOf } from "../core/work.js";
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
  /** -1 where more input could follow. */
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

// Entries hold offsets, since a stream changes its buffer. Among bits, positions count from `bitOrigin`.
const placeOf = (cursor: Cursor, pos: number): number => (cursor.unit > CHARS ? pos : cursor.offsetOf(pos));
const bitOriginOf = (cursor: Cursor): number => (cursor.unit > CHARS ? cursor.offsetOf(0) : 0);

/** An answer on partial input stays true however much more arrives, and when the input ends. */
function endsAlike({ regionEnd }: Entry, cursor: Cursor): boolean {
  const { source, partial, end } = cursor;
  if (regionEnd >= 0) return !partial && regionEnd === placeOf(cursor, end);
  return partial || (!source.partial && cursor.offsetOf(end) === source.base + source.end);
}

const standsFor = (entry: Entry, cursor: Cursor): boolean =>
  entry.source === cursor.source &&
  entry.unit === cursor.unit &&
  entry.regionStart === cursor.regionStart &&
  endsAlike(entry, cursor) &&
  entry.bitOrigin === bitOriginOf(cursor) &&
  (!entry.usedRefs || entry.frame === cursor.frame);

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

function pageOf(work: Work, table: object, place: number): (Entry | undefined)[] {
  const index = Math.floor(place / PAGE);
  work.memos ??= new Map();
  let pages = work.memos.get(table);
  if (!pages) {
    pages = new Map();
    work.memos.set(table, pages);
  }
  let page = pages.get(index) as Entry[] | undefined;
  if (!page) {
    page = new Array(PAGE);
    pages.set(index, page);
  }
  return page;
}

/** What is remembered for the cursor's place. If that is a match, the cursor moves past it. */
export function recall(cursor: Cursor, table: object): Entry | undefined {
  const work = workOf(cursor);
  const place = placeOf(cursor, cursor.pos);
  const entry = pageOf(work, table, place)[place % PAGE];
  if (!entry || !standsFor(entry, cursor)) return undefined;
  if (entry.usedRefs) for (let frame = cursor.frame; frame; frame = frame.parent) frame.crossed = true;
  if (entry.value !== FAIL) {
    cursor.pos += entry.length;
    // Nothing was read again, so `maxBacktrack` is not charged for the distance.
    if (work.behindAt >= 0) work.behindAt = cursor.offsetOf(cursor.pos);
  }
  return entry;
}

/** Begins a run that is to be remembered, with a frame that notices refs to the outside. Gives its place. */
export function openEntry(cursor: Cursor): number {
  cursor.frame &&= newFrame([], [], cursor.frame);
  return placeOf(cursor, cursor.pos);
}

/** Ends the run that `openEntry` began at `place`, and remembers it unless it stopped the parse. */
export function closeEntry(cursor: Cursor, table: object, place: number, value: unknown, failure?: Failure): Entry {
  const { source, unit, regionStart, frame: fence } = cursor;
  cursor.frame = fence?.parent;
  const entry: Entry = {
    source,
    unit,
    regionStart,
    regionEnd: cursor.partial ? -1 : placeOf(cursor, cursor.end),
    bitOrigin: bitOriginOf(cursor),
    usedRefs: fence?.crossed === true,
    frame: cursor.frame,
    value,
    length: placeOf(cursor, cursor.pos) - place,
    failure,
    trail: cursor.tracker?.trail,
  };
  if (!cursor.stop) store(workOf(cursor), table, place, entry);
  return entry;
}

function store(work: Work, table: object, place: number, entry: Entry): void {
  const page = pageOf(work, table, place);
  const old = page[place % PAGE];
  page[place % PAGE] = entry;
  if (!work.journal) return;
  const undo = (): void => {
    page[place % PAGE] = old;
  };
  work.journal = { undo, before: work.journal };
}

/** All the steps that share a `table` share what they remember, on either engine. */
export function remembering(table: object, inner: Step): Step {
  return (cursor) => {
    const { tracker } = cursor;
    let entry = recall(cursor, table);
    if (!entry) {
      const outside = tracker?.swap();
      const place = openEntry(cursor);
      const value = inner(cursor);
      entry = closeEntry(cursor, table, place, value, tracker?.swap(outside));
    }
    if (tracker) replay(tracker, entry);
    return entry.value;
  };
}
