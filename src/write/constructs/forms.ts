// The forms of a hidden field whose presence or width other fields decide, as in "255, and then a longer length".

import { factsOf } from "../../analysis/facts.js";
import { sizeOf } from "../../analysis/size.js";
import { branchesOf } from "../../kinds/dispatch.js";
import type { Node } from "../../kinds/node.js";
import { sizing } from "../demands.js";
import type { Planner } from "../planner.js";
import type { Use } from "../slots.js";
import type { Form } from "../solve/settle.js";
import { integerIn } from "../solve/words.js";
import { selectorOf } from "./selector.js";

/** A number that is stored in as many bytes as another field says, as BER's long lengths are, has at most this many. */
const MOST_BYTES = 8;

const isRef = (node: Node): boolean => node.kind === "value" && node.expr.op !== "constant";

function formsIn(node: Node, planner: Planner, isNumber: boolean): Form[] {
  if (node.kind === "context" || node.kind === "cut" || node.kind === "expecting")
    return formsIn(node.inner, planner, isNumber);
  if (node.kind === "dispatch" && node.shape === "plain" && isRef(node.selector)) {
    const use = selectorOf(node, planner).use as Use;
    return branchesOf(node).flatMap((branch, index) => {
      const need = { use, key: index < node.cases.length ? index : -1 };
      return formsIn(branch, planner, isNumber).map((form) => ({ ...form, needs: [need, ...form.needs] }));
    });
  }
  const isBytes = node.kind === "take" ? !node.codec : node.kind === "count" && integerIn(node.item) !== undefined;
  if (isNumber && isBytes && "size" in node && isRef(node.size as Node)) {
    const use = sizing(node.size as Node, planner).use as Use;
    return Array.from({ length: MOST_BYTES + 1 }, (_, size) => ({ node, size, needs: [{ use, key: size }] }));
  }
  return [{ node, size: sizeOf(node, planner.unit).min, needs: [] }];
}

/**
 * The forms of a field, shortest first, or none if it has only one. `isNumber` says that it is read only through
 * functions, so that its bytes may stand for a number.
 */
export function formsOf(node: Node, planner: Planner, isNumber: boolean): Form[] {
  const forms = factsOf(node).fields.length > 0 && !factsOf(node).points ? formsIn(node, planner, isNumber) : [];
  return forms.length > 1 ? forms.sort((a, b) => a.size - b.size) : [];
}
