import { type Cursor, FAIL, type Step, type Unit } from "../core/cursor.js";
import type { ChildStep, Kind, Node } from "./node.js";
import { spend } from "./support/amplification.js";
import { type Reader, readerOf } from "./support/readers.js";
import { mayHold, readSize } from "./support/size.js";

/** Above this length V8 makes a presized array a slow dictionary. */
export const LONGEST_PRESIZED = 2 ** 25;
/** A longer list grows item by item, since nested counts may all lie. */
export const LONGEST_TRUSTED = 1024;

/** Runs an item as many times as `size` gives. */
export interface CountNode extends Kind<"count"> {
  readonly item: Node;
  readonly size: Node;
}

export function countNode(item: Node, size: Node): CountNode {
  return { kind: "count", step: countStep, children: [size, item], item, size };
}

/** Reads `count` items that are known to fit. */
function readAll(cursor: Cursor, count: number, read: Reader, size: number): unknown[] {
  const { bytes, pos } = cursor;
  const values = count <= LONGEST_PRESIZED ? new Array<unknown>(count) : [];
  for (let i = 0; i < count; i++) values[i] = read(bytes, pos + i * size);
  cursor.pos = pos + count * size;
  return values;
}

/** Runs `item` `count` times. With `enter`, that is called before each. */
export function readItems(cursor: Cursor, count: number, item: Step, enter?: (index: number) => void): unknown {
  const { tracker } = cursor;
  const values = count <= LONGEST_TRUSTED && count <= cursor.end - cursor.pos ? new Array<unknown>(count) : [];
  let paid = false;
  for (let index = 0; index < count; index++) {
    const { pos: start } = cursor;
    enter?.(index);
    const value = tracker ? tracker.named(cursor, index, item) : item(cursor);
    if (value === FAIL) return FAIL;
    if (cursor.pos === start && !paid) {
      // After one empty item the rest are empty too. Charging for all now refuses a huge count before it is built.
      if (!spend(cursor, count - index)) return FAIL;
      paid = true;
    }
    values[index] = value;
  }
  return values;
}

function countStep({ item, size }: CountNode, child: ChildStep, unit: Unit): Step {
  const reader = readerOf(item, unit);
  const itemStep = child(item);
  const sizeStep = child(size);
  return (cursor) => {
    const count = readSize(cursor, sizeStep, "a count");
    if (count < 0 || !mayHold(cursor, count, item)) return FAIL;
    const fits = reader && !cursor.tracker && count * reader.size <= cursor.end - cursor.pos;
    return fits ? readAll(cursor, count, reader.read, reader.size) : readItems(cursor, count, itemStep);
  };
}
