// What a construct is given to plan with, and the steps that any of them may use.

import type { Unit } from "../core/cursor.js";
import type { DispatchNode } from "../kinds/dispatch.js";
import type { Node } from "../kinds/node.js";
import type { Row } from "../kinds/support/rows.js";
import type { FollowSets } from "./follow.js";
import type { Solvable } from "./solve/search.js";
import type { CallStep, CopyStep, PlanStep, WrapStep } from "./steps.js";
import type { Part, Write, Writer } from "./writer.js";

/** Plans the nodes of one unit, each once. */
export interface Planner {
  readonly unit: Unit;
  /** Floats and scaled values take the nearest value that they can hold. */
  readonly round: boolean;
  /** The step that writes a value for a node. */
  step(node: Node): PlanStep;
  /** The part that writes some input for a node that has no value. */
  madeUp(node: Node): Part;
  /** Both ways to write a node, for the solver. A value that it has checked is written as it is, never rounded. */
  solvable(node: Node): Solvable;
  /** Where the bytes that its steps write could have a second reading. */
  readonly follow: FollowSets;
  /** The planner for another unit. */
  in(unit: Unit): Planner;
  /**
   * In a rewrite, gives the steps for what the value does not hold. Each keeps the original's bytes, or else runs
   * `anew`.
   */
  readonly keeping?: {
    fill(node: Node, anew: () => PlanStep): PlanStep;
    size(node: Node, anew: PlanStep): PlanStep;
    tag(node: DispatchNode, key: number, anew: () => PlanStep): PlanStep;
  };
}

/** Writes some input for a node that has no value, or gives false after a refusal. */
export type MakeUp = (writer: Writer) => boolean;

/** Remembers what `make` gives for each node and unit, so that all plans share what the solver has found. */
export function shared<N extends Node, T>(make: (node: N, planner: Planner) => T): (node: N, planner: Planner) => T {
  const made = new WeakMap<Solvable, T>();
  return (node, planner) => {
    const key = planner.solvable(node);
    if (!made.has(key)) made.set(key, make(node, planner));
    return made.get(key) as T;
  };
}

export const call = (node: Node, run: Write): CallStep => ({ op: "call", node, run });

export const doubting = (inner: PlanStep): WrapStep => ({
  op: "wrap",
  node: inner.node,
  inner,
  doubts: true,
  run: (writer, value) => writer.doubt() && inner.run(writer, value),
});

export const doubtingUnless = (isSure: boolean, step: PlanStep): PlanStep => (isSure ? step : doubting(step));

/** A step that generated code has a quick way for, where all code units of the value are `members`. */
export function copying(
  general: PlanStep,
  text: boolean,
  members: CopyStep["members"],
  min = 0,
  max = Number.POSITIVE_INFINITY,
): CopyStep {
  return { op: "copy", node: general.node, text, members, min, max, general, run: general.run };
}

/**
 * A tuple, unless `parts` say otherwise, that stands for a part of another node. It is only written, so
 * it has no reader, which would otherwise be in every bundle that writes.
 */
export const writtenRow = <R extends Row>(items: readonly Node[], parts?: Partial<R>): R =>
  ({ kind: "sequence", children: items, items, ...parts }) as unknown as R;
