// The selector of a dispatch. If it is a hidden field, the first case that can write the value decides it. That may
// suit one dispatch on the field and not the next, and then presets.ts has the struct written again for each case.

import { standsAlone } from "../../analysis/facts.js";
import { FAIL } from "../../core/cursor.js";
import type { Expr, Frame } from "../../core/refs.js";
import type { DispatchNode } from "../../kinds/dispatch.js";
import { type Demanding, demanding, selecting } from "../demands.js";
import { call, type Planner, shared } from "../planner.js";
import { inputsOf, knownValue, openSlots, type Slot, settle, type Use } from "../slots.js";
import { invert } from "../solve/goal.js";
import type { PlanStep } from "../steps.js";
import type { Part, Writer } from "../writer.js";
import { constantStep } from "./fill.js";
import { cover } from "./lookahead.js";

/** The part that writes the selector of a dispatch. It is given the index of a case, or -1 for `otherwise`. */
export const selectorOf = shared((node: DispatchNode, planner): Demanding => {
  const { selector } = node;
  if (selector.kind !== "peek") return demanding(selector, planner, selecting(node));
  // The case itself writes the bytes that a `peek` selects on, so only a read-back shows that they agree.
  const { run } = demanding(selector.inner, planner, selecting(node));
  return {
    run: (writer, index) =>
      writer.choices.generation?.covers ? cover(writer, () => run(writer, index)) : writer.doubt(),
  };
});

/** Whether an expression reads the fields of one frame and no others. */
const readsOnly = (expr: Expr, { scopes }: Frame): boolean =>
  inputsOf(expr).every(({ scope }) => scopes.includes(scope));

/** Whether some need gives the field's value outright, through inverses if it has to. */
const hasOneValue = ({ needs }: Slot): boolean =>
  needs.some(({ use, key }) => use.wanted(key as never).some((wanted) => invert(use.expr, wanted).length > 0));

/** Stands for a selector's value that is no case's key. */
const NO_KEY: unique symbol = Symbol("none of the keys");

/** Counts a dispatch that an open field selects for. Gives whether the selector reads that field's struct alone. */
export function noteSelection(slot: Slot, use: Use, node: DispatchNode): boolean {
  const isOwn = readsOnly(use.expr, slot.frame);
  if (slot.selections++ === 0 && isOwn) slot.firstSelection = { use, node };
  return isOwn;
}

/** The selector's value if the fields so far, or earlier uses of it, have decided that; otherwise `FAIL`. */
function decidedSelector(writer: Writer, node: DispatchNode, { use }: Demanding): unknown {
  if (!use) return FAIL;
  for (const slot of openSlots(use.expr, writer.frame)) {
    for (const { use: earlier, key } of noteSelection(slot, use, node) ? slot.needs : []) {
      const wanted = earlier.expr === use.expr ? earlier.wanted(key as never) : [];
      if (wanted.length > 0) return wanted[0];
      if (earlier === use && writer.choices.wary) return NO_KEY;
    }
    if (hasOneValue(slot)) settle(writer, slot);
  }
  return knownValue(writer, node.selector);
}

/**
 * Writes the branch of a dispatch that its selector has decided on, or gives `undefined` if that is still open.
 * `branches` has a part for each case, and then one for `otherwise`.
 */
export function writeDecided(
  writer: Writer,
  node: DispatchNode,
  selector: Demanding,
  branches: readonly Part[],
  value?: unknown,
): boolean | undefined {
  const selected = decidedSelector(writer, node, selector);
  if (selected === FAIL) return branches.length > 0 ? undefined : writer.refuse(() => "this dispatch has no cases");
  const index = node.indexOf(selected);
  const branch = branches[index < 0 ? node.cases.length : index];
  return branch ? branch.run(writer, value) : writer.expect(`a selector that is ${node.label}`, selected);
}

/** The step that writes the selector for the case at an index, or for `otherwise` at -1. */
export const planTag = (node: DispatchNode, key: number, planner: Planner): PlanStep =>
  planner.keeping?.tag(node, key, () => tagStep(node, key, planner)) ?? tagStep(node, key, planner);

function tagStep(node: DispatchNode, key: number, planner: Planner): PlanStep {
  const { selector } = node;
  const { use, run: select } = selectorOf(node, planner);
  const run = (writer: Writer): boolean => select(writer, key);
  if (use) return { op: "need", node: selector, use, key, run };
  return standsAlone(selector) && selector.kind !== "peek"
    ? constantStep(selector, planner.unit, (writer) => run(writer) || FAIL, run)
    : call(selector, run);
}
