import { FAIL } from "../core/cursor.js";
import type { CountNode, Node, RepeatNode } from "../core/nodes.js";
import { newFrame } from "../core/refs.js";
import { measureStep } from "../interpret/leaves.js";
import { listOf } from "../interpret/repeat.js";
import { toSize } from "../interpret/size.js";
import { leastSize } from "./least-size.js";
import type { Resumption, Task } from "./resumption.js";

const END: Node = { kind: "measure", toStep: measureStep, what: "end" };

export function* continueRepeat(run: Resumption, node: RepeatNode): Task {
  const { cursor } = run;
  const { item, min, max, separator, trailing, till, toEnd, isLast, fold } = node;
  let total = fold ? fold.init() : [];
  for (let count = 0; count < max; count++) {
    const start = run.offset;
    if (toEnd && cursor.pos >= cursor.end && (yield END) !== FAIL) break;
    if (till) {
      const last = yield till;
      if (last !== FAIL) return [total, last];
      if (cursor.stop) return FAIL;
      run.seek(start);
    }
    const separated = !separator || count === 0 || (yield separator) !== FAIL;
    const itemStart = run.offset;
    const value = separated ? yield item : FAIL;
    if (value === FAIL) {
      if (cursor.stop || till || toEnd || isLast || count < min) return FAIL;
      run.seek(trailing && separated ? itemStart : start);
      break;
    }
    const ends = isLast?.(value);
    if (run.offset === start && !ends && !(separator && count === 0)) return cursor.stuck();
    if (fold) total = fold.step(total, value);
    else (total as unknown[]).push(value);
    if (ends) break;
  }
  return total;
}

export function* continueCount(run: Resumption, { item, size, scope }: CountNode): Task {
  const { cursor } = run;
  const { frame, unit } = cursor;
  const sizeValue = yield size;
  const list = scope && listOf(sizeValue);
  const count = list ? list.length : toSize(sizeValue);
  if (count < 0) return FAIL;
  const values: unknown[] = [];
  const reached = run.reaches;
  run.declare(count * leastSize(item, unit));
  let paid = false;
  while (values.length < count) {
    const start = run.offset;
    if (list) cursor.frame = newFrame([scope], [list[values.length]], frame);
    const value = yield item;
    cursor.frame = frame;
    if (value === FAIL) break;
    if (run.offset === start && !paid) {
      if (!cursor.spend(count - values.length)) break;
      paid = true;
    }
    values.push(value);
  }
  run.reaches = reached;
  return values.length < count ? FAIL : values;
}

export function* continuePermutation(run: Resumption, items: readonly Node[]): Task {
  const values = new Array<unknown>(items.length).fill(FAIL);
  for (let left = items.length; left > 0; left--) {
    const start = run.offset;
    let chosen: [index: number, value: unknown] | undefined;
    for (let index = 0; index < items.length && run.offset === start; index++) {
      if (values[index] !== FAIL) continue;
      const value = yield items[index];
      if (run.cursor.stop) return FAIL;
      if (value === FAIL) run.seek(start);
      else if (!chosen || run.offset > start) chosen = [index, value];
    }
    if (!chosen) return FAIL;
    values[chosen[0]] = chosen[1];
  }
  return values;
}
