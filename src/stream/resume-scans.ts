import { FAIL } from "../core/cursor.js";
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
  const reached = run.reaches;
  if (size) run.declare(least);
  for (let count = 0; ; ) {
    const from = cursor.pos;
    const found = scan(cursor, set, Math.max(0, least - count), most - count);
    if (found || !run.ranOut(FAIL)) {
      run.reaches = reached;
      return found ? matched(cursor, run.positionOf(start), text) : FAIL;
    }
    count += text ? countChars(cursor.source.data, from, cursor.pos) : cursor.pos - from;
    yield* run.wait(run.offset);
  }
}

/** Searches only new input until the answer is certain, and then runs the node once from its start. */
export function* continueUntil(node: UntilNode, run: Resumption): Task {
  const { cursor } = run;
  const start = run.offset;
  const end = run.stepFor(node.end);
  const { spent } = cursor;
  while (cursor.partial) {
    cursor.spent = spent;
    const rest = { ...node, nonEmpty: false, max: node.max - (run.offset - start) };
    if (searchUntil(cursor, rest, end) || !run.ranOut(FAIL)) break;
    const { offset, received } = run;
    const { needed, pos } = cursor;
    if (cursor.end - pos > LONGEST_RETRIED_END) {
      // The end marker is long and still undecided, so it runs as a task that keeps its progress.
      yield node.end;
      cursor.stop = undefined;
      run.seek(offset);
      if (run.received > received || !cursor.partial) continue;
    }
    cursor.needed = needed;
    yield* run.wait(offset);
  }
  cursor.stop = undefined;
  cursor.spent = spent;
  run.seek(start);
  return yield* run.retry(run.stepFor(node));
}
