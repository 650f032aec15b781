// For a short message, making a cursor and a source costs more than reading does. A compiled grammar that lets neither
// escape keeps one of each for all its calls.
import { BYTES, Cursor, FAIL, type Step, type Unit } from "../core/cursor.js";
import { NO_BYTES, Source } from "../core/source.js";
import type { Node } from "../kinds/node.js";

/** Compiled code. `whole` reads all of some bytes under the default limits, or gives `FAIL` and leaves them to a full run. */
export type CompiledStep = Step & { whole?: (bytes: Uint8Array) => unknown };

/** On a longer input the saving is nothing, and a failure would be read once more. */
const LONGEST = 1024;

const KEEPS_CURSOR = new Set<Node["kind"]>(["plain", "flatMap", "lazy", "deferred", "recover"]);

function letsCursorEscape(root: Node): boolean {
  const seen = new Set([root]);
  for (const node of seen) {
    if (KEEPS_CURSOR.has(node.kind)) return true;
    for (const child of node.children) seen.add(child);
  }
  return false;
}

export function withWhole(step: Step, node: Node, unit: Unit): CompiledStep {
  if (unit !== BYTES || letsCursorEscape(node)) return step;
  // It is taken while in use, since a callback may parse again. After a failure or an exception a new one is made.
  let spare: Cursor | undefined;
  function whole(bytes: Uint8Array): unknown {
    const { length } = bytes;
    if (length > LONGEST) return FAIL;
    const cursor = spare ?? new Cursor(new Source(NO_BYTES));
    const { source } = cursor;
    spare = undefined;
    cursor.bytes = bytes;
    cursor.end = source.end = length;
    cursor.pos = 0;
    const value = step(cursor);
    if (value === FAIL || cursor.pos < length) return FAIL;
    cursor.bytes = NO_BYTES;
    cursor.work = undefined;
    spare = cursor;
    return value;
  }
  return Object.assign(step, { whole });
}
