import { readsAlike, standsAlone } from "../../analysis/facts.js";
import { fixedSize } from "../../analysis/size.js";
import { FAIL, type Unit } from "../../core/cursor.js";
import type { Node } from "../../kinds/node.js";
import { call, type Planner } from "../planner.js";
import { readBack, type Start, startOf } from "../read-back.js";
import { type Answer, Answers, answerOf, appendAnswer, LONGEST_KEPT } from "../solve/answers.js";
import { passes } from "../solve/goal.js";
import type { ConstantStep, PlanStep } from "../steps.js";
import type { Write, Writer } from "../writer.js";
import { madeUpUse } from "./size.js";

/** A step whose bytes are found once, with `write`, and kept. `writeAnew` serves while the writer's choices vary. */
export function constantStep(
  node: Node,
  unit: Unit,
  write: (writer: Writer) => boolean,
  writeAnew: Write,
): ConstantStep {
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
export const planFill = (node: Node, planner: Planner): PlanStep =>
  planner.keeping?.fill(node, () => fillStep(node, planner)) ?? fillStep(node, planner);

function fillStep(node: Node, planner: Planner): PlanStep {
  const [{ unit }, { makeUp }] = [planner, planner.solvable(node)];
  const isSure = takesAnything(node);
  const writeAnew: Write = (writer) => makeUp(writer) && (isSure || writer.doubt());
  if (node.kind === "take" && isSure && !standsAlone(node) && node.codec?.type !== "bcd") {
    const { size } = node;
    const use = size.kind === "value" ? madeUpUse(size, planner) : undefined;
    if (use || (size.kind === "measure" && size.what === "padding"))
      return { op: "padding", node, use, run: writeAnew };
  }
  if (!standsAlone(node) || (fixedSize(node, unit) ?? 0) > LONGEST_KEPT) return call(node, writeAnew);
  const write = (writer: Writer): boolean => {
    const start = startOf(writer);
    if (!makeUp(writer)) return false;
    writer.unsure = !isSure && !(readsAlike(node) && readsOwnBytes(writer, node, start));
    return true;
  };
  return constantStep(node, unit, write, writeAnew);
}

function readsOwnBytes(writer: Writer, node: Node, start: Start): boolean {
  return passes({ accepts: () => readBack(writer, node, start) !== FAIL }, undefined);
}
