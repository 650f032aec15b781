import { BYTES, CHARS, type Step, type Unit } from "../core/cursor.js";
import { type ChildStep, type Node, readsText } from "../core/nodes.js";
import { mapStep } from "./control.js";
import { measureStep, numberStep, takeStep, valueStep } from "./leaves.js";
import { plainStep } from "./plain.js";
import { sequenceStep } from "./sequence.js";

/** Gives the step for a node inside the one being built. With `discard`, its value will not be looked at. */
export type StepFor = (node: Node, unit: Unit, discard?: boolean) => Step;

/** Why a node cannot run in a unit, or `undefined` if it can. */
export function misuseOf(node: Node, unit: Unit): string | undefined {
  const { kind } = node;
  if (kind === "bitField" || (kind === "bits" && node.unit === BYTES)) {
    return unit > CHARS ? undefined : "a bit parser runs only inside bits(...)";
  }
  if (kind === "take" && node.codec?.type === "skip") return undefined;
  const isSlicing = kind === "span" && node.gives !== "offsets";
  const text = kind === "bits" || kind === "pointer" ? false : isSlicing ? true : readsText(node);
  if (unit > CHARS && text !== undefined) return "inside bits(...), wrap a byte or text parser in bit.bytes(...)";
  return unit === CHARS && text === false
    ? "a byte parser cannot read a string: pass bytes, or use nomkit/text"
    : undefined;
}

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
    case "measure":
      return measureStep(node);
    case "plain":
      return plainStep(node);
    case "take":
      return takeStep(node, child, discard);
    case "sequence":
      return sequenceStep(node, child);
    case "permutation":
      return node.combine(node.items.map((item) => child(item)));
    case "map":
      return mapStep(node, child(node.inner));
    case "guard":
      return node.toStep?.(node, child) ?? node.wrap?.(child(node.inner)) ?? child(node.inner);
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
