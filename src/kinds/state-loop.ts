import type { Step } from "../core/cursor.js";
import { newFrame, type Scope } from "../core/refs.js";
import type { ChildStep, Node, Wrapper } from "./node.js";
import type { StateCell, StateItemNode } from "./state-item.js";

/** Runs a loop whose item is stateful, with a cell of its own for the state. */
export interface StateLoopNode extends Wrapper<"stateLoop"> {
  readonly initial: unknown;
  /** Its one field is the cell. */
  readonly scope: Scope;
}

export function stateLoopNode(inner: Node, { initial, cell }: StateItemNode): StateLoopNode {
  return { kind: "stateLoop", step: stateLoopStep, children: [inner], inner, initial, scope: cell.scope };
}

export const newCell = ({ initial }: StateLoopNode): StateCell => ({ state: initial });

function stateLoopStep(node: StateLoopNode, child: ChildStep): Step {
  const inner = child(node.inner);
  const scopes = [node.scope];
  return (cursor) => {
    const { frame } = cursor;
    cursor.frame = newFrame(scopes, [newCell(node)], frame);
    const value = inner(cursor);
    cursor.frame = frame;
    return value;
  };
}
