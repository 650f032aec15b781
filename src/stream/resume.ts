import { BYTES, FAIL } from "../core/cursor.js";
import { newFrame } from "../core/refs.js";
import { type BitsNode, switchUnit } from "../kinds/bits.js";
import type { ChoiceNode } from "../kinds/choice.js";
import { type DispatchNode, dispatched } from "../kinds/dispatch.js";
import type { EarlyNode } from "../kinds/early.js";
import type { FlatMapNode } from "../kinds/flat-map.js";
import { closeEntry, type MemoNode, openEntry, recall } from "../kinds/memo.js";
import type { Node, WrapperNode } from "../kinds/node.js";
import { errorAt, isRecoverable, type RecoverNode } from "../kinds/recover.js";
import { type RegionNode, runInRegion } from "../kinds/region.js";
import { type ReparseNode, reparse } from "../kinds/reparse.js";
import type { StructNode } from "../kinds/struct.js";
import { faultOfComputed } from "../kinds/support/computed.js";
import { interpret } from "../kinds/support/interpret.js";
import { assemble, type Row } from "../kinds/support/rows.js";
import { hasRoom, toSize } from "../kinds/support/size.js";
import { handlerFor, type Walk } from "../kinds/support/walk.js";
import { type TakeNode, takeNode } from "../kinds/take.js";
import { type KindWith, READS_AS_INNER_KINDS, type STEERS } from "../kinds/traits.js";
import { constant } from "../kinds/value.js";
import {
  continueCount,
  continueEach,
  continuePermutation,
  continueRepeat,
  continueStateItem,
  continueStateLoop,
  continueTaggedFields,
  stepAround,
} from "./resume-loops.js";
import { continueScan, continueUntil } from "./resume-scans.js";
import type { Resumption, Task } from "./resumption.js";

const LONGEST_EARLY = 256;

/** Whether the computed fields that are due after the fields at the offsets `starts` are right. */
const passesChecks = ({ computed = [] }: StructNode, run: Resumption, starts: readonly number[]): boolean =>
  computed.every((rule) => {
    if (rule.after !== starts.length - 1) return true;
    const shift = rule.bytes ? run.positionOf(starts[0]) - starts[0] : 0;
    const positions = starts.map((start) => start + shift);
    return !faultOfComputed(run.cursor, rule, positions);
  });

function* continueRow(node: Row, run: Resumption): Task {
  const { cursor } = run;
  const { frame } = cursor;
  const values: unknown[] = [];
  const starts = [run.offset];
  if (node.kind === "struct" && node.scopes) cursor.frame = newFrame(node.scopes, values, frame);
  let matches = true;
  for (let i = 0; matches && i < node.items.length; i++) {
    values.push(yield node.items[i]);
    starts.push(run.offset);
    matches = values[i] !== FAIL && (node.kind !== "struct" || passesChecks(node, run, starts));
  }
  cursor.frame = frame;
  return matches ? assemble(node, values) : FAIL;
}

function* continueDispatch(node: DispatchNode): Task {
  const selected = yield node.selector;
  if (selected === FAIL) return FAIL;
  const index = node.indexOf(selected);
  const chosen = index < 0 ? node.otherwise : node.cases[index].node;
  return chosen ? dispatched(node, index, selected, yield chosen) : FAIL;
}

function* continueMemo(node: MemoNode, { cursor }: Resumption): Task {
  const known = recall(cursor, node);
  if (known) return known.value;
  const place = openEntry(cursor);
  return closeEntry(cursor, node, place, yield node.inner).value;
}

/** A region is complete inside, so there is only its own arrival to wait for. A pointer in it may need more. */
function* continueRegion(node: RegionNode, run: Resumption): Task {
  const size = toSize(yield node.size);
  if (size < 0) return FAIL;
  const inner = run.stepFor(node.inner);
  return yield* run.retry((cursor) =>
    hasRoom(cursor, size) ? runInRegion(cursor, cursor.pos + size, inner, node.exact) : FAIL,
  );
}

function* continueReparse(node: ReparseNode, run: Resumption): Task {
  const start = run.offset;
  const source = yield node.source;
  if (source === FAIL) return FAIL;
  return yield* run.retry((cursor) =>
    reparse(cursor, run.positionOf(start), source, (unit) => run.stepFor(node.inner, unit)),
  );
}

