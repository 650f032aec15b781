import { CHARS, type Unit } from "../../core/cursor.js";
import type { Node } from "../node.js";

/** Why a node cannot run in a unit, or `undefined` if it can. */
export function misuseOf({ input }: Node, unit: Unit): string | undefined {
  if (input === "bits") return unit > CHARS ? undefined : "a bit parser runs only inside bits(...)";
  if (input && unit > CHARS) return "inside bits(...), wrap a byte or text parser in bit.bytes(...)";
  return input === "bytes" && unit === CHARS
    ? "a byte parser cannot read a string: pass bytes, or use nomkit/text"
    : undefined;
}
