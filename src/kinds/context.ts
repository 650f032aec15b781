import type { Step } from "../core/cursor.js";
import type { ChildStep, Node, Wrapper } from "./node.js";
import { named } from "./support/named.js";

/** Adds a label to the path of errors inside the inner node. */
export interface ContextNode extends Wrapper<"context"> {
  readonly label: string;
}

export function contextNode(inner: Node, label: string): ContextNode {
  return { kind: "context", step: contextStep, children: [inner], inner, label };
}

function contextStep(node: ContextNode, child: ChildStep): Step {
  const inner = child(node.inner);
  return (cursor) => named(cursor, node.label, inner);
}
