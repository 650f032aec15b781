import { FAIL, type Step } from "../core/cursor.js";
import type { ChildStep, Node, Wrapper } from "./node.js";

/** Turns "incomplete" from the inner node into a mismatch. */
export type CompleteNode = Wrapper<"complete">;

export function completeNode(inner: Node): CompleteNode {
  return { kind: "complete", step: completeStep, children: [inner], inner };
}

function completeStep(node: CompleteNode, child: ChildStep): Step {
  const inner = child(node.inner);
  return (cursor) => {
    const value = inner(cursor);
    if (value === FAIL && cursor.stop === "incomplete") {
      cursor.stop = undefined;
      cursor.tracker?.absorb(cursor.tracker.fatal);
    }
    return value;
  };
}
