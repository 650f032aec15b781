import type { Step, Unit } from "../core/cursor.js";
import { type ChildStep, type Node, readsText } from "../core/nodes.js";
import { mapStep } from "./control.js";
import { numberStep, valueStep } from "./leaves.js";
import { misuseOf } from "./misuse.js";
import { plainStep } from "./plain.js";
import { itemSteps, sequenceStep } from "./sequence.js";

/** Gives the step for a node inside the one being built. With `discard`, its value will not be looked at. */
export type StepFor = (node: Node, unit: Unit, discard?: boolean) => Step;

/** The closure that runs one node. The steps that this switch leads to define what every grammar means. */
export function buildStep(node: Node, unit: Unit, stepFor: StepFor, discard = false): Step {
  const misuse = misuseOf(node, unit);
  if (misuse) {
    return () => {
      throw new TypeError(misuse);
    };
  }
  const child: ChildStep = (inner, unused) => stepFor(inner, unit, unused);
  switch (node.kind) {
    case "number":
      return numberStep(node);
    case "varint":
    case "regex":
      return node.read;
    case "value":
      return valueStep(node);
    case "plain":
      return plainStep(node);
    case "sequence":
      return node.toStep?.(node, child, unit) ?? sequenceStep(node, itemSteps(node, child));
    case "permutation":
      return node.combine(node.items.map((item) => child(item)));
    case "map":
      return mapStep(node, child(node.inner));
    case "guard":
      return node.toStep?.(node, child) ?? node.wrap?.(child(node.inner)) ?? child(node.inner);
    case "measure":
    case "take":
    case "bitField":
    case "repeat":
    case "count":
    case "choice":
    case "dispatch":
    case "flatMap":
    case "span":
    case "lazy":
    case "scan":
    case "until":
    case "literal":
      return node.toStep(node as never, child, discard, unit);
    case "region":
      return (
        node.reparse?.(child(node.source), (inner) => stepFor(node.inner, inner)) ??
        node.toStep(node, child, discard, unit)
      );
    case "pointer":
      return node.follow(node, child(node.offset), child(node.inner));
    case "bits":
      return node.convert(node.unit, stepFor(node.inner, node.unit));
  }
}

function cached(node: Node, slot: number, build: () => Step): Step {
  node.steps ??= [];
  node.steps[slot] ??= build();
  return node.steps[slot];
}

/** The interpreter's step for a node. */
export const interpret: StepFor = (node, unit, discard) => {
  const skipsWork = discard === true && (node.kind === "literal" || node.kind === "scan" || node.kind === "take");
  const slot = unit + (skipsWork ? 4 : 0);
  return node.steps?.[slot] ?? cached(node, slot, () => buildStep(node, unit, interpret, skipsWork));
};

/** Makes a primitive tell the tracker whether it reads text, which decides whether errors get a line and column. */
export function noteText(node: Node, step: Step): Step {
  const textual = readsText(node);
  if (textual === undefined) return step;
  return (cursor) => {
    if (cursor.tracker) cursor.tracker.textual = textual;
    return step(cursor);
  };
}

/** The step for the run that explains a failure. */
export const interpretTracked: StepFor = (node, unit) =>
  cached(node, unit + 8, () => noteText(node, buildStep(node, unit, interpretTracked)));
