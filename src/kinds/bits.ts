import { BYTES, type Cursor, type Step, type Unit } from "../core/cursor.js";
import type { ChildStep, Node, Wrapper } from "./node.js";

/** Runs the inner node in another unit: in bits from bytes, or in bytes from bits. It ends on a byte boundary. */
export interface BitsNode extends Wrapper<"bits"> {
  readonly unit: Unit;
}

export function bitsNode(inner: Node, unit: Unit): BitsNode {
  return { kind: "bits", step: bitsStep, children: [inner], input: unit === BYTES ? "bits" : "bytes", inner, unit };
}

/** Switches the cursor to `unit`, and gives the function that switches it back on the next byte boundary. */
export function switchUnit(cursor: Cursor, unit: Unit): () => void {
  const { unit: outer, bitOrigin, regionStart, pos, end } = cursor;
  cursor.unit = unit;
  if (unit === BYTES) {
    cursor.end = bitOrigin + Math.floor(end / 8);
    cursor.pos = Math.min(bitOrigin + Math.ceil(pos / 8), cursor.end);
    cursor.regionStart = cursor.source.base + bitOrigin;
  } else {
    cursor.bitOrigin = pos;
    cursor.pos = cursor.regionStart = 0;
    cursor.end = (end - pos) * 8;
  }
  return () => {
    cursor.pos = unit === BYTES ? Math.max(pos, (cursor.pos - bitOrigin) * 8) : pos + Math.ceil(cursor.pos / 8);
    cursor.unit = outer;
    cursor.bitOrigin = bitOrigin;
    cursor.regionStart = regionStart;
    cursor.end = end;
  };
}

function bitsStep(node: BitsNode, child: ChildStep): Step {
  const { unit } = node;
  const inner = child(node.inner, false, unit);
  return (cursor) => {
    const switchBack = switchUnit(cursor, unit);
    const value = inner(cursor);
    switchBack();
    return value;
  };
}
