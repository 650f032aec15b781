import { type Cursor, FAIL, type Step } from "../../core/cursor.js";
import type { Node } from "../../kinds/node.js";
import type { FileRun, FileTask } from "./run.js";
import { MISSED, restore, type State, stateOf } from "./windows.js";

interface Attempt {
  /** What the nodes that ran as tasks gave and left behind, by the order in which the step called them. */
  readonly outcomes: { value: unknown; state: State }[];
  calls: number;
  waitsFor: { node: Node; call: number; state: State } | undefined;
}

/**
 * Makes a task of the interpreter's own step, for a kind that reads no bytes itself and runs only a few nodes. When one
 * of those must wait, the step is abandoned. It starts again once that node has run, and is handed its outcome.
 */
export class Replays {
  #attempt: Attempt | undefined;
  readonly #steps = [0, 1, 2, 3].map(() => new WeakMap<Node, Step>());

  constructor(private readonly run: FileRun) {}

  /** The step that stands for a node inside a step that is replayed. */
  readonly child =
    (node: Node): Step =>
    (cursor) =>
      this.#call(node, cursor);

  #call(node: Node, cursor: Cursor): unknown {
    const attempt = this.#attempt as Attempt;
    const call = attempt.calls++;
    const outcome = attempt.outcomes[call];
    if (outcome) {
      // The step may have made a tracker and counts of its own again, and will look for the outcome in those.
      const { work, tracker } = cursor;
      restore(cursor, { ...outcome.state, cursor: { ...outcome.state.cursor, work, tracker } });
      return outcome.value;
    }
    const value = attempt.waitsFor ? MISSED : this.run.tryWhole(node);
    if (value !== MISSED) return value;
    attempt.waitsFor ??= { node, call, state: stateOf(cursor) };
    cursor.stop = "limit";
    return FAIL;
  }

  *ofStep(step: Step): FileTask {
    const { cursor } = this.run;
    const start = stateOf(cursor);
    const outcomes: Attempt["outcomes"] = [];
    for (;;) {
      const attempt: Attempt = { outcomes, calls: 0, waitsFor: undefined };
      this.#attempt = attempt;
      const value = step(cursor);
      if (!attempt.waitsFor) return value;
      const { node, call, state } = attempt.waitsFor;
      restore(cursor, state);
      outcomes[call] = { value: yield node, state: stateOf(cursor) };
      restore(cursor, start);
    }
  }

  ofNode(node: Node): FileTask {
    const { unit } = this.run.cursor;
    const steps = this.#steps[unit];
    if (!steps.has(node)) steps.set(node, this.#build(node));
    return this.ofStep(steps.get(node) as Step);
  }

  #build(node: Node): Step {
    const { unit } = this.run.cursor;
    if (node.kind !== "pointer") return node.step(node as never, this.child, unit, false);
    // A pointer measures a target that failed by building a step for it, so that step too must lead here.
    const target = this.child(node.inner);
    const inner = { ...node.inner, built: undefined, textual: undefined, step: () => target } as Node;
    return node.step({ ...node, inner }, (child) => (child === inner ? target : this.child(child)), unit, false);
  }
}
