import { type Cursor, FAIL, type Step } from "../../core/cursor.js";
import { describe } from "../../core/describe.js";
import type { Node } from "../node.js";

/** A value as a size, or -1 if it is not one. */
export function toSize(value: unknown): number {
  const size = typeof value === "bigint" ? Number(value) : (value as number);
  return Number.isInteger(size) && size >= 0 ? size : -1;
}

/** Runs a step that gives a size. Gives -1 after a failure. */
export function readSize(cursor: Cursor, step: Step, noun = "a size"): number {
  const start = cursor.pos;
  const before = cursor.tracker?.best;
  const value = step(cursor);
  if (value === FAIL) return -1;
  const size = toSize(value);
  if (size < 0 && cursor.tracker) {
    cursor.tracker.best = before;
    cursor.mismatch(`${noun} that is a whole number of 0 or more`, start, { found: describe(value) });
  }
  return size;
}

/** Whether a stream's record can hold `count` items, or characters if there is no item. If not, the cursor has failed. */
export const mayHold = (cursor: Cursor, count: number, item?: Node): boolean =>
  !cursor.partial || cursor.source.admits?.(cursor, count, item) !== false;

/** Whether `size` more positions are there. If not, the cursor has failed. */
export function hasRoom(cursor: Cursor, size: number): boolean {
  const missing = size - (cursor.end - cursor.pos);
  if (missing > 0) cursor.short(cursor.tracker ? cursor.amount(size) : "", missing);
  return missing <= 0;
}
