import type { Step } from "../core/cursor.js";
import { Slice } from "../core/slice.js";
import type { Node } from "../kinds/node.js";
import { someNode } from "../kinds/support/analysis.js";
import { buildStep, type StepFor } from "../kinds/support/interpret.js";
import { execute } from "../run/execute.js";

/** A test of whether reading an input has `recover` pass over an error. Such an input parses, but it is not valid. */
export function recoveryTest(root: Node): (input: Uint8Array | string) => boolean {
  if (!someNode(root, ({ kind }) => kind === "recover")) return () => false;
  let hasRecovered = false;
  const noting = (node: Node): Node => {
    if (node.kind !== "recover") return node;
    const onError: typeof node.onError = (error) => {
      hasRecovered = true;
      return node.onError(error);
    };
    return { ...node, onError };
  };
  const built = new WeakMap<Node, Step[]>();
  const stepFor: StepFor = (node, unit) => {
    const steps = built.get(node) ?? [];
    built.set(node, steps);
    steps[unit] ??= buildStep(noting(node), unit, stepFor);
    return steps[unit];
  };
  return (input) => {
    hasRecovered = false;
    const cursor = Slice.open(input);
    execute(stepFor(root, cursor.unit), cursor);
    return hasRecovered;
  };
}
