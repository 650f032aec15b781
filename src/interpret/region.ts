import { CHARS, type Cursor, FAIL, type Step } from "../core/cursor.js";
import type { ChildStep, RegionNode } from "../core/nodes.js";
import { hasRoom, readSize } from "./size.js";

/** Runs `inner` on the complete input from the cursor to `regionEnd`. */
export function runInRegion(cursor: Cursor, regionEnd: number, inner: Step, exact: boolean): unknown {
  const { pos, end, partial, regionStart, tracker } = cursor;
  if (cursor.unit === CHARS && regionEnd > pos && (cursor.text.codePointAt(regionEnd - 1) as number) > 0xffff) {
    return cursor.mismatch("a region that ends between characters", regionEnd - 1);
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

export function regionStep({ source, inner, exact }: RegionNode, child: ChildStep): Step {
  const sizeStep = child(source);
  const innerStep = child(inner);
  return (cursor) => {
    const size = readSize(cursor, sizeStep);
    return size < 0 || !hasRoom(cursor, size) ? FAIL : runInRegion(cursor, cursor.pos + size, innerStep, exact);
  };
}
