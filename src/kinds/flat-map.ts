import { FAIL, type Step } from "../core/cursor.js";
import type { ChildStep, Node, Runnable, Wrapper } from "./node.js";
import { nest } from "./support/nesting.js";

/** Runs the grammar that `next` gives for the inner value. */
export interface FlatMapNode extends Wrapper<"flatMap"> {
  readonly next: (value: unknown) => Runnable;
}

export function flatMapNode(inner: Node, next: FlatMapNode["next"]): FlatMapNode {
  return { kind: "flatMap", step: flatMapStep, children: [inner], inner, next };
}

function flatMapStep({ inner, next }: FlatMapNode, child: ChildStep): Step {
  const first = child(inner);
  return (cursor) => {
    const value = first(cursor);
    if (value === FAIL) return FAIL;
    const { unit, tracker } = cursor;
    const runnable = next(value);
    return nest(cursor, tracker ? tracker.stepFor(runnable.node, unit) : runnable.step(unit, 0));
  };
}
