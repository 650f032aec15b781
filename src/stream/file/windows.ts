// The cursor of a file has the file's own offsets and no bytes. A step that reads bytes runs on a window instead.
import { CHARS, Cursor, FAIL, type Step } from "../../core/cursor.js";
import { type Failure, tiesOf } from "../../core/tracker.js";
import type { Work } from "../../core/work.js";
import { Gauge } from "../../kinds/support/gauge.js";
import { execute } from "../../run/execute.js";
import type { Window } from "./pages.js";

/** What a try gives if its answer depends on bytes that it could not see. */
export const MISSED: unique symbol = Symbol("missed");

/** An error shows fewer bytes than this after the one that differs. */
export const SHOWN_AHEAD = 8;

/** The offset after the last byte of the cursor's region. */
export const regionEndOf = ({ unit, bitOrigin, end }: Cursor): number =>
  unit > CHARS ? bitOrigin + Math.ceil(end / 8) : end;

/** Runs a step at the cursor with the window's bytes. If `clips`, the input is partial and ends where they do. */
export function runInWindow(cursor: Cursor, window: Window, step: Step, clips = false): unknown {
  const { unit, tracker } = cursor;
  const inner = new Cursor(window);
  const shift = unit > CHARS ? 0 : window.base;
  inner.unit = unit;
  inner.bitOrigin = unit > CHARS ? cursor.bitOrigin - window.base : 0;
  inner.pos = cursor.pos - shift;
  if (clips) inner.end = unit > CHARS ? (window.end - inner.bitOrigin) * 8 : window.end;
  else inner.end = cursor.end - shift;
  inner.partial = clips;
  inner.regionStart = cursor.regionStart;
  inner.frame = cursor.frame;
  inner.depth = cursor.depth;
  inner.work = cursor.work;
  inner.tracker = tracker;
  if (tracker instanceof Gauge) tracker.source = window;
  const value = execute(step, inner);
  if (tracker instanceof Gauge) tracker.source = cursor.source;
  cursor.pos = inner.pos + shift;
  cursor.stop = inner.stop;
  cursor.needed = inner.needed;
  return value;
}

const showsBeyond = (best: Failure, end: number): boolean =>
  tiesOf(best).some(({ offset, finding }) => offset + (finding?.matched ?? 0) + SHOWN_AHEAD > end);

/**
 * Runs a step that only reads forward on as much as the window holds. An answer on partial input stands, so it is the
 * answer on the file. Without one it gives `MISSED`, and leaves no trace.
 */
export function tryInWindow(cursor: Cursor, window: Window, step: Step): unknown {
  const end = window.base + window.end;
  if (regionEndOf(cursor) <= end) return runInWindow(cursor, window, step);
  const { pos, tracker } = cursor;
  const work = cursor.work as Work;
  const { spent, repeated, furthest, behindAt } = work;
  const tracked = tracker && { ...tracker };
  const value = runInWindow(cursor, window, step, true);
  const ranOut = value === FAIL && cursor.stop === "incomplete";
  const isCutShort =
    tracker !== undefined &&
    cursor.stop !== "limit" &&
    (tracker.fatal !== tracked?.fatal ||
      (tracker.best !== undefined && tracker.best !== tracked?.best && showsBeyond(tracker.best, end)));
  if (!ranOut && !isCutShort) return value;
  cursor.pos = pos;
  cursor.stop = undefined;
  Object.assign(work, { spent, repeated, furthest, behindAt });
  if (tracker) Object.assign(tracker, tracked);
  return MISSED;
}

/** All that a step can change. */
export interface State {
  readonly cursor: Partial<Cursor>;
  readonly work: object;
  readonly tracker: object | undefined;
}

export function stateOf(from: Cursor): State {
  const { pos, end, unit, regionStart, bitOrigin, frame, depth, stop, needed, work, tracker } = from;
  const cursor = { pos, end, unit, regionStart, bitOrigin, frame, depth, stop, needed, work, tracker };
  return { cursor, work: { ...work }, tracker: tracker && { ...tracker } };
}

export function restore(cursor: Cursor, state: State): void {
  Object.assign(cursor, state.cursor);
  Object.assign(cursor.work as Work, state.work);
  if (cursor.tracker) Object.assign(cursor.tracker, state.tracker);
}
