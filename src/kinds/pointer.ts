import { type Cursor, FAIL, type Step } from "../core/cursor.js";
import type { ChildStep, Node, Wrapper } from "./node.js";
import { readSize } from "./support/size.js";

/** Runs the inner node at an offset, and comes back. It consumes only what reading the offset does. */
export interface PointerNode extends Wrapper<"pointer"> {
  readonly offset: Node;
  readonly fromRegion: boolean;
}

export function pointerNode(offset: Node, inner: Node, fromRegion: boolean): PointerNode {
  return { kind: "pointer", step: pointerStep, children: [offset, inner], input: "bytes", offset, inner, fromRegion };
}

/** Runs `inner` at `distance` from the start of the input or of the region, and comes back. */
function visit(cursor: Cursor, start: number, distance: number, fromRegion: boolean, inner: Step): unknown {
  const { pos, end, partial, regionStart, source, tracker } = cursor;
  const outside = tracker?.swap();
  if (!fromRegion) {
    cursor.end = source.end;
    cursor.partial = source.partial;
    cursor.regionStart = 0;
  }
  const target = cursor.regionStart + distance - source.base;
  let value: unknown = FAIL;
  if (target + source.base < source.floor) {
    cursor.mismatch("an offset inside the current record", start, { found: `offset ${distance}` });
  } else if (target <= cursor.end) {
    cursor.pos = target;
    value = cursor.nest(inner);
    if (value !== FAIL) {
      const read = cursor.pos - target;
      cursor.pos = start;
      if (!cursor.spend(read + 1)) value = FAIL;
    } else if (!cursor.stop) {
      // A pointer that fails is work too, and a grammar may go on to try another.
      cursor.pos = start;
      cursor.spend(1);
    }
  } else if (cursor.partial) {
    cursor.short(`input up to offset ${distance}`, target - cursor.end, start);
  } else {
    const furthest = cursor.offsetOf(cursor.end) - cursor.regionStart;
    cursor.mismatch(`an offset of at most ${furthest}`, start, { found: `offset ${distance}` });
  }
  cursor.pos = pos;
  cursor.end = end;
  cursor.partial = partial;
  cursor.regionStart = regionStart;
  const inside = tracker?.swap(outside);
  // A failure behind a pointer comes after all that was read before the pointer, wherever it leads.
  if (inside && value === FAIL) tracker?.absorb({ ...inside, rank: Math.max(inside.rank, cursor.offsetOf(pos) + 0.5) });
  return value;
}

function pointerStep(node: PointerNode, child: ChildStep): Step {
  const [offset, inner, { fromRegion }] = [child(node.offset), child(node.inner), node];
  return (cursor) => {
    const start = cursor.pos;
    const distance = readSize(cursor, offset);
    return distance < 0 ? FAIL : visit(cursor, start, distance, fromRegion, inner);
  };
}
