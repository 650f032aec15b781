// A plan is a tree of these steps. Each takes one value. Its closure `run` defines what it does; the other fields say the
// same to the code that generates source for it.

import type { Unit } from "../core/cursor.js";
import type { BitsNode } from "../kinds/bits.js";
import type { ChoiceNode } from "../kinds/choice.js";
import type { DispatchNode } from "../kinds/dispatch.js";
import type { MapNode } from "../kinds/map.js";
import type { Node } from "../kinds/node.js";
import type { RegionNode } from "../kinds/region.js";
import type { IntegerNode } from "../kinds/support/integers.js";
import type { Row } from "../kinds/support/rows.js";
import type { StructLayout } from "./constructs/fields.js";
import type { Use } from "./slots.js";
import type { Answer } from "./solve/answers.js";
import type { Solvable } from "./solve/search.js";
import type { Earlier, Part, Write, Writer } from "./writer.js";

interface Common<Op extends string> {
  readonly op: Op;
  run: Write;
  /** The node that it writes, for what is known about that. */
  readonly node: Node;
  readonly earlier?: Earlier;
}

/** Puts a number or an id. With `asSize` the value is a size, so it is a `number` even where the node reads a bigint. */
export interface PutStep extends Common<"put"> {
  readonly node: IntegerNode;
  readonly asSize: boolean;
  readonly round: boolean;
}

/** Puts bytes that do not depend on the value, such as a tag or padding. `find` gives them. */
export interface ConstantStep extends Common<"constant"> {
  readonly find: (writer: Writer) => Answer;
}

/** Puts a size, and then the value's bytes or its UTF-8. */
export interface BytesStep extends Common<"bytes"> {
  readonly size: PlanStep;
  readonly text: boolean;
}

/** Writes nothing, but needs a constant or a ref to meet a demand: for the value, or for `key` if that is set. */
export interface NeedStep extends Common<"need"> {
  readonly use: Use;
  readonly key?: number;
}

/** Writes the items of a row. A struct with refs reserves its hidden fields and patches them at its end. */
export interface GroupStep extends Common<"group"> {
  readonly node: Row;
  readonly parts: readonly PlanStep[];
  readonly layout: StructLayout | undefined;
}

/** Reserves a size, writes the body, and patches the size. */
export interface RegionStep extends Common<"region"> {
  readonly node: RegionNode;
  readonly size: PlanStep;
  readonly body: PlanStep;
}

/** Writes the body in another unit. */
export interface BitsStep extends Common<"bits"> {
  readonly node: BitsNode;
  readonly body: PlanStep;
}

export interface Arm {
  /** Writes the selector. It is not given the value. */
  readonly tag?: PlanStep;
  readonly body: PlanStep;
  /** If the reader might take an earlier alternative for this one: for which first bytes, or always. */
  readonly rivals?: Uint8Array | true;
}

/** Takes the first arm that can write the value, unless the selector of a dispatch is known and says which. */
export interface BranchStep extends Common<"branch"> {
  readonly node: ChoiceNode | DispatchNode;
  readonly arms: readonly Arm[];
}

/** Takes the arm that the value names: the variant of `tagged`, or the name of `enumOf`. */
export interface NamedBranchStep extends Common<"named branch"> {
  readonly node: DispatchNode;
  readonly arms: ReadonlyMap<unknown, Arm>;
  /** Writes any other value, and says what is wrong with it. */
  readonly other: PlanStep;
}

/** Writes the items of a list, after their number if there is a `size`. */
export interface LoopStep extends Common<"loop"> {
  readonly size?: PlanStep;
  readonly item: PlanStep;
  readonly separator?: PlanStep;
  readonly min: number;
  readonly max: number;
}

/** Writes nothing for the value `absent`, and any other as its inner step does. */
export interface UnlessStep extends Common<"unless"> {
  readonly absent: unknown;
  readonly inner: PlanStep;
}

/** Writes the inner value of a `map` or a `verify`, and checks that the user's function gives the value back. */
export interface ConvertStep extends Common<"convert"> {
  readonly node: MapNode;
  readonly inner: PlanStep;
}

/** Writes as its inner step does. It adds a name to the path of an error, or with `doubts` has the output read back. */
export interface WrapStep extends Common<"wrap"> {
  readonly inner: PlanStep;
  readonly doubts: boolean;
}

/** Is only ever run as its closure: a rare kind, or recursion, whose steps are planned when it is reached. */
export type CallStep = Common<"call">;

export type PlanStep =
  | PutStep
  | ConstantStep
  | BytesStep
  | NeedStep
  | GroupStep
  | RegionStep
  | BitsStep
  | BranchStep
  | NamedBranchStep
  | LoopStep
  | UnlessStep
  | ConvertStep
  | WrapStep
  | CallStep;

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
  /** The planner for another unit. */
  in(unit: Unit): Planner;
  /** In a rewrite, gives the steps for what the value does not hold. Each keeps the original's bytes, or else runs `anew`. */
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
