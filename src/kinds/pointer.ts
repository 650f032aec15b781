import { BYTES, type Cursor, FAIL, type Step } from "../core/cursor.js";
import { noteReach, workOf } from "../core/work.js";
import type { ChildStep, Node, Wrapper } from "./node.js";
import { spend } from "./support/amplification.js";
import { inlineSize } from "./support/analysis.js";
import { Gauge, reachOfFailure } from "./support/gauge.js";
import { nest } from "./support/nesting.js";
import { readSize } from "./support/size.js";

/** Runs the inner node at an offset, and comes back. It consumes only what reading the offset does. */
export interface PointerNode extends Wrapper<"pointer"> {
  readonly offset: Node;
  /** What the offset counts from. "last" searches back from the end, and its offset is the constant limit of that. */
  readonly from: "input" | "region" | "end" | "last";
  /** An offset that the writer chooses is a multiple of this. Reading takes any. */
  readonly align: number;
}

export function pointerNode(offset: Node, inner: Node, from: PointerNode["from"], align = 1): PointerNode {
  return { kind: "pointer", step: pointerStep, children: [offset, inner], input: "bytes", offset, inner, from, align };
}

/** A target of a fixed size up to this is not worth measuring when it fails. */
const LONGEST_UNMEASURED = 64;

/** Runs a target at the cursor, and leaves the cursor after what it read, also if it mismatches. */
function measured(node: Node, step: Step): Step {
  return (cursor) => {
    const work = workOf(cursor);
    const { behindAt, furthest, spent, failedPointers } = work;
    const { pos } = cursor;
    const target = cursor.offsetOf(pos);
    // A jump is no backtracking.
    work.furthest = target - 1;
    work.behindAt = -1;
    const value = nest(cursor, step);
    if (value === FAIL && !cursor.stop) {
      // Measuring at each level of a chain of failed pointers would be quadratic, so only the innermost is run again.
      const isInnermost = work.failedPointers++ === failedPointers && !(cursor.tracker instanceof Gauge);
      cursor.pos = pos;
      cursor.pos = pos + (isInnermost ? reachOfFailure(cursor, node, spent) : work.furthest) - target;
    }
    work.behindAt = behindAt;
    work.furthest = furthest;
    return value;
  };
}

/** The same for a short target of a fixed size, which holds no recursion and no pointer. */
function unmeasured(step: Step): Step {
  return (cursor) => {
    const { pos } = cursor;
    const value = cursor.depth < cursor.source.maxDepth ? step(cursor) : nest(cursor, step);
    if (value === FAIL) cursor.pos = pos;
    return value;
  };
}

/** Runs the target at the cursor, and charges what it read to the pointer at `start`, whether it matches or not. */
function charge(cursor: Cursor, start: number, inner: Step, fromEnd: boolean): unknown {
  const { pos, tracker, series } = cursor;
  const work = cursor.work ?? workOf(cursor);
  if (series && !work.isElsewhere) work.from = Math.min(work.from, cursor.offsetOf(pos));
  const value = tracker && tracker instanceof Gauge ? tracker.aside(cursor, inner) : inner(cursor);
  if (cursor.stop) return FAIL;
  if (series) noteReach(cursor, work);
  if (work.visits && value !== FAIL && !work.isElsewhere)
    work.visits.push({ from: pos, to: cursor.pos, fromEnd, regionStart: cursor.regionStart, regionEnd: cursor.end });
  const read = cursor.pos - pos;
  cursor.pos = start;
  return spend(cursor, read + 1) ? value : FAIL;
}

/** Runs `inner` at `distance` from the start of the input, or from either end of the region, and comes back. */
export function visit(
  cursor: Cursor,
  start: number,
  distance: number,
  from: PointerNode["from"],
  inner: Step,
): unknown {
  const { pos, end, partial, regionStart, source, tracker } = cursor;
  const { base, floor } = source;
  if (from === "end" && partial) return cursor.short("end of input", 1, start);
  const outside = tracker?.swap();
  if (from === "input") {
    cursor.end = source.end;
    cursor.partial = source.partial;
    cursor.regionStart = 0;
  }
  const furthest = base + cursor.end - cursor.regionStart;
  const target = from === "end" ? end - distance : cursor.regionStart + distance - base;
  let value: unknown = FAIL;
  if (distance > furthest) {
    if (cursor.partial) cursor.short(`input up to offset ${distance}`, distance - furthest, start);
    else cursor.mismatch(`an offset of at most ${furthest}`, start, { found: `offset ${distance}` });
  } else if (target + base < floor) {
    cursor.mismatch("an offset inside the current record", start, { found: `offset ${distance}` });
  } else {
    cursor.pos = target;
    value = charge(cursor, start, inner, from === "end" || from === "last");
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

/** The step for `visit` to run at the target. */
export function targetStep({ inner }: PointerNode, child: ChildStep): Step {
  const isShort = (inlineSize(inner, BYTES) ?? Number.POSITIVE_INFINITY) <= LONGEST_UNMEASURED;
  return isShort ? unmeasured(child(inner)) : measured(inner, child(inner));
}

function pointerStep(node: PointerNode, child: ChildStep): Step {
  const [offset, target, { from }] = [child(node.offset), targetStep(node, child), node];
  return (cursor) => {
    const start = cursor.pos;
    const distance = readSize(cursor, offset, "an offset");
    return distance < 0 ? FAIL : visit(cursor, start, distance, from, target);
  };
}
