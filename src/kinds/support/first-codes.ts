import { BYTES, CHARS, type Unit } from "../../core/cursor.js";
import type { Node } from "../node.js";
import { misuseOf } from "./misuse.js";

/** Codes from here up are not told apart. */
export const CODES = 128;

/** How a node behaves on input that starts with one code: it surely fails, surely takes nothing, or may do anything. */
type Start = "fails" | "empty" | "unknown";

/** The walk stops early, since it only saves time. */
const MOST_NODES = 40;

/** Whether a node is sure to mismatch at once, with no callback called, where the next code unit is this one. */
export function refusesCode(root: Node, unit: Unit, code: number): boolean {
  let nodes = 0;
  function startOf(node: Node): Start {
    if (++nodes > MOST_NODES || misuseOf(node, unit)) return "unknown";
    switch (node.kind) {
      case "literal":
        return node.bytes.length > 0 && node.bytes[0] !== code ? "fails" : "unknown";
      case "scan":
        if (node.size || node.set.table?.[code] !== 0) return "unknown";
        return node.min > 0 ? "fails" : "empty";
      case "value":
        return node.expr.op === "constant" ? "empty" : "unknown";
      case "sequence":
      case "struct":
        return firstOther(node.items, "empty");
      case "choice":
        return firstOther(node.options, "fails");
      case "span":
        return startOf(node.inner);
      case "context":
      case "expecting":
      case "progress":
      case "peek":
      case "map":
        return startOf(node.inner) === "fails" ? "fails" : "unknown";
      default:
        return "unknown";
    }
  }
  function firstOther(list: readonly Node[], passed: Start): Start {
    for (const node of list) {
      const start = startOf(node);
      if (start !== passed) return start;
    }
    return passed;
  }
  return (unit === BYTES || unit === CHARS) && startOf(root) === "fails";
}
