import { BYTES, CHARS, type Unit } from "../core/cursor.js";
import { type Node, readsText } from "../core/nodes.js";

/** Why a node cannot run in a unit, or `undefined` if it can. */
export function misuseOf(node: Node, unit: Unit): string | undefined {
  const { kind } = node;
  if (kind === "bitField" || (kind === "bits" && node.unit === BYTES)) {
    return unit > CHARS ? undefined : "a bit parser runs only inside bits(...)";
  }
  if (kind === "take" && node.codec?.type === "skip") return undefined;
  const isSlicing = kind === "span" && node.gives !== "offsets";
  const text = kind === "bits" || kind === "pointer" ? false : isSlicing ? true : readsText(node);
  if (unit > CHARS && text !== undefined) return "inside bits(...), wrap a byte or text parser in bit.bytes(...)";
  return unit === CHARS && text === false
    ? "a byte parser cannot read a string: pass bytes, or use nomkit/text"
    : undefined;
}
