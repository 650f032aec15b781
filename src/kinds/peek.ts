import { FAIL, type Step } from "../core/cursor.js";
import type { ChildStep, Node, Wrapper } from "./node.js";

/** Gives the inner value and consumes nothing. */
export type PeekNode = Wrapper<"peek">;

export function peekNode(inner: Node): PeekNode {
  return { kind: "peek", step: peekStep, children: [inner], inner };
}

function peekStep(node: PeekNode, child: ChildStep): Step {
  const inner = child(node.inner);
  return (cursor) => {
    const { pos: start, tracker } = cursor;
    const before = tracker?.best;
    const value = inner(cursor);
    if (value === FAIL) return FAIL;
    cursor.pos = start;
    // What it tried beyond its match must not hide a later failure.
    tracker?.swap(before);
    return value;
  };
}
