import { FAIL, type Step } from "../core/cursor.js";
import type { Rejection } from "../core/tracker.js";
import type { ChildStep, Node, Wrapper } from "./node.js";
import { matched } from "./support/matched.js";

/** Refuses partial text at once where no more input could mend it, as digits that already overflow. */
export interface EarlyNode extends Wrapper<"early"> {
  /** Why no input that starts with this text can match, if none can. */
  readonly refuse: (soFar: string) => Rejection | undefined;
}

export function earlyNode(inner: Node, refuse: EarlyNode["refuse"]): EarlyNode {
  return { kind: "early", step: earlyStep, children: [inner], inner, refuse };
}

function earlyStep(node: EarlyNode, child: ChildStep): Step {
  const inner = child(node.inner);
  return (cursor) => {
    const { pos: start, tracker } = cursor;
    const before = tracker?.best;
    const value = inner(cursor);
    if (value !== FAIL || cursor.stop !== "incomplete") return value;
    cursor.pos = cursor.end;
    const rejection = node.refuse(matched(cursor, start, true) as string);
    if (!rejection) return FAIL;
    cursor.stop = undefined;
    tracker?.swap(before);
    return cursor.mismatch(rejection.expected, start);
  };
}
