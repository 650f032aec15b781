import { BYTES, CHARS, type Unit } from "../../core/cursor.js";
import { selectsByByte } from "../dispatch.js";
import type { Node } from "../node.js";
import { FAILS_WITH_CHILD_KINDS } from "../traits.js";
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
    if (node.kind === "sequence" || node.kind === "struct") return firstOther(node.items, "empty");
    if (node.kind === "choice") return firstOther(node.options, "fails");
    if (node.kind === "span" || node.kind === "writable") return startOf(node.inner);
    if (node.kind === "value" && node.expr.op === "constant") return "empty";
    if (node.kind === "scan" && !node.size && node.set.table?.[code] === 0) return node.min > 0 ? "fails" : "empty";
    return fails(node) ? "fails" : "unknown";
  }
  /** For the kinds that are never known to be empty. */
  function fails(node: Node): boolean {
    if (node.kind === "literal") return node.bytes.length > 0 && node.bytes[0] !== code;
    if (node.kind === "dispatch") return unit === BYTES && selectsByByte(node) && node.indexOf(code) < 0;
    const beginsWithChild =
      node.kind === "repeat"
        ? node.min > 0 && !node.till && !node.fold && !node.toEnd
        : node.kind in FAILS_WITH_CHILD_KINDS;
    return beginsWithChild && startOf(node.children[0]) === "fails";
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
