// An observer runs the interpreter's own steps, with steps of its own around those of chosen nodes.
import { type Cursor, FAIL, type Step } from "../core/cursor.js";
import { type MemoNode, remembering } from "../kinds/memo.js";
import type { Node } from "../kinds/node.js";
import type { StepFor } from "../kinds/support/interpret.js";
import type { Recorder } from "./recorder.js";

/** One observer's steps for each node, by unit. */
export type StepCache = WeakMap<Node, Step[]>;

/** Calls `build` once for each node and unit. */
export const cachedIn =
  (steps: StepCache, build: StepFor): StepFor =>
  (node, unit) => {
    const known = steps.get(node) ?? [];
    steps.set(node, known);
    known[unit] ??= build(node, unit);
    return known[unit];
  };

/** The recorder of a cursor that an observer runs. */
export const recorderOf = (cursor: Cursor): Recorder<unknown> => cursor.tracker as Recorder<unknown>;

/** Takes back what a step has logged if it fails, or `always`. */
export const undoing =
  (step: Step, always = false): Step =>
  (cursor) => {
    const recorder = recorderOf(cursor);
    const { log } = recorder;
    const value = step(cursor);
    if (always || value === FAIL) recorder.log = log;
    return value;
  };

/** The step of a `memo`. It remembers what `inner` logged along with the value, so that a hit can log it again. */
export function memoStep(node: MemoNode, inner: Step): Step {
  const remembered = remembering(node, (cursor) => {
    const recorder = recorderOf(cursor);
    const opened = recorder.open(cursor);
    const value = recorder.end(cursor, opened, inner(cursor));
    if (value === FAIL) return FAIL;
    const entry = recorder.log?.entry;
    recorder.log = opened.before;
    return [value, entry];
  });
  return (cursor) => {
    const result = remembered(cursor);
    if (result === FAIL) return FAIL;
    const [value, entry] = result as unknown[];
    recorderOf(cursor).add(entry);
    return value;
  };
}
