import { BYTES, CHARS, type Unit } from "../../core/cursor.js";
import type { Node } from "../node.js";
import { misuseOf } from "./misuse.js";

/** Codes from here up are not told apart. */
export const codesOf = (unit: Unit): number => (unit === BYTES ? 256 : unit === CHARS ? 128 : 0);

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
      case "dispatch": {
        const { selector, otherwise, indexOf } = node;
        const isByByte =
          unit === BYTES && selector.kind === "number" && selector.type === "uint" && selector.size === 1;
        return isByByte && !otherwise && indexOf(code) < 0 ? "fails" : "unknown";
      }
      case "take":
      case "count":
        return startOf(node.size) === "fails" ? "fails" : "unknown";
      case "repeat":
        return node.min > 0 && !node.till && !node.fold && !node.toEnd && startOf(node.item) === "fails"
          ? "fails"
          : "unknown";
      case "span":
      case "writable":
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
  return code < codesOf(unit) && startOf(root) === "fails";
}

/** For each code, the first of the options from `from` on that does not refuse it, or their number if all do. */
export function firstOptions(options: readonly Node[], from: number, unit: Unit): Uint16Array {
  const table = new Uint16Array(codesOf(unit)).fill(from);
  for (const code of table.keys())
    while (table[code] < options.length && refusesCode(options[table[code]], unit, code)) table[code]++;
  return table;
}
