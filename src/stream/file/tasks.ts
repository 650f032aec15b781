import { CHARS, FAIL } from "../../core/cursor.js";
import { newFrame } from "../../core/refs.js";
import { dataOf } from "../../core/source.js";
import type { Failure } from "../../core/tracker.js";
import type { ChoiceNode } from "../../kinds/choice.js";
import type { CountNode } from "../../kinds/count.js";
import type { FlatMapNode } from "../../kinds/flat-map.js";
import type { Node, WrapperNode } from "../../kinds/node.js";
import { type PointerNode, pointerNode } from "../../kinds/pointer.js";
import { runInRegion } from "../../kinds/region.js";
import { type ReparseNode, reparse } from "../../kinds/reparse.js";
import { passesChecks, type StructNode } from "../../kinds/struct.js";
import { countUnlike, noMatch, payForSearch, reachOf, signatureOf } from "../../kinds/support/last-pointer.js";
import { ascend, descend } from "../../kinds/support/nesting.js";
import { assemble, keepsItem, nameOfItem, type Row } from "../../kinds/support/rows.js";
import { handlerFor, type Walk } from "../../kinds/support/walk.js";
import { Entries, entryReader, type TaggedFieldsNode } from "../../kinds/tagged-fields.js";
import { valueNode } from "../../kinds/value.js";
import { execute } from "../../run/execute.js";
import {
  continueEach,
  continueItems,
  continuePermutation,
  continueRepeat,
  continueStateItem,
  continueStateLoop,
} from "../resume-loops.js";
import { readRecovering } from "./errors.js";
import {
  readExpecting,
  readPlain,
  readPrimitive,
  readScan,
  readSpan,
  readTake,
  readUntil,
  sizeFrom,
} from "./leaves.js";
import { dropsField } from "./needs.js";
import type { FileRun, FileTask } from "./run.js";

/** Makes the checks that are due after the fields at `starts`, with the struct's bytes in memory if one reads them. */
function* check(node: StructNode, run: FileRun, starts: number[], before: Failure | undefined): FileTask<boolean> {
  const { cursor } = run;
  if (!node.computed?.some(({ after, bytes }) => bytes && after === starts.length - 1))
    return passesChecks(node, cursor, starts, before);
  const end = cursor.offsetOf(cursor.unit > CHARS ? cursor.pos + 7 : cursor.pos);
  const passes = yield* run.over(cursor.offsetOf(starts[0]), end, (inner, shift) =>
    passesChecks(
      node,
      inner,
      starts.map((start) => start + shift),
      before,
    ),
  );
  return passes === true;
}

function* readRow(node: Row, run: FileRun): FileTask {
  const { cursor, isUnused } = run;
  const { frame } = cursor;
  const before = cursor.tracker?.best;
  const isStruct = node.kind === "struct";
  const values: unknown[] = [];
  const starts = [cursor.pos];
  if (isStruct && node.scopes) cursor.frame = newFrame(node.scopes, values, frame);
  let matches = true;
  for (let i = 0; matches && i < node.items.length; i++) {
    run.nameNext(nameOfItem(node, i), isStruct ? dropsField(node, i, isUnused) : isUnused || !keepsItem(node, i));
    values.push(yield node.items[i]);
    starts.push(cursor.pos);
    matches = values[i] !== FAIL && (!isStruct || !node.computed || (yield* check(node, run, starts, before)));
  }
  cursor.frame = frame;
  return matches ? assemble(node, values) : FAIL;
}

function* readChoice({ options, label }: ChoiceNode, { cursor }: FileRun): FileTask {
  const start = cursor.pos;
  for (const option of options) {
    const value = yield option;
    if (value !== FAIL || cursor.stop) return value;
    cursor.pos = start;
  }
  return label === undefined ? FAIL : cursor.mismatch(label);
}

function* readCount({ item, size }: CountNode, run: FileRun): FileTask {
  return yield* continueItems(run, item, yield* sizeFrom(size, run, "a count"));
}

function* readTaggedFields(node: TaggedFieldsNode, { cursor, replays }: FileRun): FileTask {
  const entries = new Entries(node);
  const readEntry = entryReader(node, replays.child);
  while (cursor.pos < cursor.end) if ((yield* replays.ofStep(() => readEntry(cursor, entries))) === FAIL) return FAIL;
  return entries.finish(cursor);
}

