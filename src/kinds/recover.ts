import { type Cursor, FAIL, type Step } from "../core/cursor.js";
import { ParseError } from "../core/error.js";
import type { Failure, Tracker } from "../core/tracker.js";
import type { ChildStep, Node, Wrapper } from "./node.js";

/** Where the inner node gives a mismatch or a cut, runs `skip` from the same place and gives `onError` of the error. */
export interface RecoverNode extends Wrapper<"recover"> {
  readonly skip: Node;
  readonly onError: (error: ParseError) => unknown;
  /** Runs a node that has failed once more from a cursor, to learn why. */
  readonly explain: (node: Node, cursor: Cursor) => Failure;
}

export function recoverNode(inner: Node, parts: Pick<RecoverNode, "skip" | "onError" | "explain">): RecoverNode {
  return { kind: "recover", step: recoverStep, children: [inner, parts.skip], inner, ...parts };
}

export const isRecoverable = ({ stop }: Cursor): boolean => stop === undefined || stop === "cut";

/** The error of the inner node, which has failed at `start` in a run that kept no details. */
export function errorAt(node: RecoverNode, cursor: Cursor, start: number, kind: "mismatch" | "cut"): ParseError {
  // The second run counts towards no limit, and must not meet what `memo` kept without its failures.
  const again = cursor.fork(start);
  again.depth = cursor.depth;
  const failure = node.explain(node.inner, again);
  const source = failure.source.located?.() ?? failure.source;
  return ParseError.of(kind, { ...failure, source }, 0, false);
}

/** In a run that keeps details there is no second run, or nested recoveries would each double the work. */
function runTracked(node: RecoverNode, cursor: Cursor, tracker: Tracker, inner: Step, skip: Step): unknown {
  const { pos: start } = cursor;
  const { trail } = tracker;
  const outside = tracker.swap();
  // What was read before has no say in whether the error gets a line, as in the run that `errorAt` makes.
  tracker.textual = false;
  const value = inner(cursor);
  const failure = tracker.swap(outside);
  if (value !== FAIL || !isRecoverable(cursor)) {
    tracker.absorb(failure);
    return value;
  }
  const { stop } = cursor;
  cursor.stop = undefined;
  cursor.pos = start;
  if (skip(cursor) !== FAIL)
    return node.onError(ParseError.of(stop ?? "mismatch", below(failure as Failure, trail), 0, false));
  if (!isRecoverable(cursor)) return FAIL;
  tracker.swap(outside);
  tracker.absorb(failure);
  cursor.stop = stop;
  return FAIL;
}

/** A failure with paths that start below `root`, as they do in a run that has not kept track of the way there. */
export function below(failure: Failure, root: Tracker["trail"]): Failure {
  const moved = (trail: Tracker["trail"]): Tracker["trail"] =>
    trail === root || !trail ? undefined : { name: trail.name, parent: moved(trail.parent) };
  return { ...failure, trail: moved(failure.trail), tie: failure.tie && below(failure.tie, root) };
}

function recoverStep(node: RecoverNode, child: ChildStep): Step {
  const [inner, skip] = [child(node.inner), child(node.skip, true)];
  return (cursor) => {
    const { pos: start, tracker } = cursor;
    if (tracker) return runTracked(node, cursor, tracker, inner, skip);
    const value = inner(cursor);
    if (value !== FAIL || !isRecoverable(cursor)) return value;
    const stop = cursor.stop as "cut" | undefined;
    cursor.stop = undefined;
    cursor.pos = start;
    if (skip(cursor) !== FAIL) return node.onError(errorAt(node, cursor, start, stop ?? "mismatch"));
    if (isRecoverable(cursor)) cursor.stop = stop;
    return FAIL;
  };
}
