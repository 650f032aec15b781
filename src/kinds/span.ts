import { type Cursor, FAIL, type Step } from "../core/cursor.js";
import type { ChildStep, Node, Wrapper } from "./node.js";
import { matched } from "./support/matched.js";

/** Gives the input that the inner node consumed, that and its value, or its value and its offsets. */
export interface SpanNode extends Wrapper<"span"> {
  readonly gives: "input" | "both" | "offsets";
  /** The input is given as a string. */
  readonly text: boolean;
}

export function spanNode(inner: Node, gives: SpanNode["gives"], text = false): SpanNode {
  const input = gives === "offsets" ? undefined : "text";
  return { kind: "span", step: spanStep, children: [inner], input, inner, gives, text };
}

export const recognized = (inner: Node, text: boolean): SpanNode => spanNode(inner, "input", text);

/** The value of a span that began at `start` and whose inner node gave `value`. */
function spanValue({ gives, text }: SpanNode, cursor: Cursor, start: number, value: unknown): unknown {
  if (value === FAIL) return FAIL;
  if (gives === "offsets") return { start: cursor.offsetOf(start), end: cursor.offsetOf(cursor.pos), value };
  const input = matched(cursor, start, text);
  return gives === "input" || input === FAIL ? input : [input, value];
}

function spanStep(node: SpanNode, child: ChildStep): Step {
  const inner = child(node.inner, node.gives === "input");
  return (cursor) => {
    const { pos: start, tracker } = cursor;
    if (!tracker || node.gives !== "input") return spanValue(node, cursor, start, inner(cursor));
    const outer = tracker.skipsIndexes;
    tracker.skipsIndexes = true;
    const value = inner(cursor);
    tracker.skipsIndexes = outer;
    return spanValue(node, cursor, start, value);
  };
}
