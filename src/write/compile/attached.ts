// A module compiled ahead of time only hands its writers over. They are linked here, so that it imports nothing of
// nomkit/write, and a program that only reads bundles none of it.

import { factsOf } from "../../analysis/facts.js";
import type { Node } from "../../kinds/node.js";
import { engines } from "../../run/engines.js";
import type { Entry, Inventory } from "../../run/inventory.js";
import { Answers } from "../solve/answers.js";
import type { PlanStep } from "../steps.js";
import type { Write } from "../writer.js";
import { WRITING_HELPERS } from "./helpers.js";

export const isNode = (thing: object): thing is Node => "kind" in thing && "children" in thing;

export const isPlanStep = (thing: unknown): thing is PlanStep =>
  typeof thing === "object" && thing !== null && "op" in thing && "run" in thing;

/** What generated code takes for granted besides the data. The user's callbacks have a say in it. */
function assumptionsAbout(thing: object): Entry[] {
  if (isNode(thing)) {
    const facts = factsOf(thing);
    return Object.entries({ ...facts, fields: facts.fields.length }).sort(([one], [other]) => (one < other ? -1 : 1));
  }
  const answer = isPlanStep(thing) && thing.op === "constant" ? thing.answer() : undefined;
  return answer?.piece ? [["answer", `${answer.piece} ${answer.unsure}`]] : [];
}

/** The inventory for the writer of one step. */
export const inventoryOfStep = (step: PlanStep, Taken: typeof Inventory): Inventory =>
  new Taken([WRITING_HELPERS, step], (thing, entriesOf) =>
    // Answers fill up as values are written.
    thing instanceof Answers ? [] : [...entriesOf(thing), ...assumptionsAbout(thing)],
  );

/** The code that was compiled ahead of time for a step just like this one, if any was. */
export function attachedWriter(step: PlanStep): Write | undefined {
  const { attached } = engines;
  if (!attached?.writers.size) return undefined;
  const { fingerprint, things } = inventoryOfStep(step, attached.Inventory);
  return attached.writers.get(fingerprint)?.(things) as Write | undefined;
}
