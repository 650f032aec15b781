// The size of a run, a list or a region. It may be a constant, a prefix or a ref.

import { FAIL } from "../../core/cursor.js";
import type { MeasureNode } from "../../kinds/measure.js";
import type { Node } from "../../kinds/node.js";
import { holdsSize } from "../../kinds/support/integers.js";
import { toSize } from "../../kinds/support/size.js";
import type { ValueNode } from "../../kinds/value.js";
import { sizing } from "../demands.js";
import { call, type Planner, shared } from "../planner.js";
import { constrain, knownSize, knownValue, openSlots, type Requirement, resolve, type Use } from "../slots.js";
import { goalOf } from "../solve/goal.js";
import { writeSome } from "../solve/search.js";
import type { PlanStep } from "../steps.js";
import type { Write, Writer } from "../writer.js";
import { planInteger } from "./number.js";

/** The step that is given a size, and writes it or requires it of a ref. */
export const planSize = (node: Node, planner: Planner): PlanStep =>
  planner.keeping?.size(node, sizeStep(node, planner)) ?? sizeStep(node, planner);

function sizeStep(node: Node, planner: Planner): PlanStep {
  if (holdsSize(node)) return planInteger(node, true);
  const { use, memo, run } = sizing(node, planner);
  if (use) {
    // For a hidden length this only leaves a need. Anything else, and any refusal, takes the general way.
    const direct: Write = (writer, size) =>
      (!writer.choices.generation && constrain(writer, use, size)) || run(writer, size);
    return { op: "need", node, use, run: direct };
  }
  return memo ? { op: "solved", node, memo, run } : call(node, run);
}

/** No part that the writer makes up by itself is larger. */
export const LARGEST_MADE_UP = 2 ** 24;

/** A size of at most the key. */
const AT_MOST: Requirement<number> = {
  role: "made-up size",
  meets: (value, most) => toSize(value) >= 0 && toSize(value) <= most,
  wanted: () => [],
};

/** What is left of a region whose size is known. */
export const roomLeft = ({ place: { regionEnd }, out }: Writer): number | undefined =>
  regionEnd === undefined ? undefined : Math.max(0, regionEnd - out.length);

function measuredSize(writer: Writer, node: MeasureNode): number {
  const { what, multiple } = node;
  if (what !== "padding") return roomLeft(writer) ?? writer.choices.someLength(node, 0, Number.POSITIVE_INFINITY);
  writer.place.offsetUsedAt = writer.out.pos;
  return (multiple - ((writer.out.length - writer.place.regionStart) % multiple)) % multiple;
}

/** The use of a ref as the size of a part that is made up. */
export const madeUpUse = shared(({ expr }: ValueNode): Use => ({ ...AT_MOST, expr }));

/** Makes a size node give some size of at most `most`, and gives that or `FAIL`. */
function sizeUpTo(writer: Writer, node: Node, planner: Planner, most: number): unknown {
  if (node.kind !== "value") return writeSome(writer, planner.solvable(node), goalOf(AT_MOST, most));
  return constrain(writer, madeUpUse(node, planner), most) ? resolve(writer, node.expr) : FAIL;
}

/** Whether a size is in a hidden record such as { offset, size }, which must stay open until its offset is chosen. */
const sharesWithOffset = ({ frame }: Writer, node: Node): boolean =>
  node.kind === "value" && openSlots(node.expr, frame).some(({ field }) => field.isOffset);

/** Decides and writes the size of a part that has no value to go by. Gives -1 after a refusal. */
export function chooseSize(writer: Writer, node: Node, planner: Planner): number {
  if (node.kind === "measure") return measuredSize(writer, node);
  if (writer.choices.generation && sharesWithOffset(writer, node)) {
    const size = writer.choices.someLength(node, 0, Number.POSITIVE_INFINITY);
    return sizing(node, planner).run(writer, size) ? size : -1;
  }
  const extra = writer.choices.stretch && knownValue(writer, node) === FAIL ? writer.choices.extra() : 0;
  if (extra > 0) return sizing(node, planner).run(writer, extra) ? extra : -1;
  const bounds = writer.choices.generation && knownValue(writer, node) === FAIL ? [1024, 2 ** 17] : [LARGEST_MADE_UP];
  let size = -1;
  const done = writer.firstOf(bounds.length, (index) => {
    size = toSize(sizeUpTo(writer, node, planner, bounds[index]));
    return size >= 0;
  });
  return done ? size : -1;
}

/** In a rewrite, the size that a hidden run must have now, or -1 if it is free to keep its own. */
export function sizeNow(writer: Writer, size: Node, planner: Planner): number {
  if (size.kind === "measure") return chooseSize(writer, size, planner);
  // Padding such as `skip(size.map(odd))` comes after the data, whose need has by now decided the size.
  if (size.kind === "value" && openSlots(size.expr, writer.frame).every(({ needs }) => needs.length > 0))
    resolve(writer, size.expr);
  return knownSize(writer, size);
}
