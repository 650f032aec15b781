// A stream does not keep the bytes of a long `skip`, if nothing can look back at them.
import { Cursor } from "../core/cursor.js";
import type { Source } from "../core/source.js";
import type { Node } from "../kinds/node.js";
import { someNode } from "../kinds/support/analysis.js";

/** Whether a node may read again the input that one of its children has passed. Unlisted kinds are taken to. */
export function looksBackAt(node: Node, child: Node): boolean {
  switch (node.kind) {
    case "struct":
      return node.computed?.some((rule) => rule.bytes) === true;
    case "choice":
      return node.options.indexOf(child) < node.options.length - 1;
    case "repeat":
      return child === node.till || !(node.till || node.toEnd || node.isLast);
    case "stateLoop":
      return looksBackAt(node.inner, child);
    case "span":
      return node.gives !== "offsets";
    default:
      return !FORWARD_ONLY.has(node.kind);
  }
}

export const FORWARD_ONLY = new Set<Node["kind"]>([
  ...(["sequence", "dispatch", "count", "each", "map", "lazy", "cut"] as const),
  ...(["context", "expecting", "progress", "memo", "writable", "taggedFields", "stateItem"] as const),
]);

const pointing = new WeakMap<Node, boolean>();

/** Whether a grammar has a pointer, or a part that cannot be seen and so may hold one. */
export function mayPoint(grammar: Node): boolean {
  const isOpaque = ({ kind }: Node): boolean => ["pointer", "plain", "flatMap", "lazy"].includes(kind);
  if (!pointing.has(grammar)) pointing.set(grammar, someNode(grammar, isOpaque));
  return pointing.get(grammar) as boolean;
}

/**
 * A cursor at `start` on the parts of a record with zeros between them, for the run that explains a failure. The zeros
 * are never read, so the system need not find memory for them.
 */
export function cursorAcross(parts: readonly Source[], start: number): Cursor {
  const [{ base }, last] = [parts[0], parts[parts.length - 1]];
  const data = new Uint8Array(last.base + last.end - base);
  for (const part of parts) data.set((part.data as Uint8Array).subarray(0, part.end), part.base - base);
  const source = Object.assign(last.copy(), { data, base, end: data.length, origin: parts[0].origin, landmarks: [] });
  return Object.assign(new Cursor(source), { pos: start - base });
}
