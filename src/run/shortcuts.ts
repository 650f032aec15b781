// For a short message, setting up a run costs more than reading does. So compiled code for bytes has ways round that.
// Where one cannot give the value, a full run follows.
import { active } from "../core/active.js";
import { BYTES, Cursor, FAIL, isValue, type Step, type Unit } from "../core/cursor.js";
import { Slice } from "../core/slice.js";
import { NO_BYTES, Source } from "../core/source.js";
import type { Node } from "../kinds/node.js";
import { fixedSize, someNode } from "../kinds/support/analysis.js";
import { execute } from "./execute.js";

/** Reads exactly the bytes from `start` to `end`, under the default limits, or gives `FAIL`. */
export type ReadExactly = (bytes: Uint8Array, start: number, end: number) => unknown;

/** Generated code for one grammar in one unit. */
export interface Compiled {
  readonly step: Step;
  /** How much a grammar with a twin reads, or else 0. */
  readonly size: number;
  /** Unless it is a twin, `start` must be 0. */
  readonly exactly: ReadExactly | undefined;
  /** For a call of the parser itself. */
  readonly prefix: ((input: unknown) => [Slice, unknown] | undefined) | undefined;
}

/** A generated function. That of a grammar with a fixed size and no callbacks has a twin, which needs no cursor. */
export type Generated = Step & { readonly exactly?: ReadExactly };

/** On a longer input the saving is nothing, and a failure would be read once more. */
const LONGEST = 1024;

const KEEPS_CURSOR = new Set<Node["kind"]>(["plain", "flatMap", "lazy", "deferred", "recover"]);

/** A grammar that lets neither its cursor nor its source escape can keep one of each for all its calls. */
function onSpareCursor(step: Step): ReadExactly {
  // After a failure or an exception a new one is made.
  let spare: Cursor | undefined;
  return (bytes, _, end) => {
    // Where callbacks parse again, a first try at each level would double the cost of a failure.
    if (end > LONGEST || active.cursor !== undefined) return FAIL;
    const cursor = spare ?? new Cursor(new Source(NO_BYTES));
    spare = undefined;
    cursor.bytes = bytes;
    cursor.end = cursor.source.end = end;
    cursor.pos = 0;
    const value = execute(step, cursor);
    if (!isValue(value) || cursor.pos < end) return FAIL;
    cursor.bytes = NO_BYTES;
    cursor.work = cursor.backing = undefined;
    spare = cursor;
    return value;
  };
}

/** The rest shares the region of a slice that is given, so the calls in a plain function make no cursors. */
function prefixOf(exactly: ReadExactly, size: number): Compiled["prefix"] {
  return (input) => {
    // A tracker must see each step.
    if (active.cursor?.tracker) return undefined;
    const isSlice = input instanceof Slice;
    const region = isSlice ? Slice.regionOf(input) : Slice.open(input);
    const start = isSlice ? region.end - input.length : 0;
    const end = start + size;
    if (region.unit !== BYTES || end > region.end || end > region.bytes.length) return undefined;
    const value = exactly(region.bytes, start, end);
    return isValue(value) ? [Slice.at(region, end), value] : undefined;
  };
}

export function compiledOf(step: Generated, node: Node, unit: Unit): Compiled {
  const { exactly } = step;
  if (exactly) {
    const size = fixedSize(node, unit) as number;
    return { step, size, exactly, prefix: prefixOf(exactly, size) };
  }
  const mayReuse = unit === BYTES && !someNode(node, ({ kind }) => KEEPS_CURSOR.has(kind), 0);
  return { step, size: 0, exactly: mayReuse ? onSpareCursor(step) : undefined, prefix: undefined };
}
