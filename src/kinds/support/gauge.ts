import type { Cursor, Step } from "../../core/cursor.js";
import type { Source } from "../../core/source.js";
import { type Finding, Tracker } from "../../core/tracker.js";
import { workOf } from "../../core/work.js";
import type { Node } from "../node.js";
import { interpretTracked } from "./interpret.js";

/** A tracker that finds the highest offset at which something failed. */
export class Gauge extends Tracker {
  furthest = 0;

  constructor(public source: Source) {
    super(interpretTracked);
  }

  /** Runs the target of a pointer, which is charged for what it reads itself. */
  aside(cursor: Cursor, target: Step): unknown {
    const { furthest } = this;
    const value = target(cursor);
    this.furthest = furthest;
    return value;
  }

  override mismatch(cursor: Cursor, expected: string, pos: number, finding?: Finding): void {
    if (cursor.source === this.source) this.furthest = Math.max(this.furthest, cursor.offsetOf(cursor.pos));
    super.mismatch(cursor, expected, pos, finding);
  }
}

/**
 * The offset that a node reads up to before it fails at the cursor. Generated code does not keep that, so the
 * interpreter runs the node again, apart from the parse. `spent` is what had been spent before the first run.
 */
export function reachOfFailure(cursor: Cursor, node: Node, spent: number): number {
  const { tracker } = cursor;
  const work = workOf(cursor);
  const start = cursor.offsetOf(cursor.pos);
  const gauge = new Gauge(cursor.source);
  cursor.tracker = gauge;
  cursor.work = { ...work, spent, furthest: -1, behindAt: -1, memos: undefined, journal: undefined };
  interpretTracked(node, cursor.unit)(cursor);
  cursor.tracker = tracker;
  cursor.work = work;
  cursor.stop = undefined;
  return Math.max(start, gauge.furthest);
}
