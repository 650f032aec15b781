import { type Cursor, FAIL, type Step, type Unit } from "../core/cursor.js";
import { describe } from "../core/describe.js";
import type { ChildStep, CountNode, RepeatNode } from "../core/nodes.js";
import { newFrame } from "../core/refs.js";
import { type Reader, readerOf } from "./readers.js";
import { named } from "./sequence.js";
import { readSize } from "./size.js";

/** Above this length V8 makes a presized array a slow dictionary. */
export const LONGEST_PRESIZED = 2 ** 25;
export const LONGEST_TRUSTED = 1024;

export function repeatStep(node: RepeatNode, child: ChildStep): Step {
  const { min, max, trailing, toEnd, isLast, fold, unnamed } = node;
  const item = child(node.item);
  const separator = node.separator && child(node.separator, true);
  const till = node.till && child(node.till);
  const mustMatch = till !== undefined || toEnd === true || isLast !== undefined;
  return (cursor) => {
    const tracker = unnamed ? undefined : cursor.tracker;
    let total = fold ? fold.init() : [];
    for (let count = 0; count < max; count++) {
      const start = cursor.pos;
      if (toEnd && start >= cursor.end && !cursor.partial) break;
      if (till) {
        const last = till(cursor);
        if (last !== FAIL) return [total, last];
        if (cursor.stop) return FAIL;
        cursor.pos = start;
      }
      if (toEnd && start >= cursor.end) return cursor.short("end of input", 1);
      const separated = !separator || count === 0 || separator(cursor) !== FAIL;
      const itemStart = cursor.pos;
      const value = !separated ? FAIL : tracker ? tracker.named(cursor, count, item) : item(cursor);
      if (value === FAIL) {
        if (cursor.stop || mustMatch || count < min) return FAIL;
        cursor.pos = trailing && separated ? itemStart : start;
        break;
      }
      const ends = isLast?.(value);
      if (cursor.pos === start && !ends && !(separator && count === 0)) return cursor.stuck();
      if (fold) total = fold.step(total, value);
      else (total as unknown[]).push(value);
      if (ends) break;
    }
    return total;
  };
}

/** The list that `each` goes through. */
export function listOf(value: unknown): ArrayLike<unknown> {
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return value as ArrayLike<unknown>;
  throw new TypeError(`each takes a ref to a list, not to ${describe(value)}`);
}

/** Reads `count` items that are known to fit. */
function readAll(cursor: Cursor, count: number, read: Reader, size: number): unknown[] {
  const { bytes, pos } = cursor;
  const values = count <= LONGEST_PRESIZED ? new Array<unknown>(count) : [];
  for (let i = 0; i < count; i++) values[i] = read(bytes, pos + i * size);
  cursor.pos = pos + count * size;
  return values;
}

export function countStep({ item, size, scope }: CountNode, child: ChildStep, _: boolean, unit: Unit): Step {
  const reader = scope ? undefined : readerOf(item, unit);
  const itemStep = child(item);
  const sizeStep = child(size);
  const scopes = scope && [scope];
  return (cursor) => {
    const { frame, tracker } = cursor;
    const list = scopes && listOf(sizeStep(cursor));
    const count = list ? list.length : readSize(cursor, sizeStep);
    if (count < 0) return FAIL;
    const room = cursor.end - cursor.pos;
    if (reader && !tracker && count * reader.size <= room) return readAll(cursor, count, reader.read, reader.size);
    // A short list is sized at once, unless its count cannot fit. A long one grows, since nested counts may all lie.
    const values = count <= LONGEST_TRUSTED && count <= room ? new Array<unknown>(count) : [];
    let paid = false;
    for (let index = 0; index < count; index++) {
      const { pos: start } = cursor;
      let value: unknown;
      if (list) {
        cursor.frame = newFrame(scopes, [list[index]], frame);
        value = named(cursor, index, itemStep);
        cursor.frame = frame;
      } else value = tracker ? tracker.named(cursor, index, itemStep) : itemStep(cursor);
      if (value === FAIL) return FAIL;
      if (cursor.pos === start && !paid) {
        // After one empty item the rest are empty too. Charging for all now refuses a huge count before it is built.
        if (!cursor.spend(count - index)) return FAIL;
        paid = true;
      }
      values[index] = value;
    }
    return values;
  };
}
