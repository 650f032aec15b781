import { FAIL, type Step } from "../core/cursor.js";
import type { ChildStep, Node, Wrapper } from "./node.js";

/** Refuses a match of the inner node that consumes nothing. */
export interface ProgressNode extends Wrapper<"progress"> {
  readonly label: string;
}

export function progressNode(inner: Node, label: string): ProgressNode {
  return { kind: "progress", step: progressStep, children: [inner], inner, label };
}

function progressStep(node: ProgressNode, child: ChildStep): Step {
  const inner = child(node.inner);
  return (cursor) => {
    const start = cursor.pos;
    const value = inner(cursor);
    return value !== FAIL && cursor.pos === start ? cursor.mismatch(node.label) : value;
  };
}