function* nested(node: Node, { cursor }: FileRun): FileTask {
  const start = descend(cursor);
  return start < 0 ? FAIL : ascend(cursor, start, yield node);
}

function* readFlatMap({ inner, next }: FlatMapNode, run: FileRun): FileTask {
  const first = yield inner;
  if (first === FAIL) return FAIL;
  const { node } = next(first);
  return yield* nested(node, run);
}

/** Part of the file is read in place, as part of any input is. Other data is all in memory. */
function* readReparse(node: ReparseNode, run: FileRun): FileTask {
  const { cursor, replays } = run;
  const { pos: start, tracker } = cursor;
  const before = tracker?.best;
  const source = yield node.source;
  if (source === FAIL) return FAIL;
  const beyond = tracker?.swap(before);
  const after = cursor.pos;
  const data = dataOf(source);
  const place = data instanceof Uint8Array && cursor.unit < CHARS ? run.pages.offsetOf(data) : -1;
  const end = place + (data?.length ?? 0);
  let value: unknown;
  if (place >= start && end <= after) {
    cursor.pos = place;
    value = yield* replays.ofStep(() => runInRegion(cursor, end, replays.child(node.inner), false));
    cursor.pos = after;
  } else value = execute(() => reparse(cursor, start, source, (unit) => run.stepFor(node.inner, unit)), cursor);
  if (value !== FAIL) tracker?.swap(beyond);
  return value;
}

/** Searches back from the end, a page at a time. */
function* readLast(node: PointerNode, run: FileRun): FileTask {
  const { cursor } = run;
  const { end, tracker } = cursor;
  const before = tracker?.best;
  const first = signatureOf(node.inner)?.bytes[0];
  const reach = reachOf(node, cursor);
  let distance = first === undefined ? 0 : 1;
  const attempt = pointerNode(valueNode({ op: "derived", inputs: [], compute: () => distance }), node.inner, "end");
  for (; distance <= reach; distance++) {
    const from = distance;
    while (first !== undefined && distance <= reach) {
      const { data, base } = yield* run.windowOn(end - distance, end - distance + 1);
      distance += countUnlike(data, first, end - distance - base, Math.max(0, end - reach - base));
      if (end - distance >= base) break;
    }
    if (!payForSearch(cursor, distance - from)) return FAIL;
    if (distance > reach) break;
    const value = yield attempt;
    if (value !== FAIL || cursor.stop) return value;
    tracker?.swap(before);
  }
  return noMatch(node, cursor);
}

const replayed = (node: Node, run: FileRun): FileTask => run.replays.ofNode(node);

function* passThrough({ inner }: WrapperNode): FileTask {
  return yield inner;
}

/** `value` and `measure` read no bytes, and never become tasks. */
const TASKS: Walk<[run: FileRun], FileTask> = {
  leaf: readPrimitive,
  wrapper: replayed,
  regex: replayed,
  plain: readPlain,
  take: readTake,
  scan: readScan,
  until: readUntil,
  sequence: readRow,
  struct: readRow,
  choice: readChoice,
  permutation: continuePermutation,
  dispatch: replayed,
  repeat: continueRepeat,
  count: readCount,
  each: continueEach,
  flatMap: readFlatMap,
  span: readSpan,
  lazy: (node, run) => nested(node.resolve(), run),
  region: replayed,
  reparse: readReparse,
  pointer: (node, run) => (node.from === "last" ? readLast : replayed)(node, run),
  deferred: replayed,
  bits: replayed,
  peek: replayed,
  not: replayed,
  expecting: readExpecting,
  early: passThrough,
  writable: passThrough,
  checksum: passThrough,
  taggedFields: readTaggedFields,
  stateLoop: (node, run) => continueStateLoop(node, run, taskFor(run, node.inner)),
  stateItem: continueStateItem,
  recover: readRecovering,
};

/** Does for a node what the interpreter does, as a task that can wait for pages. */
export const taskFor = (run: FileRun, node: Node): FileTask => handlerFor(TASKS, node)(node, run);
