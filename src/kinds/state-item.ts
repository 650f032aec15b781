import { FAIL, type Step } from "../core/cursor.js";
import { evaluate, type FieldExpr, newFrame, type Scope } from "../core/refs.js";
import type { ChildStep, Node, Wrapper } from "./node.js";
import type { ValueNode } from "./value.js";

/** Holds the state from one item of a loop to the next. */
export interface StateCell {
  state: unknown;
}

/**
 * Runs one item of a loop with a ref to the state, and then moves the state on. A loop never takes back an item that has
 * matched, so the state need not be restored.
 */
export interface StateItemNode extends Wrapper<"stateItem"> {
  /** Gives the first state: a constant, or a ref from outside the loop. */
  readonly start: ValueNode;
  readonly next: (state: unknown, value: unknown) => unknown;
  /** Its one ref gives the state. Each item has a frame of its own, so what holds on to that sees no later state. */
  readonly scope: Scope;
  /** Gives the cell of the `stateLoop` around it. */
  readonly cell: FieldExpr;
  /** Makes that `stateLoop`. It travels on the node, so a bundle with loops and no state holds none of this. */
  readonly loop: (inner: Node, item: StateItemNode) => Node;
}

export function stateItemNode(
  inner: Node,
  parts: Pick<StateItemNode, "start" | "next" | "scope" | "loop">,
): StateItemNode {
  const cell: FieldExpr = { op: "field", scope: {}, index: 0, name: "state" };
  return { kind: "stateItem", step: stateItemStep, children: [inner], inner, cell, ...parts };
}

function stateItemStep(node: StateItemNode, child: ChildStep): Step {
  const inner = child(node.inner);
  const { next } = node;
  const scopes = [node.scope];
  return (cursor) => {
    const { frame } = cursor;
    const cell = evaluate(node.cell, frame) as StateCell;
    cursor.frame = newFrame(scopes, [cell.state], frame);
    const value = inner(cursor);
    cursor.frame = frame;
    if (value !== FAIL) cell.state = next(cell.state, value);
    return value;
  };
}
