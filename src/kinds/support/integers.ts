import type { IntegerRange } from "../../codecs/integers.js";
import type { BitFieldNode } from "../bit-field.js";
import type { Node } from "../node.js";
import type { NumberNode } from "../number.js";
import type { VarintNode } from "../varint.js";

export type IntegerNode = NumberNode | VarintNode | BitFieldNode;

/** Whether a node gives an integer straight from its input, so that a size can be written to it as it is. */
export function holdsSize(node: Node): node is IntegerNode {
  return node.kind === "number"
    ? node.type === "uint" || node.type === "int"
    : node.kind === "varint" || node.kind === "bitField";
}

export function rangeOf(node: IntegerNode): IntegerRange {
  if (node.kind === "number") return { bits: node.size * 8, signed: node.type === "int", big: node.size >= 8 };
  if (node.kind === "bitField") return { bits: node.width, signed: node.type === "int", big: node.type === "big" };
  return { bits: node.bits, signed: node.form === "signed" || node.form === "zigzag", big: node.bits > 32 };
}
