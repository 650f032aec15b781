import type { Node } from "../../kinds/node.js";
import type { Part } from "../writer.js";

const parts = new WeakMap<Node, Part>();

/** The step that makes up input for a node, for the layout steps that writing and generating share. */
export function madeUp(node: Node): Part {
  if (!parts.has(node)) parts.set(node, { run: (writer) => writer.makeUp(node) });
  return parts.get(node) as Part;
}
