// Most kinds are rewritten by their ordinary plan, made with a planner that ties each node inside to its original.

import { CHARS } from "../../core/cursor.js";
import type { DispatchNode } from "../../kinds/dispatch.js";
import type { Node } from "../../kinds/node.js";
import { isRow } from "../../kinds/support/rows.js";
import { planFill } from "../constructs/fill.js";
import { keepRest } from "../constructs/heap.js";
import { planWith } from "../plan.js";
import { call, type Planner } from "../planner.js";
import type { PlanStep } from "../steps.js";
import type { Writer } from "../writer.js";
import { copyFrom, type Edit, type Editor, editing, keepingFill, writeAsItWas } from "./editor.js";
import { heirOf } from "./heirs.js";
import type { Original } from "./original.js";
import { keepingSize, keepingStored } from "./stored.js";

/** Writes what a node passes over after its inner node: the end of a region, or the bits that fill a byte. */
function keepLeftover(editor: Editor, writer: Writer, node: Node, inner: Original): boolean {
  const { to, place } = inner;
  if (node.kind === "bits")
    return place.unit <= CHARS || writer.out.bit !== to % 8 || copyFrom(writer, inner, to, Math.ceil(to / 8) * 8);
  const isPassed = node.kind === "reparse" || node.kind === "deferred" || (node.kind === "region" && !node.exact);
  return !isPassed || to === place.end || keepRest(editor, writer, inner, to);
}

/** `isFree` says that no ref waits for the value, as one does while a hidden field is solved. */
function plannerFor(editor: Editor, edit: Edit, base: Planner, isFree: boolean, failed?: Original): Planner {
  const { original, isHidden } = edit;
  const { node, parts } = original;
  const unclaimed = [...parts];
  const isBranching = node.kind === "choice" || node.kind === "dispatch";
  // The arms of a dispatch may share a node. The items of a row each have an original of their own.
  function claim(child: Node): Original | undefined {
    if (node.kind === "dispatch") return parts.findLast((part) => part.node === child);
    const index = unclaimed.findIndex((part) => part.node === child);
    return index < 0 ? undefined : unclaimed.splice(index, 1)[0];
  }
  function step(child: Node): PlanStep {
    const part = claim(child);
    if (!part)
      return isBranching && editor.strategy.isBold
        ? call(child, (writer, value) => heirOf(editor, base, child, parts.at(-1)).run(writer, value))
        : editor.anew(base, child);
    if (part === failed) return call(child, () => false);
    // No value binds the items of a hidden row, so one that no longer suits is made up without the others.
    if (isHidden && edit.isUnchanged && isFree && isRow(node))
      return keepingFill(editor, part, () => planFill(child, base));
    const write = editing(editor, part, isHidden);
    return call(child, (writer, value) => write(writer, value) && keepLeftover(editor, writer, node, part));
  }
  const keeping: Planner["keeping"] = {
    fill(child, anew) {
      const part = claim(child);
      return part ? keepingFill(editor, part, anew, original) : anew();
    },
    // The size of `mapParser(take(size), ...)` lies one level down.
    size: (child, anew) =>
      call(child, keepingSize(editor, node.kind === "reparse" ? parts[0].parts[0] : claim(child), anew)),
    tag({ selector, indexOf }: DispatchNode, key, anew) {
      if (selector.kind === "value") return anew();
      const isSame = indexOf(parts[0].value) === key;
      return call(selector, (writer, value) =>
        isSame ? writeAsItWas(editor, writer, parts[0], true) : keepingStored(editor, parts[0], anew())(writer, value),
      );
    },
  };
  // A spread would be slower, and there is a planner for each changed part.
  const { unit, round, madeUp, solvable, follow } = base;
  return {
    unit,
    round,
    madeUp,
    solvable,
    follow,
    step,
    keeping,
    in: (other) => plannerFor(editor, edit, base.in(other), isFree),
  };
}

/**
 * Writes a value by the node's own plan, with each part in place of its original. One that has `failed` is not tried
 * again.
 */
export function writeGuided(editor: Editor, writer: Writer, edit: Edit, value: unknown, failed?: Original): boolean {
  return planWith(
    edit.original.node,
    plannerFor(editor, edit, editor.planner(writer), writer.search.depth === 0, failed),
  ).run(writer, value);
}
