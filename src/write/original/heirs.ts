// A value that needs another option of its `alt` takes along the hidden parts that both options have, such as a
// reserved field of the same name, or the comment after a token.

import { factsOf } from "../../analysis/facts.js";
import type { Node } from "../../kinds/node.js";
import { isRow, keepsItem, type Row } from "../../kinds/support/rows.js";
import { planFill } from "../constructs/fill.js";
import { planWith } from "../plan.js";
import { call, type Planner } from "../planner.js";
import type { PlanStep } from "../steps.js";
import { PASSED_THROUGH } from "./content.js";
import { type Editor, editing, keepingFill } from "./editor.js";
import type { Original } from "./original.js";

function rowIn(original: Original | undefined): Original | undefined {
  if (!original || isRow(original.node)) return original;
  return PASSED_THROUGH.has(original.node.kind) ? rowIn(original.parts.at(-1)) : undefined;
}

/** The index of the item of an old row that stands for one of a new row: by name, or by place beside the kept item. */
function cousinOf(row: Row, index: number, old: Row): number {
  if (row.kind === "struct") return old.kind === "struct" ? old.names.indexOf(row.names[index]) : -1;
  if (old.kind === "struct") return -1;
  if (row.pick === undefined || old.pick === undefined) return row.pick === old.pick ? index : -1;
  if (index === row.pick) return old.pick;
  const cousin = index < row.pick ? index : index + old.items.length - row.items.length;
  return cousin < old.pick === index < row.pick && cousin !== old.pick ? cousin : -1;
}

/** What a hidden node reads of all that an old part took, or of the last part in it, as of the space after a bracket. */
function inherited(node: Node, old: Original | undefined): Original | undefined {
  if (!old || old.from === old.to) return undefined;
  if (old.node === node) return old;
  const { fields, opaque, points } = factsOf(node);
  const read = fields.length === 0 && !opaque && !points ? old.read(node) : undefined;
  return read?.to === old.to ? read : inherited(node, rowIn(old)?.parts.at(-1));
}

function fillFrom(
  editor: Editor,
  base: Planner,
  node: Node,
  old: Original | undefined,
  anew: () => PlanStep,
): PlanStep {
  const kept = inherited(node, old);
  if (kept) return keepingFill(editor, kept, anew);
  if (node.kind !== "sequence" || !old || old.from === old.to) return anew();
  const parts = node.items.map((item, index) =>
    fillFrom(editor, base, item, index === node.items.length - 1 ? old : undefined, () => planFill(item, base)),
  );
  return call(node, (writer) => parts.every((part) => part.run(writer, undefined)));
}

/** The step for an option in place of another, which the original took. */
export function heirOf(editor: Editor, base: Planner, node: Node, original: Original | undefined): PlanStep {
  const old = rowIn(original);
  // A recursion keeps its own step, whose memo makes backtracking polynomial.
  if (!old || node.kind === "lazy" || !(isRow(node) || PASSED_THROUGH.has(node.kind))) return editor.anew(base, node);
  let next = 0;
  function claim(child: Node): Original | undefined {
    if (!isRow(node)) return old;
    const index = node.items.indexOf(child, next);
    next = index + 1;
    const cousin = cousinOf(node, index, (old as Original).node as Row);
    const isAlike = cousin >= 0 && keepsItem((old as Original).node as Row, cousin) === keepsItem(node, index);
    return isAlike ? (old as Original).parts[cousin] : undefined;
  }
  function step(child: Node): PlanStep {
    const part = claim(child);
    return part?.node === child ? call(child, editing(editor, part, false)) : heirOf(editor, base, child, part);
  }
  const keeping: Planner["keeping"] = {
    fill: (child, anew) => fillFrom(editor, base, child, claim(child), anew),
    size: (_, anew) => anew,
    tag: (_, __, anew) => anew(),
  };
  const heir = planWith(node, { ...base, step, keeping });
  // An object that `edit` has seen come from another place has hidden parts of its own.
  return call(node, (writer, value) =>
    (editor.changes.origins?.partOf(value, node) ? editor.anew(base, node) : heir).run(writer, value),
  );
}
