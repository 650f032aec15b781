import type { Step } from "../core/cursor.js";
import { evaluate, type Frame, newFrame, type Scope } from "../core/refs.js";
import type { ChildStep, Node, Wrapper } from "./node.js";
import type { StateCell, StateItemNode } from "./state-item.js";
import type { ValueNode } from "./value.js";

/** Runs a loop whose item is stateful, with a cell of its own for the state. */
export interface StateLoopNode extends Wrapper<"stateLoop"> {
  readonly start: ValueNode;
  /** Its one field is the cell. */
  readonly scope: Scope;
}

export function stateLoopNode(inner: Node, { start, cell }: StateItemNode): StateLoopNode {
  return { kind: "stateLoop", step: stateLoopStep, children: [inner, start], inner, start, scope: cell.scope };
}

export const newCell = ({ start }: StateLoopNode, frame: Frame | undefined): StateCell => ({
  state: evaluate(start.expr, frame),
});

function stateLoopStep(node: StateLoopNode, child: ChildStep): Step {
  const inner = child(node.inner);
  const scopes = [node.scope];
  return (cursor) => {
    const { frame } = cursor;
    cursor.frame = newFrame(scopes, [newCell(node, frame)], frame);
    const value = inner(cursor);
    cursor.frame = frame;
    return value;
  };
}
