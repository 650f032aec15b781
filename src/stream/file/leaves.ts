// The tasks that need bytes.

import { CHARS, FAIL, type Step } from "../../core/cursor.js";
import type { ExpectingNode } from "../../kinds/expecting.js";
import type { Node } from "../../kinds/node.js";
import type { PlainNode } from "../../kinds/plain.js";
import type { ScanNode } from "../../kinds/scan.js";
import type { SpanNode } from "../../kinds/span.js";
import { charAt, sizeOfChar } from "../../kinds/support/characters.js";
import { differenceAt, MOST_SHOWN } from "../../kinds/support/difference.js";
import { hasRoom, readSize } from "../../kinds/support/size.js";
import type { TakeNode } from "../../kinds/take.js";
import type { UntilNode } from "../../kinds/until.js";
import { stepAround } from "../resume-loops.js";
import { isLocal } from "./needs.js";
import { covers, type Window } from "./pages.js";
import type { FileRun, FileTask } from "./run.js";
import { regionEndOf, restore, runInWindow, SHOWN_AHEAD, stateOf } from "./windows.js";

export const readPrimitive = (node: Node, run: FileRun): FileTask => run.growing(run.stepFor(node));

/** Gives -1 after a failure. */
export function sizeFrom(size: Node, { replays }: FileRun, noun?: string): FileTask<number> {
  return replays.ofStep((cursor) => readSize(cursor, replays.child(size), noun)) as FileTask<number>;
}

export function* readTake(node: TakeNode, run: FileRun): FileTask {
  const { cursor } = run;
  const { codec } = node;
  const size = yield* sizeFrom(node.size, run);
  const length = size * (codec?.itemSize ?? 1);
  if (size < 0 || !hasRoom(cursor, length)) return FAIL;
  // Text is read even if nobody wants it, because invalid text is a mismatch.
  if (codec?.type === "skip" || (run.isUnused && (!codec || codec.type === "array"))) {
    cursor.pos += length;
    return undefined;
  }
  return yield* run.over(
    cursor.pos,
    cursor.pos + length,
    stepAround(node, run, () => size),
  );
}

export function* readScan(node: ScanNode, run: FileRun): FileTask {
  if (!node.size) return yield* readPrimitive(node, run);
  const size = yield* sizeFrom(node.size, run);
  return size < 0 ? FAIL : yield* run.growing(stepAround(node, run, () => size));
}

/** An end marker that may look anywhere is searched for here. The node's own step then only has to agree. */
export function* readUntil(node: UntilNode, run: FileRun): FileTask {
  if (isLocal(node)) return yield* readPrimitive(node, run);
  const { cursor } = run;
  const { pos: start, end, tracker } = cursor;
  const before = tracker?.best;
  const around = (offset: number): number => Math.min(offset + SHOWN_AHEAD, end);
  const charSize: Step = (inner) => {
    const code = charAt(inner, inner.pos);
    return code < 0 ? 0 : sizeOfChar(inner, code);
  };
  let pos = start;
  let last = yield node.end;
  while (last === FAIL && !cursor.stop && pos < end) {
    cursor.pos = pos;
    const size = node.text
      ? (runInWindow(cursor, yield* run.windowOn(pos, around(pos)), charSize) as number)
      : node.stride;
    if (size === 0 || pos + size > Math.min(end, start + node.max)) break;
    pos += size;
    cursor.pos = pos;
    last = yield node.end;
  }
  if (cursor.stop) return FAIL;
  tracker?.swap(before);
  cursor.pos = start;
  const marker: Step = (inner) => (inner.offsetOf(inner.pos) === pos ? last : FAIL);
  return yield* run.over(start, around(pos), stepAround(node, run, marker));
}

export function* readSpan(node: SpanNode, run: FileRun): FileTask {
  const { cursor } = run;
  if (node.gives === "offsets") return yield* run.replays.ofNode(node);
  const { pos: start, tracker } = cursor;
  const skippedIndexes = tracker?.skipsIndexes ?? false;
  if (tracker && node.gives === "input") tracker.skipsIndexes = true;
  const value = yield node.inner;
  if (tracker) tracker.skipsIndexes = skippedIndexes;
  if (value === FAIL || (run.isUnused && !node.text)) return value;
  const length = cursor.pos - start;
  const inner: Step = (inWindow) => {
    inWindow.pos += length;
    return value;
  };
  cursor.pos = start;
  return yield* run.over(start, start + length, stepAround(node, run, inner));
}

/** Its error shows the input where the inner node failed. */
export function* readExpecting(node: ExpectingNode, run: FileRun): FileTask {
  const { cursor } = run;
  const { pos: start, tracker } = cursor;
  if (!tracker || cursor.unit > CHARS) return yield* run.replays.ofNode(node);
  const before = tracker.swap();
  const value = yield node.inner;
  const inside = tracker.swap(before);
  if (cursor.stop) tracker.absorb(inside);
  if (cursor.stop || value !== FAIL) return value;
  const matched = inside ? inside.offset + (inside.finding?.matched ?? 0) - start : 0;
  const last = Math.min(start + Math.max(matched, 0), cursor.end);
  const window = yield* run.windowOn(Math.max(start, last - MOST_SHOWN), Math.min(last + SHOWN_AHEAD, cursor.end));
  const from = start - window.base;
  return runInWindow(cursor, window, (inner) => inner.mismatch(node.label, from, differenceAt(inner, from, matched)));
}

/**
 * A copy of a window that tells when the input outside it matters. Only a pointer asks for the `floor` of a source, and
 * only the line of an error for its `origin`.
 */
function watched(window: Window, size: number, onLook: () => void): Window {
  const noting = (value: unknown): PropertyDescriptor => ({
    enumerable: true,
    get() {
      onLook();
      return value;
    },
  });
  const copy = Object.assign(window.copy(), { end: size - window.base });
  return Object.defineProperties(copy, {
    floor: noting(Number.POSITIVE_INFINITY),
    origin: noting(undefined),
  }) as Window;
}

/** A plain function cannot wait, and may view all of its input. So it gets all that is left of its region, or the file. */
export function* readPlain(node: PlainNode, run: FileRun): FileTask {
  const { cursor } = run;
  const step = run.stepFor(node);
  function* hold(start: number, end: number): FileTask<Window | undefined> {
    const { held } = run;
    if (covers(held, start, end)) return held;
    if (!run.mayHold(end - start, "input for a plain function", "put it in a region with within")) return undefined;
    // Calls that each begin a little earlier must not each load it all again.
    const doubled = covers(run.held, end - 1, end) ? end - Math.min(2 * run.held.end, run.maxFieldBytes) : start;
    run.held = yield* run.windowOn(Math.max(0, Math.min(start, doubled)), end);
    return run.held;
  }
  const { end: size } = cursor.source;
  const region = yield* hold(cursor.offsetOf(cursor.pos), regionEndOf(cursor));
  if (!region) return FAIL;
  if (region.end < size) {
    const state = stateOf(cursor);
    let hasLookedOut = false;
    try {
      const value = runInWindow(
        cursor,
        watched(region, size, () => {
          hasLookedOut = true;
        }),
        step,
      );
      if (!hasLookedOut) return value;
    } catch (error) {
      if (!hasLookedOut) throw error;
    }
    restore(cursor, state);
  }
  const file = yield* hold(0, size);
  return file ? runInWindow(cursor, file, step) : FAIL;
}
