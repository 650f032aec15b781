import { FAIL, type Step } from "../core/cursor.js";
import type { ChildStep, Kind, Node } from "./node.js";
import { named } from "./support/named.js";

/** Runs each item once, in whatever order the input has them. */
export interface PermutationNode extends Kind<"permutation"> {
  readonly items: readonly Node[];
}

export function permutationNode(items: readonly Node[]): PermutationNode {
  return { kind: "permutation", step: permutationStep, children: items, items };
}

/** A member that matches nothing waits until no other member can consume, so optional ones are found in any order. */
function permutationStep({ items }: PermutationNode, child: ChildStep): Step {
  const steps = items.map((item) => child(item));
  return (cursor) => {
    const values = new Array<unknown>(steps.length).fill(FAIL);
    for (let left = steps.length; left > 0; left--) {
      const start = cursor.pos;
      let chosen = -1;
      let chosenValue: unknown;
      for (let i = 0; i < steps.length && cursor.pos === start; i++) {
        if (values[i] !== FAIL) continue;
        const value = named(cursor, i, steps[i]);
        if (value === FAIL) {
          if (cursor.stop) return FAIL;
          cursor.pos = start;
        } else if (chosen < 0 || cursor.pos > start) {
          chosen = i;
          chosenValue = value;
        }
      }
      if (chosen < 0) return FAIL;
      values[chosen] = chosenValue;
    }
    return values;
  };
}
