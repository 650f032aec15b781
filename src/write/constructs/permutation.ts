// `permutation` is written in the order of its items. A rewrite keeps the order that the original had.

import type { PermutationNode } from "../../kinds/permutation.js";
import { type Edit, type Editor, editing } from "../original/editor.js";
import { call, type MakeUp, type Planner, writtenRow } from "../planner.js";
import type { PlanStep } from "../steps.js";
import type { Writer } from "../writer.js";
import { makeUpItems } from "./list.js";
import { planRow } from "./row.js";

export function planPermutation(node: PermutationNode, planner: Planner): PlanStep {
  return call(node, planRow(writtenRow(node.items), planner).run);
}

export const makeUpPermutation =
  ({ items }: PermutationNode, planner: Planner): MakeUp =>
  (writer) => {
    const left = items.map(planner.madeUp);
    return makeUpItems(writer, items.length, () => left.splice(writer.choices.dice(left.length), 1)[0]);
  };

export function rewritePermutation(
  node: PermutationNode,
  editor: Editor,
  writer: Writer,
  edit: Edit,
  value: unknown,
): boolean {
  const [{ parts }, { value: old }] = [edit.original, edit.original.inside];
  if (!Array.isArray(value) || value.length !== node.items.length)
    return writer.expect(`a list of ${node.items.length}`, value);
  const left = [...parts];
  const chosen = node.items.map((item, index) => {
    const at = left.findLastIndex((part) => part.node === item && Object.is(part.value, (old as unknown[])[index]));
    return { index, part: left.splice(at, 1)[0] };
  });
  return chosen
    .sort((a, b) => a.part.from - b.part.from || a.part.to - b.part.to)
    .every(({ index, part }) => editing(editor, part, edit.isHidden)(writer, value[index]) || writer.under(index));
}
