// `peek` and `not` write nothing of their own: the parts after them write the bytes that they see.

import { FAIL } from "../../core/cursor.js";
import { describe } from "../../core/describe.js";
import { isEqual } from "../../core/difference.js";
import type { NotNode } from "../../kinds/not.js";
import type { PeekNode } from "../../kinds/peek.js";
import { call, type MakeUp, type Planner } from "../planner.js";
import { readWritten } from "../read-back.js";
import type { Slot } from "../slots.js";
import { passes } from "../solve/goal.js";
import { partFor } from "../solve/settle.js";
import type { PlanStep } from "../steps.js";
import type { Hole, Writer } from "../writer.js";

/** Has the bytes that `write` makes laid over what comes next, where a lookahead will find them. */
export function cover(writer: Writer, write: () => boolean): boolean {
  const { out } = writer;
  const piece = out.aside(out.unit, out.bit, write);
  if (piece) writer.undos.push(out.cover(piece));
  return piece !== undefined && writer.doubt();
}

const PEEKED = {
  advice: "a peek gives what is written after it; if only the peek reads that, wrap both in writable(parser, write)",
  irreversible: true,
};

/**
 * The parts after a `peek` mostly write its value too. If that does not read back, a retry lays its bytes over theirs.
 */
export function planPeek(node: PeekNode, planner: Planner): PlanStep {
  const inner = planner.step(node.inner);
  return call(node, (writer, value) => {
    writer.clues.sawLooseValue = true;
    writer.suspect(value, PEEKED);
    return !writer.choices.wants(node) || cover(writer, () => inner.run(writer, value));
  });
}

/** Whether a hidden `peek` is left open at the end of its struct, for `checkPeek` to look at what follows it. */
export function waitsToLook(writer: Writer, { field }: Slot): boolean {
  writer.clues.mayNeedWariness = writer.doubt();
  writer.suspect(field, {
    advice: `the peek ${field.name} gives what is written after it, so make that agree with its uses`,
  });
  return writer.choices.wary && !writer.choices.generation;
}

/**
 * For a hidden `peek` that refs read, once the rest of its struct is written. Its uses have chosen its value, and the
 * read-back tells whether that is what follows. If not, a wary layout looks, and has the struct written for that value.
 */
export function checkPeek(writer: Writer, slot: Slot, { inner }: PeekNode): boolean {
  if (!writer.choices.wary || writer.choices.generation) return true;
  const { value } = readWritten(writer, inner, {
    mark: (slot.hole as Hole).mark,
    length: writer.place.regionStart + slot.offset,
  });
  const held = slot.frame.values[slot.field.index];
  // It may look past the end of its struct, at bytes that are not written yet.
  if (value === FAIL || isEqual(value, held)) return true;
  if (slot.isOpen && slot.needs.every((need) => passes(partFor(need, slot), value))) return true;
  slot.seen = { value };
  writer.refuse(() => `what is written after it gives ${describe(value)}, which does not suit the parts that use it`);
  return writer.under(slot.field.name as string);
}

export function makeUpPeek(node: PeekNode, planner: Planner): MakeUp {
  const { makeUp } = planner.solvable(node.inner);
  return (writer) => !writer.choices.generation?.covers || cover(writer, () => makeUp(writer));
}

/** `not` gives `undefined`. Any other value is right only if an outer map makes up for it, so the read-back decides. */
export const planNot = (node: NotNode): PlanStep =>
  call(node, (writer, value) => value === undefined || writer.doubt());
