import { evaluate, type Frame, newFrame } from "../core/refs.js";
import type { Node } from "../kinds/node.js";
import type { StateItemNode } from "../kinds/state-item.js";
import { Runner } from "./engines.js";

const innerRunners = /* @__PURE__ */ new WeakMap<Node, Runner>();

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
    if (!innerRunners.has(node)) innerRunners.set(node, new Runner(node.inner));
    this.runner = innerRunners.get(node) as Runner;
    this.frame = newFrame([node.scope], [evaluate(node.start.expr, frame)], frame);
    this.#stateful = node;
  }

  accept(record: unknown): void {
    if (!this.#stateful) return;
    const { scopes, values, parent } = this.frame as Frame;
    this.frame = newFrame(scopes, [this.#stateful.next(values[0], record)], parent);
  }
}
