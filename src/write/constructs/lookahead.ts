// `peek` and `not` write nothing of their own: the parts after them write the bytes that they see.

import type { NotNode } from "../../kinds/not.js";
import type { PeekNode } from "../../kinds/peek.js";
import { call, type MakeUp, type Planner } from "../planner.js";
import type { PlanStep } from "../steps.js";
import type { Writer } from "../writer.js";

/** Has the bytes that `write` makes laid over what comes next, where a lookahead will find them. */
export function cover(writer: Writer, write: () => boolean): boolean {
  const { out } = writer;
  const piece = out.aside(out.unit, out.bit, write);
  if (piece) writer.undos.push(out.cover(piece));
  return piece !== undefined && writer.doubt();
}

/**
 * The parts after a `peek` mostly write its value too. If that does not read back, a retry lays its bytes over theirs.
 */
export function planPeek(node: PeekNode, planner: Planner): PlanStep {
  const inner = planner.step(node.inner);
  return call(node, (writer, value) => {
    writer.clues.trustedLookahead = writer.clues.sawOtherBytes = true;
    return !writer.choices.wants(node) || cover(writer, () => inner.run(writer, value));
  });
}

export function makeUpPeek(node: PeekNode, planner: Planner): MakeUp {
  const { makeUp } = planner.solvable(node.inner);
  return (writer) => !writer.choices.generation?.covers || cover(writer, () => makeUp(writer));
}

/** `not` gives `undefined`. Any other value is right only if an outer map makes up for it, so the read-back decides. */
export const planNot = (node: NotNode): PlanStep =>
  call(node, (writer, value) => value === undefined || writer.doubt());
