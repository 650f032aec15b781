import { FAIL, type Step } from "../core/cursor.js";
import type { ChildStep, Node, Wrapper } from "./node.js";

/** Turns a mismatch of the inner node into a failure that does not backtrack. */
export type CutNode = Wrapper<"cut">;

export function cutNode(inner: Node): CutNode {
  return { kind: "cut", step: cutStep, children: [inner], inner };
}

function cutStep(node: CutNode, child: ChildStep): Step {
  const inner = child(node.inner);
  return (cursor) => {
    const value = inner(cursor);
    if (value === FAIL) cursor.stop ??= "cut";
    return value;
  };
}
