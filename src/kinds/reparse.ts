import { backingAt } from "../core/backing.js";
import { BYTES, CHARS, Cursor, FAIL, type Step, type Unit } from "../core/cursor.js";
import { describe } from "../core/describe.js";
import { ParseError } from "../core/error.js";
import { dataOf, limited, Source } from "../core/source.js";
import { Tracker } from "../core/tracker.js";
import { noteReach, workOf } from "../core/work.js";
import type { ChildStep, Node, Wrapper } from "./node.js";
import { adopt } from "./plain.js";
import { runInRegion } from "./region.js";

/** Runs the inner node on the bytes or the string that `source` gives. */
export interface ReparseNode extends Wrapper<"reparse"> {
  readonly source: Node;
}

export function reparseNode(source: Node, inner: Node): ReparseNode {
  return { kind: "reparse", step: reparseStep, children: [source, inner], source, inner };
}

/** Where `data` lies in the input between `start` and the cursor, or -1 if it was made elsewhere. */
function placeOf(cursor: Cursor, start: number, data: Uint8Array | string): number {
  let place = -1;
  if (typeof data === "string") {
    if (cursor.unit === CHARS && cursor.text.startsWith(data, start)) place = start;
  } else if (cursor.unit === BYTES && data.buffer === backingAt(cursor).buffer) {
    place = data.byteOffset - backingAt(cursor).byteOffset;
  }
  return place >= start && place + data.length <= cursor.pos ? place : -1;
}

function runElsewhere(cursor: Cursor, start: number, data: Uint8Array | string, inner: (unit: Unit) => Step): unknown {
  const other = new Cursor(limited(new Source(data), cursor.source)).join(cursor);
  other.frame = cursor.frame;
  const { tracker } = cursor;
  const outside = tracker?.swap();
  const work = workOf(cursor);
  noteReach(cursor, work);
  const { behindAt, furthest, isElsewhere } = work;
  work.behindAt = work.furthest = -1;
  work.isElsewhere = true;
  const value = inner(other.unit)(other);
  work.behindAt = behindAt;
  work.furthest = furthest;
  work.isElsewhere = isElsewhere;
  if (work.refusal?.source === other.source) {
    work.refusal = new Tracker(undefined as never).failure(cursor, work.refusal.expected, start, work.refusal.finding);
  }
  cursor.stop = other.stop;
  if (tracker) {
    const failure = value === FAIL ? tracker.verdict(other) : undefined;
    tracker.best = outside;
    if (!failure) return value;
    const adopted = adopt(cursor, tracker, start, ParseError.of(other.stop ?? "mismatch", failure), failure.trail);
    if (other.stop === "limit") tracker.fatal = adopted;
    else tracker.absorb({ ...adopted, rank: cursor.offsetOf(cursor.pos) + 0.5 });
  }
  return value;
}

/** Runs `inner` on `value`, which was read from `start` on. Part of the input is read in place, so offsets stay true. */
export function reparse(cursor: Cursor, start: number, value: unknown, inner: (unit: Unit) => Step): unknown {
  const data = dataOf(value);
  if (data === undefined) throw new TypeError(`mapParser needs bytes or a string to parse, not ${describe(value)}`);
  const place = placeOf(cursor, start, data);
  if (place < 0) return runElsewhere(cursor, start, data, inner);
  const after = cursor.pos;
  cursor.pos = place;
  const result = runInRegion(cursor, place + data.length, inner(cursor.unit), false);
  cursor.pos = after;
  return result;
}

function reparseStep(node: ReparseNode, child: ChildStep): Step {
  const source = child(node.source);
  // Only the data tells whether it is bytes or a string.
  const inner = (unit: Unit): Step => child(node.inner, false, unit);
  return (cursor) => {
    const { pos: start, tracker } = cursor;
    const before = tracker?.best;
    const value = source(cursor);
    if (value === FAIL) return FAIL;
    // What the first parser tried beyond its value must not hide a failure inside that value.
    const beyond = tracker?.swap(before);
    const result = reparse(cursor, start, value, inner);
    if (result !== FAIL) tracker?.swap(beyond);
    return result;
  };
}
