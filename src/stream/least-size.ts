import { constantSize } from "../core/analysis.js";
import { BYTES, CHARS, type Unit } from "../core/cursor.js";
import type { Node } from "../core/nodes.js";

const known = [0, 1, 2, 3].map(() => new WeakMap<Node, number>());

/** A node consumes at least this much if it matches. With it, a declared count is a declared length. */
export function leastSize(node: Node, unit: Unit): number {
  if (!known[unit].has(node)) known[unit].set(node, Math.min(measure(node, unit), 2 ** 30));
  return known[unit].get(node) as number;
}

function measure(node: Node, unit: Unit): number {
  const of = (child: Node): number => leastSize(child, unit);
  const leastOf = (nodes: readonly Node[]): number => nodes.reduce((least, one) => Math.min(least, of(one)), 2 ** 30);
  const sized = (size: Node, each: number): number => of(size) + (constantSize(size) ?? 0) * each;
  switch (node.kind) {
    case "number":
      return node.size;
    case "varint":
      return 1;
    case "bitField":
      return node.width;
    case "literal":
      return unit === CHARS ? (node.text?.length ?? 0) : node.bytes.length;
    case "take":
      return sized(node.size, node.codec?.itemSize ?? 1);
    case "scan":
      return node.size ? sized(node.size, 1) : node.min;
    case "sequence":
    case "permutation":
      return node.items.reduce((sum, item) => sum + of(item), 0);
    case "choice":
      return node.options.length > 0 ? leastOf(node.options) : 0;
    case "dispatch":
      return of(node.selector) + leastOf(node.cases.map((entry) => entry.node).concat(node.otherwise ?? []));
    case "repeat":
      return node.min * of(node.item) + (node.till ? of(node.till) : 0);
    case "count":
      return sized(node.size, of(node.item));
    case "region":
      return node.reparse ? of(node.source) : sized(node.source, 1);
    case "guard":
      return node.rule === "peek" || node.rule === "not" ? 0 : of(node.inner);
    case "map":
    case "flatMap":
    case "span":
      return of(node.inner);
    case "bits":
      return node.unit === BYTES ? leastSize(node.inner, BYTES) * 8 : Math.ceil(leastSize(node.inner, node.unit) / 8);
    case "regex":
    case "value":
    case "measure":
    case "plain":
    case "until":
    case "lazy":
    case "pointer":
      return 0;
  }
}
