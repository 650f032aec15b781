import type { Node } from "../node.js";
import type { SequenceNode } from "../sequence.js";
import type { StructNode } from "../struct.js";

/** The two kinds that run items in order. Walks that only need that order treat them alike. */
export type Row = SequenceNode | StructNode;

export const isRow = (node: Node): node is Row => node.kind === "sequence" || node.kind === "struct";

export const isHidden = (name: string): boolean => name[0] === "_";

/** Whether the value of an item is part of the row's own value. */
export const keepsItem = (node: Row, index: number): boolean =>
  node.kind === "struct" ? !isHidden(node.names[index]) : node.pick === undefined || node.pick === index;

/** The value of a row, from the values of its items. */
export function assemble(node: Row, values: unknown[]): unknown {
  if (node.kind === "sequence") return node.pick === undefined ? values : values[node.pick];
  const fields: Record<string, unknown> = {};
  for (const [index, name] of node.names.entries()) if (!isHidden(name)) fields[name] = values[index];
  return fields;
}

/** What a path calls the item at an index, if it names it at all. */
export function nameOfItem(node: Row, index: number): string | number | undefined {
  if (node.kind === "struct") return node.names[index];
  return node.pick === undefined && !node.unnamed ? index : undefined;
}
