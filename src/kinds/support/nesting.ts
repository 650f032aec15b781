// Every recursion passes through here, on both engines, so this is where `maxDepth` and `maxBacktrack` are kept.
import { type Cursor, FAIL, type Step } from "../../core/cursor.js";
import { Tracker } from "../../core/tracker.js";
import { howToRaise, scaleOf, type Work, workOf } from "../../core/work.js";

/** Without `maxBacktrack`, a short input gets a few seconds of repeated work, and a long one this multiple. */
const LEAST_DEFAULT_REPEATS = 2 ** 25;
const DEFAULT_MULTIPLE = 256;

/** Notes that the parse has come to `offset`, and counts the way there if it has been read before. */
function arrive(work: Work, offset: number): void {
  const { furthest, behindAt } = work;
  const from = behindAt < 0 ? furthest : behindAt;
  if (Math.min(from, offset) < furthest) work.repeated += 1 + Math.max(0, Math.min(offset, furthest) - from);
  work.behindAt = offset > furthest ? -1 : offset;
  if (offset > furthest) work.furthest = offset;
}

/** Whether the limits allow one more level at `offset`. */
function mayDescend(cursor: Cursor, work: Work, offset: number): boolean {
  arrive(work, offset);
  const { maxDepth, maxBacktrack } = cursor.source;
  if (cursor.depth >= maxDepth)
    return cursor.exceed(`at most ${maxDepth} levels of nesting (${howToRaise("maxDepth")})`);
  const scale = scaleOf(cursor, work);
  const most =
    maxBacktrack === undefined ? Math.max(LEAST_DEFAULT_REPEATS, DEFAULT_MULTIPLE * scale) : maxBacktrack * scale;
  if (work.repeated <= most) return true;
  const expected = `less backtracking (put memo around what alternatives share, or ${howToRaise("maxBacktrack")})`;
  work.refusal = new Tracker(undefined as never).failure(cursor, expected, cursor.pos, { found: "more" });
  return cursor.exceed(expected);
}

/** Goes one level deeper. Gives the offset there, or -1 if a limit forbids it. */
export function descend(cursor: Cursor): number {
  const work = cursor.work ?? workOf(cursor);
  const offset = cursor.offsetOf(cursor.pos);
  if (offset > work.furthest && work.behindAt < 0 && cursor.depth < cursor.source.maxDepth) work.furthest = offset;
  else if (!mayDescend(cursor, work, offset)) return -1;
  cursor.depth++;
  return offset;
}

/** Comes back from the level that began at the offset `start`, and passes its value on. */
export function ascend(cursor: Cursor, start: number, value: unknown): unknown {
  const work = cursor.work as Work;
  cursor.depth--;
  if (value !== FAIL) {
    if (work.behindAt >= 0) arrive(work, cursor.offsetOf(cursor.pos));
  } else if (cursor.stop === "incomplete") {
    work.unfinished ??= [];
    work.unfinished[cursor.depth] = start;
  }
  return value;
}

/** Runs a step one level deeper. */
export function nest(cursor: Cursor, step: Step): unknown {
  const start = descend(cursor);
  return start < 0 ? FAIL : ascend(cursor, start, step(cursor));
}
