// In `edit`, a part that is written anew may hold objects that have come from elsewhere. They bring their bytes along.

import type { Node } from "../../kinds/node.js";
import { planWith } from "../plan.js";
import { call, type Planner } from "../planner.js";
import type { PlanStep } from "../steps.js";
import { type Editor, editing } from "./editor.js";
import type { Origins } from "./origins.js";

/** The `anew` of an editor, which is asked for only once that exists. */
export function anewFor(editorOf: () => Editor, origins: Origins | undefined): Editor["anew"] {
  const planners: Planner[] = [];
  function plannerFor(base: Planner): Planner {
    if (origins) planners[base.unit] ??= adoptingPlanner(editorOf(), origins, base, plannerFor);
    return planners[base.unit] ?? base;
  }
  return (base, node) => plannerFor(base).step(node);
}

function adoptingPlanner(
  editor: Editor,
  origins: Origins,
  base: Planner,
  plannerFor: (base: Planner) => Planner,
): Planner {
  const steps = new Map<Node, PlanStep>();
  function step(node: Node): PlanStep {
    let own: PlanStep | undefined;
    const adopting = call(node, (writer, value) => {
      if (!origins.mayHoldOld(value)) return base.step(node).run(writer, value);
      const part = origins.partOf(value, node);
      if (part) return editing(editor, part, false)(writer, value);
      own ??= planWith(node, planner);
      return writer.doubt() && own.run(writer, value);
    });
    if (!steps.has(node)) steps.set(node, adopting);
    return steps.get(node) as PlanStep;
  }
  const planner: Planner = { ...base, step, in: (unit) => plannerFor(base.in(unit)) };
  return planner;
}
