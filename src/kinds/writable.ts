import type { Node, Wrapper } from "./node.js";

/** Reads as the inner node does, and is written by a function of the user's. */
export interface WritableNode extends Wrapper<"writable"> {
  /** Gives bytes or text for a value. */
  readonly write: (value: unknown) => unknown;
}

export function writableNode(inner: Node, write: WritableNode["write"]): WritableNode {
  return { kind: "writable", step: (_, child) => child(inner), children: [inner], inner, write };
}
