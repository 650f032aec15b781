import { CHARS, type Cursor, FAIL, type Step } from "../core/cursor.js";
import type { ChildStep, Node, Wrapper } from "./node.js";
import { hasRoom, readSize } from "./support/size.js";

/** Runs the inner node on the next `size` positions, as a complete input of their own. */
export interface RegionNode extends Wrapper<"region"> {
  readonly size: Node;
  /** The inner node must use the whole region. */
  readonly exact: boolean;
  /** The byte that is written for what the inner node leaves. */
  readonly fill?: number;
}

export function regionNode(size: Node, inner: Node, exact: boolean, fill?: number): RegionNode {
  return { kind: "region", step: regionStep, children: [size, inner], size, inner, exact, fill };
}

/** Runs `inner` on the complete input from the cursor to `regionEnd`. */
export function runInRegion(cursor: Cursor, regionEnd: number, inner: Step, exact: boolean): unknown {
  const { pos, end, partial, regionStart, tracker } = cursor;
  if (cursor.unit === CHARS && regionEnd > pos && cursor.text.charCodeAt(regionEnd - 1) >> 10 === 0x36) {
    const expected = "a region that ends between characters";
    if (partial && regionEnd === end) return cursor.short(expected, 1, regionEnd - 1);
    if (regionEnd < end && cursor.text.charCodeAt(regionEnd) >> 10 === 0x37)
      return cursor.mismatch(expected, regionEnd - 1);
  }
  const before = tracker?.best;
  cursor.end = regionEnd;
  cursor.partial = false;
  cursor.regionStart = cursor.unit > CHARS ? pos : cursor.offsetOf(pos);
  let value = inner(cursor);
  if (exact && value !== FAIL && cursor.pos < regionEnd) value = cursor.mismatch("end of region");
  if (tracker && value !== FAIL) tracker.best = before;
  cursor.end = end;
  cursor.partial = partial;
  cursor.regionStart = regionStart;
  cursor.pos = regionEnd;
  return value;
}

function regionStep(node: RegionNode, child: ChildStep): Step {
  const sizeStep = child(node.size);
  const inner = child(node.inner);
  const { exact } = node;
  return (cursor) => {
    const size = readSize(cursor, sizeStep);
    return size < 0 || !hasRoom(cursor, size) ? FAIL : runInRegion(cursor, cursor.pos + size, inner, exact);
  };
}
