import { type Cursor, FAIL } from "../../core/cursor.js";
import { ParseError } from "../../core/error.js";
import { type Location, locate } from "../../core/location.js";
import { type Failure, Tracker, tiesOf } from "../../core/tracker.js";
import { workOf } from "../../core/work.js";
import { below, isRecoverable, type RecoverNode } from "../../kinds/recover.js";
import { interpretTracked } from "../../kinds/support/interpret.js";
import type { Pages } from "./pages.js";
import type { FileRun, FileTask } from "./run.js";

/** An error keeps no more than this on each side of its offset. */
const EXCERPT_REACH = 200;
const LANDMARK_DISTANCE = 2 ** 16;

/** Places whose lines have been counted, so that many errors in one file do not each count from its start. */
const counted = new WeakMap<Pages, { landmarks: Location[]; last: Location }>();

/** The line and column of an offset, for which all before it must be read once. */
async function locateInFile(pages: Pages, offset: number): Promise<Location> {
  const first = { offset: 0, line: 1, column: 1 };
  const known = counted.get(pages) ?? { landmarks: [first], last: first };
  counted.set(pages, known);
  const { landmarks, last } = known;
  let origin = landmarks[Math.min(landmarks.length - 1, Math.floor(offset / LANDMARK_DISTANCE))];
  if (origin.offset < last.offset && last.offset <= offset) origin = last;
  while (origin.offset < offset) {
    const next = Math.floor(origin.offset / LANDMARK_DISTANCE) + 1;
    const end = Math.min(next * LANDMARK_DISTANCE, offset);
    const window = await pages.load(origin.offset, end);
    origin = locate(Object.assign(window.copy(), { origin, landmarks: [] }), end);
    if (end === next * LANDMARK_DISTANCE) landmarks[next] = origin;
  }
  known.last = origin;
  return origin;
}

/** The same failure, on a source that holds what its error shows. */
export async function withInput(pages: Pages, failure: Failure): Promise<Failure> {
  const size = pages.source.end;
  const start = Math.max(0, failure.offset - EXCERPT_REACH);
  const origin = tiesOf(failure).some(({ textual }) => textual) ? await locateInFile(pages, start) : undefined;
  const window = await pages.load(start, Math.min(size, failure.offset + EXCERPT_REACH));
  return { ...failure, source: Object.assign(window.copy(), { end: size - window.base, origin, landmarks: [] }) };
}

/** Why a node failed at `start`, after a second run under a tracker that gave `value`. */
export function verdictOf(cursor: Cursor, start: number, value: unknown): Failure {
  const tracker = cursor.tracker as Tracker;
  if (value === FAIL) return tracker.verdict(cursor);
  const found = "a file that changes, or a callback that is not pure";
  return tracker.failure(cursor, "the same answer twice", start, { found });
}

/** Runs the inner node once more to learn why it failed. That counts towards no limit. */
function* explain({ inner }: RecoverNode, { cursor }: FileRun, start: number): FileTask<Failure> {
  const { pos, work } = cursor;
  Object.assign(cursor, { pos: start, work: undefined, tracker: new Tracker(interpretTracked) });
  workOf(cursor);
  const failure = verdictOf(cursor, start, yield inner);
  Object.assign(cursor, { pos, work, tracker: undefined, stop: undefined });
  return failure;
}

export function* readRecovering(node: RecoverNode, run: FileRun): FileTask {
  const { cursor } = run;
  const { pos: start, tracker } = cursor;
  const outside = tracker?.swap();
  const value = yield node.inner;
  const inside = tracker?.swap(outside);
  if (value !== FAIL || !isRecoverable(cursor)) {
    tracker?.absorb(inside);
    return value;
  }
  const { stop } = cursor;
  cursor.stop = undefined;
  cursor.pos = start;
  if ((yield node.skip) !== FAIL) {
    const failure = tracker ? below(inside as Failure, tracker.trail) : yield* explain(node, run, start);
    const shown = (yield withInput(run.pages, failure)) as Failure;
    return node.onError(ParseError.of(stop ?? "mismatch", shown, 0, false));
  }
  if (!isRecoverable(cursor)) return FAIL;
  tracker?.swap(outside);
  tracker?.absorb(inside);
  cursor.stop = stop;
  return FAIL;
}
