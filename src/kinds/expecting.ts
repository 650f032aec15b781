import { FAIL, type Step } from "../core/cursor.js";
import type { ChildStep, Node, Wrapper } from "./node.js";

/** Reports any mismatch inside the inner node as `label`, where that node began. */
export interface ExpectingNode extends Wrapper<"expecting"> {
  readonly label: string;
}

export function expectingNode(inner: Node, label: string): ExpectingNode {
  return { kind: "expecting", step: expectingStep, children: [inner], inner, label };
}

function expectingStep(node: ExpectingNode, child: ChildStep): Step {
  const inner = child(node.inner);
  return (cursor) => {
    const { pos: start, tracker } = cursor;
    const before = tracker?.best;
    const value = inner(cursor);
    if (!tracker || cursor.stop) return value;
    tracker.best = before;
    return value === FAIL ? cursor.mismatch(node.label, start) : value;
  };
}
