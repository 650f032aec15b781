import { FAIL, type Step } from "../core/cursor.js";
import { evaluate, type Frame, newFrame, type Scope } from "../core/refs.js";
import type { CountNode } from "../kinds/count.js";
import { type EachNode, listOf } from "../kinds/each.js";
import { measureNode } from "../kinds/measure.js";
import type { Node } from "../kinds/node.js";
import type { PermutationNode } from "../kinds/permutation.js";
import { type RepeatNode, stuck } from "../kinds/repeat.js";
import type { StateCell, StateItemNode } from "../kinds/state-item.js";
import { newCell, type StateLoopNode } from "../kinds/state-loop.js";
import { spend } from "../kinds/support/amplification.js";
import { toSize } from "../kinds/support/size.js";
import { Entries, type TaggedFieldsNode } from "../kinds/tagged-fields.js";
import type { Resumption, Task } from "./resumption.js";

/** What a loop needs of the run around it, which reads a stream or a file. */
export interface LoopHost extends Pick<Resumption, "cursor" | "offset" | "seek"> {
  declare?(count: number, item: Node): Task;
  /** Gives the node that is yielded next a name for the path of an error. */
  nameNext?(name: number): void;
}

/** A node's own step, over a stand-in for the one node inside it. */
export const stepAround = (node: Node, run: LoopHost, child: Step): Step =>
  node.step(node as never, () => child, run.cursor.unit, false);

const END = measureNode("end");

export function* continueRepeat(node: RepeatNode, run: LoopHost): Task {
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
    if (separated && !node.unnamed) run.nameNext?.(count);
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

export function* continueCount({ item, size }: CountNode, run: LoopHost): Task {
  return yield* continueItems(run, item, toSize(yield size));
}

export function* continueEach({ item, list, scope }: EachNode, run: LoopHost): Task {
  const members = listOf(yield list);
  const { frame } = run.cursor;
  return yield* continueItems(run, item, members.length, (index) => newFrame([scope], [members[index]], frame));
}

export function* continueItems(run: LoopHost, item: Node, count: number, frameFor?: (index: number) => Frame): Task {
  const { cursor } = run;
  const { frame } = cursor;
  if (count < 0) return FAIL;
  const values: unknown[] = [];
  if (run.declare) yield* run.declare(count, item);
  let paid = false;
  while (values.length < count) {
    const start = run.offset;
    if (frameFor) cursor.frame = frameFor(values.length);
    run.nameNext?.(values.length);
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

/** Runs a node where the one ref of a scope gives `field`. */
function* inScope({ cursor }: LoopHost, scope: Scope, field: unknown, node: Node): Task {
  const { frame } = cursor;
  cursor.frame = newFrame([scope], [field], frame);
  const value = yield node;
  cursor.frame = frame;
  return value;
}

/** `loop` is the task of the inner node. That is not tried whole first, as a try that ran out would move the state on. */
export function* continueStateLoop<Yielded>(
  node: StateLoopNode,
  { cursor }: LoopHost,
  loop: Generator<Yielded, unknown, unknown>,
): Generator<Yielded, unknown, unknown> {
  const { frame } = cursor;
  cursor.frame = newFrame([node.scope], [newCell(node, frame)], frame);
  const value = yield* loop;
  cursor.frame = frame;
  return value;
}

export function* continueStateItem(node: StateItemNode, run: LoopHost): Task {
  const cell = evaluate(node.cell, run.cursor.frame) as StateCell;
  const value = yield* inScope(run, node.scope, cell.state, node.inner);
  if (value !== FAIL) cell.state = node.next(cell.state, value);
  return value;
}

export function* continueTaggedFields(node: TaggedFieldsNode, run: Resumption): Task {
  const { cursor } = run;
  const { entry, scope } = node;
  const entries = new Entries(node);
  while (cursor.pos < cursor.end || (yield END) === FAIL) {
    const start = run.offset;
    const tag = yield entry.selector;
    if (tag === FAIL) return FAIL;
    const index = entry.indexOf(tag);
    const body = index < 0 ? entry.otherwise : entry.cases[index].node;
    if (!body || entries.isDuplicate(index)) return FAIL;
    const value = index < 0 && scope ? yield* inScope(run, scope, tag, body) : yield body;
    if (value === FAIL) return FAIL;
    if (run.offset === start) return stuck(cursor);
    entries.add(index, tag, value);
  }
  return entries.finish(cursor);
}

export function* continuePermutation({ items }: PermutationNode, run: LoopHost): Task {
  const values = new Array<unknown>(items.length).fill(FAIL);
  for (let left = items.length; left > 0; left--) {
    const start = run.offset;
    let chosen: [index: number, value: unknown] | undefined;
    for (let index = 0; index < items.length && run.offset === start; index++) {
      if (values[index] !== FAIL) continue;
      run.nameNext?.(index);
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