function* continueTake(node: TakeNode, run: Resumption): Task {
  const size = yield node.size;
  if (size === FAIL) return FAIL;
  const { cursor } = run;
  const missing = toSize(size) - (cursor.end - cursor.pos);
  const isDropped = node.codec?.type === "skip" && cursor.unit === BYTES && missing > 0 && run.leavesBehind;
  // The step finds its start before the buffer then, which does no harm since it reads nothing.
  if (isDropped) run.unreadFrom = run.offset;
  const value = yield* run.retry(interpret(takeNode(constant(size), node.codec), cursor.unit));
  run.unreadFrom = undefined;
  return value;
}

function* continueBits(node: BitsNode, run: Resumption): Task {
  const switchBack = switchUnit(run.cursor, node.unit);
  run.bitsDepth++;
  const value = yield node.inner;
  run.bitsDepth--;
  switchBack();
  run.seek(run.offset);
  return value;
}

function* continueChoice({ options }: ChoiceNode, run: Resumption): Task {
  const start = run.offset;
  for (const option of options) {
    run.seek(start);
    const value = yield option;
    if (value !== FAIL || run.cursor.stop) return value;
  }
  return FAIL;
}

function* continueFlatMap({ inner, next }: FlatMapNode, run: Resumption): Task {
  const first = yield inner;
  return first === FAIL ? FAIL : yield* run.nest(next(first).node);
}

function* continueRecover(node: RecoverNode, run: Resumption): Task {
  const { cursor, offset } = run;
  const value = yield node.inner;
  if (value !== FAIL || !isRecoverable(cursor)) return value;
  const stop = cursor.stop as "cut" | undefined;
  cursor.stop = undefined;
  run.seek(offset);
  if ((yield node.skip) !== FAIL)
    return node.onError(errorAt(node, cursor, run.positionOf(offset), stop ?? "mismatch"));
  if (isRecoverable(cursor)) cursor.stop = stop;
  return FAIL;
}

/** An early refusal needs the whole text each time, so it is given up on text too long for any number. */
function* continueEarly(node: EarlyNode, run: Resumption): Task {
  const { cursor, offset } = run;
  while (cursor.end - cursor.pos < LONGEST_EARLY) {
    const saved = run.save();
    const early = run.stepFor(node)(cursor);
    if (!run.ranOut(early)) return early;
    run.restore(saved);
    yield* run.wait(offset);
  }
  return yield node.inner;
}

/** For a node that is small, or whose progress cannot be kept: it starts again with each chunk. */
const startAgain = (node: Node, run: Resumption): Task => run.retry(run.stepFor(node));

/** For a node that has nothing to do after its inner node, or only what does not look at the input. */
function* afterInner(node: WrapperNode, run: Resumption): Task {
  const value = yield node.inner;
  return stepAround(node, run, () => value)(run.cursor);
}

/** For a node that looks back at where its inner node began. Its own step runs from there, with the inner result at hand. */
function* lookBack(node: WrapperNode, run: Resumption): Task {
  const { cursor, offset } = run;
  const value = yield node.inner;
  const start = run.positionOf(offset);
  const { pos } = cursor;
  cursor.pos = start;
  return stepAround(node, run, () => {
    cursor.pos = pos;
    return value;
  })(cursor);
}

const TASKS: Walk<[run: Resumption], Task, KindWith<typeof STEERS>> = {
  leaf: startAgain,
  take: continueTake,
  scan: continueScan,
  until: continueUntil,
  sequence: continueRow,
  struct: continueRow,
  choice: continueChoice,
  permutation: continuePermutation,
  dispatch: continueDispatch,
  repeat: continueRepeat,
  count: continueCount,
  each: continueEach,
  taggedFields: continueTaggedFields,
  lazy: (node, run) => run.nest(node.resolve()),
  flatMap: continueFlatMap,
  region: continueRegion,
  reparse: continueReparse,
  pointer: startAgain,
  deferred: startAgain,
  bits: continueBits,
  peek: lookBack,
  not: lookBack,
  wrapper: (node, run) => (node.kind in READS_AS_INNER_KINDS ? afterInner : lookBack)(node, run),
  map: afterInner,
  cut: afterInner,
  memo: continueMemo,
  early: continueEarly,
  stateLoop: (node, run) => continueStateLoop(node, run, continueNode(run, node.inner)),
  stateItem: continueStateItem,
  recover: continueRecover,
};

/**
 * Does for a node what the interpreter does, as a task that can wait for input. A task yields each node inside it and
 * gets that node's value back. It keeps offsets and not positions, since those change as input is dropped.
 */
export const continueNode = (run: Resumption, node: Node): Task => handlerFor(TASKS, node)(node, run);
