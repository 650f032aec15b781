import { BYTES, CHARS, type Unit } from "../../core/cursor.js";
import type { Node } from "../node.js";
import { INLINED_KINDS } from "../traits.js";

/** A function can make a new `lazy` at each level without end, so a walk follows only this many. */
export const LAZY_BUDGET = 256;

/** Whether any node of a grammar passes `test`. A `lazy` is tested only if it cannot be followed. */
export function someNode(root: Node, test: (node: Node) => boolean, mostLazies = LAZY_BUDGET): boolean {
  const seen = new Set([root]);
  let lazies = 0;
  for (const node of seen) {
    if (node.kind === "lazy" && lazies++ < mostLazies) seen.add(node.resolve());
    else if (test(node)) return true;
    for (const child of node.children) seen.add(child);
  }
  return false;
}

/** The value of a node that is a constant number. */
export function constantSize(node: Node): number | undefined {
  const value = node.kind === "value" && node.expr.op === "constant" && node.expr.value;
  return Number.isSafeInteger(value) && (value as number) >= 0 ? (value as number) : undefined;
}

const sizes = /* @__PURE__ */ [0, 1, 2, 3].map(() => new WeakMap<Node, number | undefined>());

/**
 * The size of a node that can be read in place, behind one bounds check: each part lies at a constant offset, reads no
 * ref, and can fail only by a mismatch. `cut(u8)` has a fixed size and no inline size.
 */
export function inlineSize(node: Node, unit: Unit): number | undefined {
  if (!sizes[unit].has(node)) sizes[unit].set(node, measure(node, unit));
  return sizes[unit].get(node);
}

function measure(node: Node, unit: Unit): number | undefined {
  // NaN spreads through sums and products, and stands for "no inline size" until the end.
  const of = (child: Node, childUnit = unit): number => inlineSize(child, childUnit) ?? Number.NaN;
  let size = Number.NaN;
  if (node.kind === "value" && node.expr.op === "constant") size = 0;
  else if (node.kind === "sequence" || (node.kind === "struct" && !node.scopes) || node.kind in INLINED_KINDS)
    size = node.children.reduce((sum, child) => sum + of(child), 0);
  else if (unit > CHARS) size = node.kind === "bitField" ? node.width : size;
  else if (node.kind === "literal") size = (unit === BYTES ? node.bytes : node.text)?.length ?? size;
  else if (unit === CHARS) return undefined;
  else if (node.kind === "number") size = node.size;
  else if (node.kind === "take") size = (constantSize(node.size) ?? size) * (node.codec?.itemSize ?? 1);
  else if (node.kind === "bits" && node.unit !== BYTES) size = Math.ceil(of(node.inner, node.unit) / 8);
  return size <= 2 ** 30 ? size : undefined;
}
