import { FAIL } from "../core/cursor.js";
import { type Frame, newFrame } from "../core/refs.js";
import type { CountNode } from "../kinds/count.js";
import { type EachNode, listOf } from "../kinds/each.js";
import { measureNode } from "../kinds/measure.js";
import type { Node } from "../kinds/node.js";
import type { PermutationNode } from "../kinds/permutation.js";
import { type RepeatNode, stuck } from "../kinds/repeat.js";
import { spend } from "../kinds/support/amplification.js";
import { toSize } from "../kinds/support/size.js";
import type { Resumption, Task } from "./resumption.js";

const END = measureNode("end");

export function* continueRepeat(node: RepeatNode, run: Resumption): Task {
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
    if (run.offset === start && !ends && !(separator && count === 0)) return stuck(cursor);
    if (fold) total = fold.step(total, value);
    else (total as unknown[]).push(value);
    if (ends) break;
  }
  return total;
}

export function* continueCount({ item, size }: CountNode, run: Resumption): Task {
  return yield* continueItems(run, item, toSize(yield size));
}

export function* continueEach({ item, list, scope }: EachNode, run: Resumption): Task {
  const members = listOf(yield list);
  const { frame } = run.cursor;
  return yield* continueItems(run, item, members.length, (index) => newFrame([scope], [members[index]], frame));
}

function* continueItems(run: Resumption, item: Node, count: number, frameFor?: (index: number) => Frame): Task {
  const { cursor } = run;
  const { frame } = cursor;
  if (count < 0) return FAIL;
  const values: unknown[] = [];
  yield* run.declare(count, item);
  let paid = false;
  while (values.length < count) {
    const start = run.offset;
    if (frameFor) cursor.frame = frameFor(values.length);
    const value = yield item;
    cursor.frame = frame;
    if (value === FAIL) break;
    if (run.offset === start && !paid) {
      if (!spend(cursor, count - values.length)) break;
      paid = true;
    }
    values.push(value);
  }
  return values.length < count ? FAIL : values;
}

export function* continuePermutation({ items }: PermutationNode, run: Resumption): Task {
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
