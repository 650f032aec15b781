import type { Cursor } from "./cursor.js";
import type { Failure } from "./tracker.js";

/** Records that are read one after another, by `iterate` or a stream. */
export interface Series {
  /** The offset of the present record. */
  start: number;
  /** What earlier records have spent beyond what their own length paid for. */
  debt: number;
  /** The stretch of input that those records have looked at, where it lies outside the present one. */
  from: number;
  reach: number;
}

/** A way to take back one change, newest first. */
export interface Journal {
  readonly undo: () => void;
  readonly before?: Journal;
}

/** The positions that a pointer's target took, and the region that its offset counts from. */
export interface Visit {
  readonly from: number;
  readonly to: number;
  readonly fromEnd: boolean;
  readonly regionStart: number;
  readonly regionEnd: number;
}

/** What one parse or one record has done so far, as the limits count it. Every cursor inside it shares this. */
export interface Work {
  /** Bytes read through pointers, plus empty items. */
  spent: number;
  failedPointers: number;
  /** Input that was read again, as seen where recursions begin and end. */
  repeated: number;
  /** The highest offset where a recursion was seen to begin or end. */
  furthest: number;
  /** The latest such offset, while the parse has not got past `furthest`. Otherwise -1. */
  behindAt: number;
  /** The stretch of input that sizes the limits. A record's grows as it is read, so chunks have no say in it. */
  from: number;
  reach: number;
  /** The run is in data that `mapParser` made, whose offsets say nothing about the input. */
  isElsewhere: boolean;
  memos: Map<object, Map<number, unknown>> | undefined;
  /** Kept only in a stream, which withdraws a try that runs out of input. */
  journal: Journal | undefined;
  /** For each depth, the offset of the recursion that ran out of input. */
  unfinished: number[] | undefined;
  /** Kept only by `rewrite`. */
  visits?: Visit[];
  /** Set once `maxBacktrack` has stopped the run. */
  refusal: Failure | undefined;
}

/** Most short parses count nothing, so the counts are made on first use. */
export function workOf(cursor: Cursor): Work {
  const { series } = cursor;
  cursor.work ??= {
    spent: series?.debt ?? 0,
    failedPointers: 0,
    repeated: 0,
    furthest: -1,
    behindAt: -1,
    from: series?.from ?? 0,
    reach: series?.reach ?? cursor.source.end,
    isElsewhere: false,
    memos: undefined,
    journal: undefined,
    unfinished: undefined,
    refusal: undefined,
  };
  return cursor.work;
}

/** Widens a record's stretch of input to where the cursor is. */
export function noteReach(cursor: Cursor, work: Work): void {
  if (cursor.series && !work.isElsewhere) work.reach = Math.max(work.reach, work.furthest, cursor.offsetOf(cursor.pos));
}

/** The length that `maxAmplification` and `maxBacktrack` are multiples of. */
export function scaleOf(cursor: Cursor, work: Work): number {
  noteReach(cursor, work);
  return Math.max(work.reach - work.from, work.isElsewhere ? cursor.source.end : 0) + 1024;
}

export const howToRaise = (limit: string): string => `raise it with slice(input, { ${limit} }) or a stream's options`;

export const seriesAt = (start: number): Series => ({ start, debt: 0, from: start, reach: start });

/**
 * Moves a series on to the record at `start`. `work` is what the record before it did. Unused allowance is not saved up,
 * but a debt is kept, so that many records cannot each read the same distant bytes.
 */
export function advanceSeries(series: Series, start: number, work: Work | undefined, maxAmplification: number): void {
  if (work !== undefined && work.spent > series.debt) {
    series.debt = work.spent;
    series.from = work.from;
    series.reach = work.reach;
  }
  if (series.debt > 0) series.debt = Math.max(0, series.debt - maxAmplification * (start - series.start + 1024));
  if (series.from === series.start) series.from = start;
  series.start = start;
}
