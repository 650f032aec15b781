// Nodes that give a constant, a ref or a position, and `tag(ref)`, which repeats a ref.

import { FAIL } from "../../core/cursor.js";
import { describe } from "../../core/describe.js";
import { isEqual } from "../../core/difference.js";
import type { EchoNode } from "../../kinds/echo.js";
import type { MeasureNode } from "../../kinds/measure.js";
import type { ValueNode } from "../../kinds/value.js";
import { ANY_SPELLING, demanding, VALUE } from "../demands.js";
import { type Rewrite, rewriteAnew } from "../original/editor.js";
import { call, type MakeUp, type Planner } from "../planner.js";
import { resolve, type Use } from "../slots.js";
import type { PlanStep } from "../steps.js";
import type { Write } from "../writer.js";
import type { Suspicion } from "../writer-state.js";
import { isBentZero } from "./number.js";
import { writeRaw } from "./text.js";

/** A constant or a ref whose value is part of the result. */
export function planValue(node: ValueNode, planner: Planner): PlanStep {
  const { expr } = node;
  const use = { ...VALUE, expr };
  if (expr.op === "constant") {
    return {
      op: "need",
      node,
      use,
      run: (writer, value) => isEqual(expr.value, value) || writer.expect(describe(expr.value), value),
    };
  }
  const [exact, loose] = [demanding(node, planner, VALUE), demanding(node, planner, ANY_SPELLING)];
  const run: Write = (writer, value) => {
    if (writer.search.depth > 0) return writer.doubt() && loose.run(writer, value);
    // Whether the ref can give -0 shows only when its field is solved, so 0 is left to the retry.
    writer.clues.mayNeedLenience ||= Object.is(value, -0);
    return exact.run(writer, writer.choices.lenient && isBentZero(writer, value) ? 0 : value);
  };
  return { op: "need", node, use: exact.use as Use, run };
}

export const MEASURED: Suspicion = {
  advice: "it says where a part stands, so it must agree with the output",
  isLocal: true,
};

export function planMeasure(node: MeasureNode): PlanStep {
  const makeUp = makeUpMeasure(node);
  if (node.what === "end")
    return call(node, (writer, value) => value === undefined || writer.expect("undefined", value));
  return call(node, (writer, value) => makeUp(writer) && writer.doubt() && writer.suspect(value, MEASURED));
}

/** A generated part is read back on its own, so a ref in it must be settled. */
export const makeUpValue =
  ({ expr }: ValueNode): MakeUp =>
  (writer) =>
    !writer.choices.generation || resolve(writer, expr) !== FAIL;

export const makeUpMeasure =
  ({ what }: MeasureNode): MakeUp =>
  (writer) => {
    if (what === "position") writer.place.offsetUsedAt = writer.out.pos;
    return true;
  };

export function planEcho(node: EchoNode, planner: Planner): PlanStep {
  const { ref, textual, bytesOf } = node;
  const { run } = demanding(ref, planner, { ...VALUE, meets: (held, value) => isEqual(bytesOf(held), bytesOf(value)) });
  return call(node, (writer, value) => writeRaw(writer, value, textual) && run(writer, value));
}

export const makeUpEcho =
  ({ ref, bytesOf }: EchoNode): MakeUp =>
  (writer) => {
    const held = resolve(writer, ref.expr);
    return held !== FAIL && writer.out.append(bytesOf(held));
  };

/**
 * For a ref or a `tag(ref)`. If it is hidden it follows the ref, as a closing XML tag follows a renamed opening one.
 */
export const rewriteRepeated: Rewrite = (node, editor, writer, edit, value) =>
  edit.isHidden && writer.search.depth === 0
    ? editor.planner(writer).solvable(node).makeUp(writer)
    : rewriteAnew(node, editor, writer, edit, value);
