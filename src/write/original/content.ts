// Where the value of a part stands in it, between any space and comments that the part also reads.

import { isRow, keepsItem } from "../../kinds/support/rows.js";
import type { Original } from "./original.js";

/** The kinds that stand for one part inside them, the last. */
export const PASSED_THROUGH: ReadonlySet<string> = new Set([
  "map",
  "context",
  "expecting",
  "cut",
  "progress",
  "choice",
  "region",
  "lazy",
]);

/** The first part inside another whose value is kept. */
export function firstContentOf(part: Original): Original {
  const { node } = part;
  const kept = isRow(node) ? part.parts.find((one, index) => keepsItem(node, index) && one.to > one.from) : undefined;
  const inner = PASSED_THROUGH.has(node.kind) ? part.parts.at(-1) : kept;
  return inner ? firstContentOf(inner) : part;
}

/** The last part inside another, if its value is discarded, as the space and comments after a token are. */
export function triviaAfter(part: Original): Original | undefined {
  const { node } = part;
  const last = isRow(node) || PASSED_THROUGH.has(node.kind) ? part.parts.at(-1) : undefined;
  if (!last) return undefined;
  return triviaAfter(last) ?? (isRow(node) && !keepsItem(node, node.items.length - 1) ? last : undefined);
}
