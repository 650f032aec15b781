import type { CountNode } from "../../kinds/count.js";
import type { EachNode } from "../../kinds/each.js";
import type { Node } from "../../kinds/node.js";
import type { Fold, RepeatNode } from "../../kinds/repeat.js";
import { asRead } from "../layout/as-read.js";
import { writeMembers } from "../layout/members.js";
import { WRAP_IT } from "../layout/runs.js";
import type { Write, Writer } from "../writer.js";
import { planFill, planSize } from "./hidden.js";
import { mayRound } from "./numbers.js";
import { call, doubting, type LoopStep, type Planner, type PlanStep } from "./steps.js";

/** A guess at a hidden count can be any number, and must not be written out to see whether it fits. */
const LONGEST_GUESSED = 4096;

type Loop = Pick<LoopStep, "size" | "item" | "separator" | "min" | "max">;

/** `isNamed` says that a path shows the index. `shown` is what a message shows for the list. */
function writeItems(
  writer: Writer,
  loop: Loop,
  list: ArrayLike<unknown>,
  isNamed = true,
  shown: unknown = list,
): boolean {
  const { size, item, separator, min, max } = loop;
  const { length } = list;
  if (length < min || length > max)
    return writer.expect(length < min ? `at least ${min} items` : `at most ${max} items`, shown);
  if (size && !size.run(writer, length)) return false;
  for (let index = 0; index < length; index++) {
    if ((!separator || index === 0 || separator.run(writer, undefined)) && item.run(writer, list[index])) continue;
    return isNamed && writer.under(index);
  }
  return true;
}

export function loopStep(node: Node, loop: Loop, isNamed = true): LoopStep {
  const run: Write = (writer, list) =>
    Array.isArray(list) ? writeItems(writer, loop, list, isNamed) : writer.expect("a list", list);
  return { op: "loop", node, ...loop, run };
}

export const planCount = (node: CountNode, planner: Planner): PlanStep =>
  loopStep(node, {
    size: planSize(node.size, planner),
    item: planner.step(node.item),
    min: 0,
    max: Number.POSITIVE_INFINITY,
  });

function planFold(node: RepeatNode, { unfold }: Fold, loop: Loop, planner: Planner): PlanStep {
  if (!unfold) return call(node, (writer) => writer.cannotReverse("a fold", WRAP_IT));
  // A count of items unfolds to a length alone.
  const counted = { ...loop, item: planFill(node.item, planner) };
  const step = call(node, (writer, total) => {
    const list = unfold(total);
    if (!list) return writer.expect("what this parser gives", total);
    if (writer.deriving > 0 && list.length > LONGEST_GUESSED) return writer.expect("a smaller count", total);
    return (
      (list.length <= writer.out.maxBytes * 8 || writer.out.room(list.length)) &&
      writeItems(writer, 0 in list ? loop : counted, list, false, total)
    );
  });
  return doubting(step);
}

/** The reader ends the list at the first item that passes `isLast`, so that must be the last one. */
function planUntilLast(
  node: RepeatNode,
  isLast: (item: unknown) => unknown,
  items: PlanStep,
  planner: Planner,
): PlanStep {
  const step = call(node, (writer, value) => {
    if (!items.run(writer, value)) return false;
    const list = value as unknown[];
    return (
      writer.call(() => list.findIndex((item) => isLast(asRead(writer, node.item, item))), value) === list.length - 1 ||
      writer.doubt()
    );
  });
  return mayRound(node, planner) ? doubting(step) : step;
}

export function planRepeat(node: RepeatNode, planner: Planner): PlanStep {
  const { min, max, fold, isLast, unnamed } = node;
  const loop = {
    item: planner.step(node.item),
    separator: node.separator && planFill(node.separator, planner),
    min,
    max,
  };
  if (fold) return planFold(node, fold, loop, planner);
  const items = loopStep(node, loop, !unnamed);
  if (isLast) return planUntilLast(node, isLast, items, planner);
  if (!node.till) return items;
  const till = planner.step(node.till);
  return call(node, (writer, value) => {
    if (!(Array.isArray(value) && value.length === 2)) return writer.expect("[items, end]", value);
    return (items.run(writer, value[0]) || writer.under(0)) && (till.run(writer, value[1]) || writer.under(1));
  });
}

export function planEach(node: EachNode, planner: Planner): PlanStep {
  const item = planner.step(node.item);
  return call(node, (writer, value) =>
    Array.isArray(value) ? writeMembers(writer, node, item, value) : writer.expect("a list", value),
  );
}
