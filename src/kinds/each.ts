import { FAIL, type Step } from "../core/cursor.js";
import { describe } from "../core/describe.js";
import { newFrame, type Scope } from "../core/refs.js";
import { readItems } from "./count.js";
import type { ChildStep, Kind, Node } from "./node.js";
import { mayHold } from "./support/size.js";
import type { ValueNode } from "./value.js";

/** Runs an item once for each member of a list. The one ref of `scope` gives that member. */
export interface EachNode extends Kind<"each"> {
  readonly item: Node;
  readonly list: ValueNode;
  readonly scope: Scope;
}

export function eachNode(item: Node, list: ValueNode, scope: Scope): EachNode {
  return { kind: "each", step: eachStep, children: [list, item], item, list, scope };
}

/** The list that `each` goes through. */
export function listOf(value: unknown): ArrayLike<unknown> {
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return value as ArrayLike<unknown>;
  throw new TypeError(`each takes a ref to a list, not to ${describe(value)}`);
}

function eachStep({ item, list, scope }: EachNode, child: ChildStep): Step {
  const [itemStep, scopes] = [child(item), [scope]];
  const listStep = child(list);
  return (cursor) => {
    const { frame } = cursor;
    const members = listOf(listStep(cursor));
    if (!mayHold(cursor, members.length, item)) return FAIL;
    const values = readItems(cursor, members.length, itemStep, (index) => {
      cursor.frame = newFrame(scopes, [members[index]], frame);
    });
    cursor.frame = frame;
    return values;
  };
}
