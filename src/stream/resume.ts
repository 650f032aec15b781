import { FAIL } from "../core/cursor.js";
import {
  type BitsNode,
  constant,
  type DispatchNode,
  type Node,
  type RegionNode,
  type SequenceNode,
  type TakeNode,
} from "../core/nodes.js";
import { newFrame } from "../core/refs.js";
import { Rejection } from "../core/tracker.js";
import { switchUnit } from "../interpret/bits.js";
import { dispatched } from "../interpret/choice.js";
import { guarded, spanValue } from "../interpret/control.js";
import { interpret } from "../interpret/index.js";
import { takeStep } from "../interpret/leaves.js";
import { runInRegion } from "../interpret/region.js";
import { reparse } from "../interpret/reparse.js";
import { assemble } from "../interpret/sequence.js";
import { hasRoom, toSize } from "../interpret/size.js";
import { continueCount, continuePermutation, continueRepeat } from "./resume-loops.js";
import { continueScan, continueUntil } from "./resume-scans.js";
import type { Resumption, Task } from "./resumption.js";

const LONGEST_EARLY = 256;

function* continueSequence(run: Resumption, node: SequenceNode): Task {
  const { cursor } = run;
  const { frame } = cursor;
  const values: unknown[] = [];
  if (node.scopes) cursor.frame = newFrame(node.scopes, values, frame);
  for (const item of node.items) {
    const value = yield item;
    if (value === FAIL) break;
    values.push(value);
  }
  cursor.frame = frame;
  return values.length < node.items.length ? FAIL : assemble(node, values);
}

function* continueDispatch(node: DispatchNode): Task {
  const selected = yield node.selector;
  if (selected === FAIL) return FAIL;
  const index = node.indexOf(selected);
  const chosen = index < 0 ? node.otherwise : node.cases[index].node;
  return chosen ? dispatched(node, index, selected, yield chosen) : FAIL;
}

function* continueNested({ cursor }: Resumption, node: Node): Task {
  if (cursor.depth >= cursor.source.maxDepth) return cursor.halt("limit", "");
  cursor.depth++;
  const value = yield node;
  cursor.depth--;
  return value;
}

/** A region is complete inside, so there is only its own arrival to wait for. A pointer in it may need more. */
function* continueRegion(run: Resumption, node: RegionNode): Task {
  const start = run.offset;
  const source = yield node.source;
  if (source === FAIL) return FAIL;
  if (node.reparse) {
    return yield* run.retry((cursor) =>
      reparse(cursor, run.positionOf(start), source, (unit) => run.stepFor(node.inner, unit)),
    );
  }
  const size = toSize(source);
  const inner = run.stepFor(node.inner);
  return yield* run.retry((cursor) =>
    size >= 0 && hasRoom(cursor, size) ? runInRegion(cursor, cursor.pos + size, inner, node.exact) : FAIL,
  );
}

function* continueTake(run: Resumption, node: TakeNode): Task {
  const size = yield node.size;
  return size === FAIL
    ? FAIL
    : yield* run.retry(
        interpret({ kind: "take", toStep: takeStep, size: constant(size), codec: node.codec }, run.cursor.unit),
      );
}

function* continueBits(run: Resumption, node: BitsNode): Task {
  const switchBack = switchUnit(run.cursor, node.unit);
  run.bitsDepth++;
  const value = yield node.inner;
  run.bitsDepth--;
  switchBack();
  run.seek(run.offset);
  return value;
}

/**
 * Does for a node what the interpreter does, as a task that can wait for input. A task yields each node inside it and
 * gets that node's value back. It keeps offsets and not positions, since those change as input is dropped.
 */
export function* continueNode(run: Resumption, node: Node): Task {
  const { cursor } = run;
  const start = run.offset;
  switch (node.kind) {
    case "number":
    case "varint":
    case "bitField":
    case "literal":
    case "regex":
    case "value":
    case "measure":
    case "plain":
    case "pointer":
      return yield* run.retry(run.stepFor(node));
    case "take":
      return yield* continueTake(run, node);
    case "scan":
      return yield* continueScan(run, node);
    case "until":
      return yield* continueUntil(run, node);
    case "sequence":
      return yield* continueSequence(run, node);
    case "choice":
      for (const option of node.options) {
        run.seek(start);
        const value = yield option;
        if (value !== FAIL || cursor.stop) return value;
      }
      return FAIL;
    case "permutation":
      return yield* continuePermutation(run, node.items);
    case "dispatch":
      return yield* continueDispatch(node);
    case "repeat":
      return yield* continueRepeat(run, node);
    case "count":
      return yield* continueCount(run, node);
    case "map": {
      const input = yield node.inner;
      const value = input === FAIL ? FAIL : node.apply(input);
      return value instanceof Rejection ? FAIL : value;
    }
    case "flatMap": {
      const first = yield node.inner;
      return first === FAIL ? FAIL : yield* continueNested(run, node.next(first).node);
    }
    case "span": {
      const value = yield node.inner;
      return spanValue(node, cursor, run.positionOf(start), value);
    }
    case "guard": {
      // An early refusal needs the whole text each time, so it is given up on text too long for any number.
      while (node.rule === "early" && cursor.end - cursor.pos < LONGEST_EARLY) {
        const early = run.stepFor(node)(cursor);
        if (!run.ranOut(early)) return early;
        yield* run.wait(start);
      }
      const value = yield node.inner;
      const looksBack = node.rule === "peek" || node.rule === "not" || node.rule === "progress";
      return guarded(node, cursor, looksBack ? run.positionOf(start) : 0, value);
    }
    case "lazy":
      return yield* continueNested(run, node.resolve());
    case "region":
      return yield* continueRegion(run, node);
    case "bits":
      return yield* continueBits(run, node);
  }
}
