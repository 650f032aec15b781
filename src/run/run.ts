import { active } from "../core/active.js";
import { type Cursor, FAIL } from "../core/cursor.js";
import { defer } from "../core/deferred.js";
import type { ParseError } from "../core/error.js";
import { Slice } from "../core/slice.js";
import { Tracker } from "../core/tracker.js";
import { interpretTracked } from "../kinds/support/interpret.js";
import type { Ending } from "./endings.js";
import type { Runner } from "./engines.js";
import { checkEnding, errorOf, execute, runTracked } from "./execute.js";

/** The error of the last `run` that gave `FAIL`. It saves every successful run a wrapper around its value. */
let lastError: ParseError | undefined;

export function takeError(): ParseError {
  const error = lastError as ParseError;
  lastError = undefined;
  return error;
}

/** Inside a run that explains a failure there is no fast first try, or each level would double the work. */
function runInsideTracked(runner: Runner, cursor: Cursor, ending?: Ending): unknown {
  cursor.tracker ??= new Tracker(interpretTracked);
  const { tracker } = cursor;
  const outside = tracker.swap();
  const value = runTracked(runner.node, cursor, ending);
  const failure = tracker.verdict(cursor);
  const inside = tracker.swap(outside);
  if (value === FAIL) lastError = defer(cursor.stop ?? "mismatch", cursor.needed, () => failure);
  else tracker.absorb(inside);
  return value;
}

/** Runs a grammar from a new cursor on `input`. After `FAIL`, `takeError` says why, with a stack trace if `traced`. */
export function run(runner: Runner, cursor: Cursor, input: unknown, ending?: Ending, traced = true): unknown {
  const host = active.cursor;
  if (host?.source === cursor.source) cursor.join(host);
  if (host?.tracker) return runInsideTracked(runner, cursor, ending);
  const { pos: start, depth, work, frame } = cursor;
  const debt = work?.spent ?? 0;
  const reach = work?.reach ?? 0;
  // A parser called in the middle of a large input may read very little of it.
  const eagerness = host ? 0 : start === 0 || ending?.readsAll ? cursor.end - start + 1 : 1;
  const value = checkEnding(cursor, start, ending, execute(runner.step(cursor.unit, eagerness), cursor));
  if (value !== FAIL) return value;
  const origin = Slice.open(input);
  origin.pos = start;
  origin.depth = depth;
  origin.frame = frame;
  // The second run gets the allowance that the first one had.
  origin.series = work ? { start, debt, from: work.from, reach } : cursor.series;
  lastError = errorOf(runner.node, origin, cursor, ending, traced);
  return FAIL;
}
