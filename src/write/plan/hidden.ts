// The steps for what the value does not hold: discarded parts, sizes and selectors.

import { readsAlike, standsAlone } from "../../analysis/facts.js";
import { FAIL, type Unit } from "../../core/cursor.js";
import { describe } from "../../core/describe.js";
import { isEqual } from "../../core/difference.js";
import type { DispatchNode } from "../../kinds/dispatch.js";
import type { MeasureNode } from "../../kinds/measure.js";
import type { Node } from "../../kinds/node.js";
import { fixedSize } from "../../kinds/support/analysis.js";
import { holdsSize } from "../../kinds/support/integers.js";
import type { ValueNode } from "../../kinds/value.js";
import { selectorOf } from "../layout/selectors.js";
import { readBack, type Start, startOf } from "../read-back.js";
import { type Answer, Answers, answerOf, appendAnswer, LONGEST_KEPT } from "../solve/answers.js";
import { ANY_SPELLING, demanding, sizing, VALUE } from "../solve/demands.js";
import { passes } from "../solve/goal.js";
import type { Use } from "../solve/slots.js";
import type { Write, Writer } from "../writer.js";
import { planInteger } from "./numbers.js";
import { type ConstantStep, call, type Planner, type PlanStep } from "./steps.js";

/** A step whose bytes are found once, with `write`, and kept. `writeAnew` serves while the writer's choices vary. */
function kept(node: Node, unit: Unit, write: (writer: Writer) => boolean, writeAnew: Write): ConstantStep {
  const answers = new Answers();
  const find = (writer: Writer): Answer =>
    answers.root.answer ??
    answers.to(writer, answers.root, () =>
      answerOf(
        writer,
        (aside) => writer.out.aside(unit, 0, aside),
        () => write(writer) || FAIL,
      ),
    );
  const run: Write = (writer, value) =>
    writer.choices.areSimplest ? appendAnswer(writer, find(writer)) : writeAnew(writer, value);
  return { op: "constant", node, find, run };
}

/** Whether any bytes of the right length will do for a node, so that making them up cannot go wrong. */
function takesAnything(node: Node): boolean {
  if (node.kind !== "take") return node.kind === "value" || node.kind === "measure";
  const { size, codec } = node;
  return !codec?.encoding && (size.kind === "value" || (size.kind === "measure" && size.what !== "position"));
}

/** The step for a part whose value is dropped. It writes the simplest input that the part accepts. */
export const planFill = (node: Node, { unit, keeping }: Planner): PlanStep =>
  keeping?.fill(node, () => fillStep(node, unit)) ?? fillStep(node, unit);

function fillStep(node: Node, unit: Unit): PlanStep {
  const isSure = takesAnything(node);
  const writeAnew: Write = (writer) => writer.makeUp(node) && (isSure || writer.doubt());
  if (!standsAlone(node) || (fixedSize(node, unit) ?? 0) > LONGEST_KEPT) return call(node, writeAnew);
  const write = (writer: Writer): boolean => {
    const start = startOf(writer);
    if (!writer.makeUp(node)) return false;
    writer.unsure = !isSure && !(readsAlike(node) && readsOwnBytes(writer, node, start));
    return true;
  };
  return kept(node, unit, write, writeAnew);
}

function readsOwnBytes(writer: Writer, node: Node, start: Start): boolean {
  return passes({ accepts: () => readBack(writer, node, start) !== FAIL }, undefined);
}

/** The step that is given a size, and writes it or requires it of a ref. */
export const planSize = (node: Node, { keeping }: Planner): PlanStep =>
  keeping?.size(node, sizeStep(node)) ?? sizeStep(node);

function sizeStep(node: Node): PlanStep {
  if (holdsSize(node)) return planInteger(node, true);
  const { use, run } = sizing(node);
  return use ? { op: "need", node, use, run } : call(node, run);
}

/** The step that writes the selector for the case at an index, or for `otherwise` at -1. */
export const planTag = (node: DispatchNode, key: number, { unit, keeping }: Planner): PlanStep =>
  keeping?.tag(node, key, () => tagStep(node, key, unit)) ?? tagStep(node, key, unit);

function tagStep(node: DispatchNode, key: number, unit: Unit): PlanStep {
  const { selector } = node;
  const { use, run: select } = selectorOf(node);
  const run = (writer: Writer): boolean => select(writer, key);
  if (use) return { op: "need", node: selector, use, key, run };
  return standsAlone(selector) && selector.kind !== "peek" ? kept(selector, unit, run, run) : call(selector, run);
}

/** A constant or a ref whose value is part of the result. */
export function planValue(node: ValueNode): PlanStep {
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
  const [exact, loose] = [demanding(node, VALUE), demanding(node, ANY_SPELLING)];
  const run: Write = (writer, value) =>
    writer.deriving > 0 ? writer.doubt() && loose.run(writer, value) : exact.run(writer, value);
  return { op: "need", node, use: exact.use as Use, run };
}

export function planMeasure(node: MeasureNode): PlanStep {
  if (node.what === "end")
    return call(node, (writer, value) => value === undefined || writer.expect("undefined", value));
  return call(node, (writer) => writer.makeUp(node) && writer.doubt());
}
