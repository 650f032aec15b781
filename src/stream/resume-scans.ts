import { FAIL, type Step } from "../core/cursor.js";
import { countChars } from "../core/location.js";
import type { ScanNode } from "../kinds/scan.js";
import { matched } from "../kinds/support/matched.js";
import { toSize } from "../kinds/support/size.js";
import { searchUntil, type UntilNode } from "../kinds/until.js";
import type { Resumption, Task } from "./resumption.js";

const LONGEST_RETRIED_END = 8;

export function* continueScan({ text, set, min, max, size, scan }: ScanNode, run: Resumption): Task {
  const { cursor } = run;
  const least = size ? toSize(yield size) : min;
  if (least < 0) return FAIL;
  const most = size ? least : max;
  const start = run.offset;
  if (size) yield* run.declare(least);
  for (let count = 0; ; ) {
    const from = cursor.pos;
    const found = scan(cursor, set, Math.max(0, least - count), most - count);
    if (found) return matched(cursor, run.positionOf(start), text);
    if (!run.ranOut(FAIL)) return FAIL;
    count += text ? countChars(cursor.source.data, from, cursor.pos) : cursor.pos - from;
    yield* run.wait(run.offset);
  }
}

/** Searches only new input until the answer is certain, and then runs the node once from its start. */
export function* continueUntil(node: UntilNode, run: Resumption): Task {
  const { cursor } = run;
  const start = run.offset;
  const atStart = run.save();
  const step = run.stepFor(node.end);
  const end: Step = () => {
    const saved = run.save();
    const value = step(cursor);
    if (cursor.stop === "incomplete") run.restore(saved);
    return value;
  };
  while (cursor.partial) {
    const rest = { ...node, nonEmpty: false, max: node.max - (run.offset - start) };
    if (searchUntil(cursor, rest, end) || !run.ranOut(FAIL)) break;
    const { offset, visible } = run;
    const { needed, pos } = cursor;
    if (cursor.end - pos > LONGEST_RETRIED_END) {
      // The end marker is long and still undecided, so it runs as a task that keeps its progress.
      const saved = run.save();
      yield node.end;
      run.restore(saved);
      cursor.stop = undefined;
      run.seek(offset);
      if (run.visible > visible || !cursor.partial) continue;
    }
    cursor.needed = needed;
    yield* run.wait(offset);
  }
  cursor.stop = undefined;
  run.restore(atStart);
  run.seek(start);
  return yield* run.retry(run.stepFor(node));
}
