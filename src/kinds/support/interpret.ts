import type { Step, Unit } from "../../core/cursor.js";
import type { Node } from "../node.js";
import { misuseOf } from "./misuse.js";

/** Gives the step for a node in a unit. With `discard`, its value will not be looked at. */
export type StepFor = (node: Node, unit: Unit, discard?: boolean) => Step;

/** The closure that runs one node, over the steps that `stepFor` gives for the nodes inside it. */
export function buildStep(node: Node, unit: Unit, stepFor: StepFor, discard = false): Step {
  const misuse = misuseOf(node, unit);
  if (misuse) {
    return () => {
      throw new TypeError(misuse);
    };
  }
  return node.step(
    node as never,
    (inner, unused, innerUnit = unit) => stepFor(inner, innerUnit, unused),
    unit,
    discard,
  );
}

function cached(node: Node, slot: number, build: () => Step): Step {
  node.built ??= [];
  node.built[slot] ??= build();
  return node.built[slot];
}

/** The interpreter's step for a node. */
export const interpret: StepFor = (node, unit, discard) => {
  // Only primitives save work when their value is dropped.
  const skipsWork = discard === true && node.textual !== undefined;
  const slot = unit + (skipsWork ? 4 : 0);
  return node.built?.[slot] ?? cached(node, slot, () => buildStep(node, unit, interpret, skipsWork));
};

/** Makes a primitive tell the tracker whether it reads text, which decides whether errors get a line and column. */
export function noteText({ textual }: Node, step: Step): Step {
  if (textual === undefined) return step;
  return (cursor) => {
    if (cursor.tracker) cursor.tracker.textual = textual;
    return step(cursor);
  };
}

/** The step for the run that explains a failure. */
export const interpretTracked: StepFor = (node, unit) =>
  cached(node, unit + 8, () => noteText(node, buildStep(node, unit, interpretTracked)));
