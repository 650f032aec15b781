// The original of a rewrite is taken apart only where something has changed. Each part is read whole, on the fastest
// engine, and is read again for its own parts if it is asked for them.

import { getBit } from "../../codecs/bit-fields.js";
import { encodeText } from "../../codecs/encoders.js";
import { CHARS, type Cursor, FAIL, MSB_BITS, type Step, type Unit } from "../../core/cursor.js";
import { evaluate, newFrame } from "../../core/refs.js";
import { Tracker } from "../../core/tracker.js";
import type { Node } from "../../kinds/node.js";
import type { StateCell } from "../../kinds/state-item.js";
import { buildStep } from "../../kinds/support/interpret.js";
import { execute } from "../../run/execute.js";
import { stepOfPart } from "../../run/parts.js";
import type { Piece } from "../output.js";

function forkOf(cursor: Cursor, pos: number = cursor.pos): Cursor {
  const copy = cursor.fork(pos);
  copy.depth = cursor.depth;
  return copy;
}

/** A copy of a cursor from which a node reads the same again, whatever is read meanwhile. */
function placeFor(node: Node, cursor: Cursor): Cursor {
  const place = forkOf(cursor);
  if (node.kind !== "stateItem") return place;
  const { state } = evaluate(node.cell, cursor.frame) as StateCell;
  place.frame = newFrame([node.cell.scope], [{ state }], cursor.frame);
  return place;
}

/** What one node read in the original. */
export class Original {
  #parts: Original[] | undefined;

  constructor(
    readonly node: Node,
    readonly value: unknown,
    /** Stands where it begins, and is never moved. */
    readonly place: Cursor,
    readonly to: number,
  ) {}

  get from(): number {
    return this.place.pos;
  }

  /** What the nodes directly inside it read, in that order, without those that failed. */
  get parts(): Original[] {
    this.#parts ??= this.#takeApart();
    return this.#parts;
  }

  /** What another node reads in the same region, if it matches. */
  read(node: Node, from: number = this.from): Original | undefined {
    const cursor = forkOf(this.place, from);
    const value = execute(stepOfPart(node, cursor.unit), cursor);
    return value === FAIL ? undefined : new Original(node, value, forkOf(this.place, from), cursor.pos);
  }

  #takeApart(): Original[] {
    const { node, place } = this;
    if (node.kind === "deferred" || node.kind === "recover") return [this.read(node.inner) ?? []].flat();
    const parts: Original[] = [];
    const recording =
      (child: Node, unit: Unit): Step =>
      (cursor) => {
        const { tracker } = cursor;
        const start = placeFor(child, cursor);
        cursor.tracker = undefined;
        const value = stepOfPart(child, unit)(cursor);
        cursor.tracker = tracker;
        if (value !== FAIL) parts.push(new Original(child, value, start, cursor.pos));
        return value;
      };
    const cursor = placeFor(node, place);
    // Under a tracker a step takes no shortcut past its children.
    cursor.tracker = new Tracker(recording);
    execute(buildStep(node, place.unit, recording), cursor);
    return parts;
  }

  /** Its input, or another stretch of its region. `undefined` for text that has no UTF-8. */
  piece(from: number = this.from, to: number = this.to): Piece | undefined {
    const { unit, bytes, text, bitOrigin } = this.place;
    if (unit === CHARS) return encodeText(text.slice(from, to), "utf-8");
    if (unit < CHARS) return bytes.subarray(from, to);
    return Uint8Array.from({ length: to - from }, (_, i) => getBit(bytes, bitOrigin * 8 + from + i, unit === MSB_BITS));
  }

  /** How far it begins from the start of its region. */
  get offsetInRegion(): number {
    const { place, from } = this;
    return (place.unit > CHARS ? from : place.offsetOf(from)) - place.regionStart;
  }
}
