import { evaluate, type Frame, newFrame } from "../core/refs.js";
import type { StateItemNode } from "../kinds/state-item.js";
import type { Runner } from "./engines.js";
import { runnerOfPart } from "./parts.js";

/**
 * The parser of the records that `iterate` or a stream reads, with its state if it is stateful. The state moves on only
 * once a record is accepted, since a stream may still refuse one that has matched.
 */
export class Items {
  readonly runner: Runner;
  /** The frame in which the next record is read. */
  frame: Frame | undefined;
  readonly #stateful: StateItemNode | undefined;

  constructor(runner: Runner, frame?: Frame) {
    this.runner = runner;
    this.frame = frame;
    const { node } = this.runner;
    if (node.kind !== "stateItem") return;
    this.runner = runnerOfPart(node.inner);
    this.frame = newFrame([node.scope], [evaluate(node.start.expr, frame)], frame);
    this.#stateful = node;
  }

  accept(record: unknown): void {
    if (!this.#stateful) return;
    const { scopes, values, parent } = this.frame as Frame;
    this.frame = newFrame(scopes, [this.#stateful.next(values[0], record)], parent);
  }
}
