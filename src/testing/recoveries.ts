import { Slice } from "../core/slice.js";
import type { Node } from "../kinds/node.js";
import type { RecoverNode } from "../kinds/recover.js";
import { someNode } from "../kinds/support/analysis.js";
import { buildStep, type StepFor } from "../kinds/support/interpret.js";
import { cachedIn } from "../observe/steps.js";
import { execute } from "../run/execute.js";

/** A test of whether reading an input has `recover` pass over an error. Such an input parses, but it is not valid. */
export function recoveryTest(root: Node): (input: Uint8Array | string) => boolean {
  if (!someNode(root, ({ kind }) => kind === "recover")) return () => false;
  let hasRecovered = false;
  const noting = (node: RecoverNode): RecoverNode => ({
    ...node,
    onError(error) {
      hasRecovered = true;
      return node.onError(error);
    },
  });
  const stepFor: StepFor = cachedIn(new WeakMap(), (node, unit) =>
    buildStep(node.kind === "recover" ? noting(node) : node, unit, stepFor),
  );
  return (input) => {
    hasRecovered = false;
    const cursor = Slice.open(input);
    execute(stepFor(root, cursor.unit), cursor);
    return hasRecovered;
  };
}
