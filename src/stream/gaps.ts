// A stream does not keep the bytes of a long `skip`, if nothing can look back at them.

import { Cursor } from "../core/cursor.js";
import type { Source } from "../core/source.js";
import type { Node } from "../kinds/node.js";
import { someNode } from "../kinds/support/analysis.js";
import { FORWARD_ONLY_KINDS, OPAQUE_KINDS } from "../kinds/traits.js";

/** Whether a node may read again the input that one of its children has passed. */
export function looksBackAt(node: Node, child: Node): boolean {
  if (node.kind === "struct") return node.computed?.some((rule) => rule.bytes) === true;
  if (node.kind === "choice") return node.options.indexOf(child) < node.options.length - 1;
  if (node.kind === "repeat") return child === node.till || !(node.till || node.toEnd || node.isLast);
  if (node.kind === "stateLoop") return looksBackAt(node.inner, child);
  return node.kind === "span" ? node.gives !== "offsets" : !(node.kind in FORWARD_ONLY_KINDS);
}

const pointing = new WeakMap<Node, boolean>();

/** Whether a grammar has a pointer, or a part that cannot be seen and so may hold one. */
export function mayPoint(grammar: Node): boolean {
  if (!pointing.has(grammar))
    pointing.set(
      grammar,
      someNode(grammar, (node) => node.kind === "pointer" || node.kind in OPAQUE_KINDS),
    );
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
