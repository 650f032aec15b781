// A JIT is slow to optimise a long function and gives up on a very long one, which then runs a hundred times slower.
// Weight counts source, in hundreds of characters.
import type { Node } from "../kinds/node.js";

export const CHARACTERS_PER_WEIGHT = 100;
export const FUNCTION_WEIGHT = 300;
/** A node this light is no longer than the call that would replace it. */
export const CALL_WEIGHT = 1;
/** Each copy of a node must warm up on its own. So one this heavy gets a function once it has `MOST_COPIES`. */
export const SHARED_WEIGHT = 40;
export const MOST_COPIES = 8;
export const SMALL_WEIGHT = 24;
export const MOST_SMALL_ROUTINES = 64;

/** About how much source a node takes, without the nodes inside it. */
export function ownWeight(node: Node): number {
  switch (node.kind) {
    case "number":
      return node.size === 8 ? 3 : node.size > 2 ? 1.5 : 1;
    case "literal":
      return 1 + Math.min(node.bytes.length, 64) / 4;
    case "varint":
    case "repeat":
    case "count":
    case "each":
      return 6;
    case "scan":
    case "region":
    case "reparse":
      return 3;
    case "value":
      return 0.25;
    default:
      return 1;
  }
}
