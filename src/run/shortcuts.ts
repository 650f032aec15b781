// For a short message, setting up a run costs more than reading does. So compiled code for bytes has ways round that.
// Where one cannot give the value, a full run follows.

import { active } from "../core/active.js";
import { BYTES, Cursor, FAIL, isValue, type Step, type Unit } from "../core/cursor.js";
import { Slice } from "../core/slice.js";
import { NO_BYTES, Source } from "../core/source.js";
import type { Node } from "../kinds/node.js";
import { inlineSize, someNode } from "../kinds/support/analysis.js";
import { KEEPS_CURSOR_KINDS } from "../kinds/traits.js";
import { execute } from "./execute.js";

/**
 * A second generated function, for a grammar with a fixed size and no callbacks. It needs no cursor. It reads bytes that
 * are known to be there, and gives their value or `FAIL`.
 */
export type Twin = (bytes: Uint8Array, start: number) => unknown;

/** Gives the value of all of an input under the default limits, or `FAIL`. */
export type Whole = (input: unknown) => unknown;

/** A step as it is generated. Where it has a twin, it has its own `Whole` too. */
export type Generated = Step & { readonly twin?: Twin; readonly whole?: Whole };

/** Generated code for one grammar in one unit. */
export interface Compiled {
  readonly step: Step;
  readonly whole: Whole | undefined;
  /** The twin, if there is one, and how much it reads. */
  readonly fixed: { readonly twin: Twin; readonly size: number } | undefined;
  /** For a call of the parser itself. */
  readonly prefix: ((input: unknown) => [Slice, unknown] | undefined) | undefined;
}

/** On a longer input the saving is nothing, and a failure would be read once more. */
const LONGEST = 1024;

/** A grammar that lets neither its cursor nor its source escape can keep one of each for all its calls. */
function onSpareCursor(step: Step): Whole {
  // After a failure or an exception a new one is made.
  let spare: Cursor | undefined;
  return (bytes) => {
    // Where callbacks parse again, a first try at each level would double the cost of a failure.
    if (!(bytes instanceof Uint8Array) || bytes.length > LONGEST || active.cursor !== undefined) return FAIL;
    const end = bytes.length;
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
function prefixOf(twin: Twin, size: number): Compiled["prefix"] {
  return (input) => {
    // A tracker must see each step.
    if (active.cursor?.tracker) return undefined;
    const isSlice = input instanceof Slice;
    const region = isSlice ? Slice.regionOf(input) : Slice.open(input);
    const start = isSlice ? region.end - input.length : 0;
    const end = start + size;
    if (region.unit !== BYTES || end > region.end || end > region.bytes.length) return undefined;
    const value = twin(region.bytes, start);
    return isValue(value) ? [Slice.at(region, end), value] : undefined;
  };
}

export function compiledOf(step: Generated, node: Node, unit: Unit): Compiled {
  const { twin, whole } = step;
  if (twin) {
    const size = inlineSize(node, unit) as number;
    return { step, whole, fixed: { twin, size }, prefix: prefixOf(twin, size) };
  }
  const mayReuse = unit === BYTES && !someNode(node, ({ kind }) => kind in KEEPS_CURSOR_KINDS, 0);
  return { step, whole: mayReuse ? onSpareCursor(step) : undefined, fixed: undefined, prefix: undefined };
}
