import { FAIL, type Step } from "../core/cursor.js";
import type { ChildStep, Node, Wrapper } from "./node.js";

/** Matches, and consumes nothing, only where the inner node mismatches. */
export interface NotNode extends Wrapper<"not"> {
  readonly label: string;
}

export function notNode(inner: Node, label = "something else"): NotNode {
  return { kind: "not", step: notStep, children: [inner], inner, label };
}

function notStep(node: NotNode, child: ChildStep): Step {
  const inner = child(node.inner);
  return (cursor) => {
    const { pos: start, tracker } = cursor;
    const before = tracker?.best;
    const value = inner(cursor);
    if (cursor.stop) return FAIL;
    tracker?.swap(before);
    cursor.pos = start;
    return value === FAIL ? undefined : cursor.mismatch(node.label);
  };
}
