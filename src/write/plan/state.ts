import { FAIL } from "../../core/cursor.js";
import type { StateItemNode } from "../../kinds/state-item.js";
import type { StateLoopNode } from "../../kinds/state-loop.js";
import { asRead } from "../layout/as-read.js";
import { writeStateItem, writeStateLoop } from "../layout/state.js";
import { mayRound } from "./numbers.js";
import { call, doubting, type Planner, type PlanStep } from "./steps.js";

export function planStateLoop(node: StateLoopNode, planner: Planner): PlanStep {
  const inner = planner.step(node.inner);
  return call(node, (writer, value) => writeStateLoop(writer, node, inner, value));
}

export function planStateItem(node: StateItemNode, planner: Planner): PlanStep {
  const inner = planner.step(node.inner);
  const step = call(node, (writer, value) =>
    writeStateItem(writer, node, () => (inner.run(writer, value) ? asRead(writer, node.inner, value) : FAIL)),
  );
  // The state moves on with the number before it is rounded.
  return mayRound(node, planner) ? doubting(step) : step;
}
