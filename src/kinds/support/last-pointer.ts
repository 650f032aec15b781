// The pointer whose offset is searched for: it tries each distance from the end of the region, the shortest first.

import { type Cursor, FAIL, type Step } from "../../core/cursor.js";
import { plural } from "../../core/describe.js";
import type { LiteralNode } from "../literal.js";
import type { ChildStep, Node } from "../node.js";
import { type PointerNode, pointerNode, targetStep, visit } from "../pointer.js";
import { BEGINS_WITH_CHILD_KINDS } from "../traits.js";
import { constant } from "../value.js";
import { spend } from "./amplification.js";
import { constantSize } from "./analysis.js";

export function lastPointerNode(inner: Node, max: number): PointerNode {
  return { ...pointerNode(constant(max), inner, "last"), step: lastStep };
}

/** The literal that every match of a node begins with, if that is plain to see. */
export function signatureOf(node: Node): LiteralNode | undefined {
  if (node.kind === "literal") return node.bytes.length > 0 ? node : undefined;
  const [first] = node.children;
  return first && node.kind in BEGINS_WITH_CHILD_KINDS ? signatureOf(first) : undefined;
}

/** The greatest distance from the end that is tried. */
export function reachOf({ offset }: PointerNode, { source, end, regionStart }: Cursor): number {
  const room = source.base + end - Math.max(regionStart, source.floor);
  return Math.min(room, constantSize(offset) ?? room);
}

/** How many positions, from `pos` down to `lowest`, come before the first that holds `byte`. */
export function countUnlike(bytes: Uint8Array, byte: number, pos: number, lowest: number): number {
  let at = pos;
  while (at >= lowest && bytes[at] !== byte) at--;
  return pos - at;
}

/** Charges for positions that were passed over untried, or many searches would take quadratic time. */
export function payForSearch(cursor: Cursor, count: number): boolean {
  const { pos } = cursor;
  // In a stream the allowance grows with how far the record has looked.
  cursor.pos = cursor.end;
  const isAllowed = spend(cursor, count);
  cursor.pos = pos;
  return isAllowed;
}

export function noMatch(node: PointerNode, cursor: Cursor): typeof FAIL {
  const { tracker } = cursor;
  if (!tracker) return FAIL;
  const signature = signatureOf(node.inner);
  const wanted = signature ? `a match that begins with ${signature.label}` : "a match";
  const reach = reachOf(node, cursor);
  const stretch = `the last ${plural(reach, "byte")}`;
  const { pos, regionStart, source } = cursor;
  tracker.textual = false;
  // A stream has dropped what lies before the record, where the search would have gone on.
  if (source.floor > regionStart && reach !== constantSize(node.offset))
    return cursor.mismatch("an offset inside the current record", pos, { found: `no match in ${stretch}` });
  return cursor.mismatch(`${wanted} in ${stretch}`, pos, { found: "none" });
}

function lastStep(node: PointerNode, child: ChildStep): Step {
  const target = targetStep(node, child);
  const first = signatureOf(node.inner)?.bytes[0];
  return (cursor) => {
    const { pos, end, tracker } = cursor;
    if (cursor.partial) return cursor.short("end of input", 1);
    const before = tracker?.best;
    const reach = reachOf(node, cursor);
    for (let distance = first === undefined ? 0 : 1; distance <= reach; distance++) {
      const unlike = first === undefined ? 0 : countUnlike(cursor.bytes, first, end - distance, end - reach);
      if (!payForSearch(cursor, unlike)) return FAIL;
      distance += unlike;
      if (distance > reach) break;
      const value = visit(cursor, pos, distance, "end", target);
      if (value !== FAIL || cursor.stop) return value;
      // The places where it does not match are no mistakes.
      tracker?.swap(before);
    }
    return noMatch(node, cursor);
  };
}
