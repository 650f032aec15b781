import { active, isStackOverflow } from "../core/active.js";
import { type Cursor, FAIL, type Step } from "../core/cursor.js";
import { defer, settled } from "../core/deferred.js";
import { ParseError } from "../core/error.js";
import { locate } from "../core/location.js";
import { type Failure, Tracker } from "../core/tracker.js";
import type { Node } from "../kinds/node.js";
import { interpretTracked } from "./interpret.js";

/** A stack that overflows with less nesting than this is a callback's own recursion, not the input's. */
const LEAST_DEPTH_OF_OVERFLOW = 8;
let unwoundDepth = 0;

/** Runs a step as the parse in progress. The outermost run turns a stack overflow into a "limit" failure. */
export function execute(step: Step, cursor: Cursor): unknown {
  const host = active.cursor;
  active.cursor = cursor;
  try {
    const value = step(cursor);
    active.cursor = host;
    return value;
  } catch (error) {
    active.cursor = host;
    const overflowed = isStackOverflow(error);
    if (overflowed) unwoundDepth += cursor.root ? 1 : cursor.depth + 1;
    if (host) throw error;
    const depth = unwoundDepth;
    unwoundDepth = 0;
    if (depth < LEAST_DEPTH_OF_OVERFLOW || !overflowed) throw settled(error);
    const expected = "nesting that fits the native stack (lower maxDepth, or give the runtime a larger stack)";
    return cursor.halt("limit", expected, cursor.pos, { found: "more" });
  }
}

/** How a run must end. */
export type Ending = "anywhere" | "at the end" | "further on";

export function checkEnding(cursor: Cursor, start: number, ending: Ending, value: unknown): unknown {
  if (value === FAIL || ending === "anywhere") return value;
  if (ending === "further on") return cursor.pos === start ? cursor.stuck() : value;
  if (cursor.pos < cursor.end) return cursor.mismatch("end of input");
  return cursor.partial ? cursor.short("end of input", 1) : value;
}

/** Runs a grammar under the cursor's tracker. */
export function runTracked(node: Node, cursor: Cursor, ending: Ending): unknown {
  const step = (cursor.tracker as Tracker).stepFor(node, cursor.unit);
  return checkEnding(cursor, cursor.pos, ending, execute(step, cursor));
}

/** Runs a grammar that has failed once more, this time keeping track of why. */
export function explain(node: Node, cursor: Cursor, ending: Ending): Failure {
  const start = cursor.pos;
  const tracker = new Tracker(interpretTracked);
  cursor.tracker = tracker;
  if (runTracked(node, cursor, ending) === FAIL) return tracker.verdict(cursor);
  return tracker.failure(cursor, "the same answer twice", start, { found: "a callback that is not pure" });
}

/** The error for a run that began as `origin` and failed as `failed`. */
export function errorOf(node: Node, origin: Cursor, failed: Cursor, ending: Ending, traced = true): ParseError {
  if (active.cursor) return defer(failed.stop ?? "mismatch", failed.needed, () => explain(node, origin, ending));
  const offset = origin.offsetOf(origin.pos);
  const failure = explain(node, origin, ending);
  const { source } = origin;
  if (failure.textual || typeof source.data === "string") source.landmark = locate(source, offset);
  return ParseError.of(origin.stop ?? "mismatch", failure, origin.needed, traced);
}
