import { FAIL, type Step } from "../core/cursor.js";
import type { ChildStep, Node, Wrapper } from "./node.js";
import { differenceAt } from "./support/difference.js";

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
    if (!tracker) return inner(cursor);
    const before = tracker.swap();
    const value = inner(cursor);
    const inside = tracker.swap(before);
    if (cursor.stop) tracker.absorb(inside);
    if (cursor.stop || value !== FAIL) return value;
    const matched = inside ? inside.offset + (inside.finding?.matched ?? 0) - cursor.offsetOf(start) : 0;
    return cursor.mismatch(node.label, start, differenceAt(cursor, start, matched));
  };
}
