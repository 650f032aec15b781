// A plan is a tree of these steps. Each takes one value. Its closure `run` defines what it does; the other fields say
// the same to the code that generates source for it.

import type { BitsNode } from "../kinds/bits.js";
import type { ChecksumNode } from "../kinds/checksum.js";
import type { ChoiceNode } from "../kinds/choice.js";
import type { DispatchNode } from "../kinds/dispatch.js";
import type { MapNode } from "../kinds/map.js";
import type { Node } from "../kinds/node.js";
import type { PointerNode } from "../kinds/pointer.js";
import type { RegionNode } from "../kinds/region.js";
import type { StateItemNode } from "../kinds/state-item.js";
import type { StateLoopNode } from "../kinds/state-loop.js";
import type { IntegerNode } from "../kinds/support/integers.js";
import type { Row } from "../kinds/support/rows.js";
import type { TakeNode } from "../kinds/take.js";
import type { StructLayout } from "./constructs/fields.js";
import type { Memo } from "./demands.js";
import type { Use } from "./slots.js";
import type { Answer } from "./solve/answers.js";
import type { Earlier, Write, Writer } from "./writer.js";

interface Common<Op extends string> {
  readonly op: Op;
  run: Write;
  /** The node that it writes, for what is known about that. */
  readonly node: Node;
  readonly earlier?: Earlier;
}

/**
 * Puts a number or an id. With `asSize` the value is a size, so it is a `number` even where the node reads a bigint.
 */
export interface PutStep extends Common<"put"> {
  readonly node: IntegerNode;
  readonly asSize: boolean;
  readonly round: boolean;
}

/** Puts bytes that do not depend on the value, such as a tag or padding. */
export interface ConstantStep extends Common<"constant"> {
  /** Those bytes, found apart from any value, if they can be. */
  readonly answer: () => Answer | undefined;
}

/** Puts a size that only the solver can write, such as a checked byte or decimal digits. Its bytes are kept by size. */
export interface SolvedStep extends Common<"solved"> {
  readonly memo: Memo;
}

/** Puts a size, and then the value as the node's codec says: as it is, as text, or as a typed array. */
export interface BytesStep extends Common<"bytes"> {
  readonly node: TakeNode;
  readonly size: PlanStep;
}

/**
 * Copies a string or bytes whose code units are all `members`, one byte for each. Any other value is left to `general`.
 */
export interface CopyStep extends Common<"copy"> {
  readonly text: boolean;
  /** 1 at each code that may be copied, or else the one code that may not. */
  readonly members: Uint8Array | number;
  readonly min: number;
  readonly max: number;
  readonly general: PlanStep;
}

/** Puts text and then its fill. `text` puts the text alone, for a size that is known. */
export interface PaddedStep extends Common<"padded"> {
  readonly node: TakeNode;
  readonly text: PlanStep;
}

/** Puts a fill for bytes that the value does not hold. Its size is that of `align`, or the ref of `use`. */
export interface PaddingStep extends Common<"padding"> {
  readonly node: TakeNode;
  readonly use: Use | undefined;
}

/** Takes only the value `expected`, as a literal does, and then writes as its inner step does. */
export interface OnlyStep extends Common<"only"> {
  readonly expected: unknown;
  readonly inner: PlanStep;
}

/** Writes nothing, but needs a constant or a ref to meet a requirement: for the value, or for `key` if that is set. */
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
  /** The body has pointers, and reads the same with a heap behind it. */
  readonly isSelfEnding: boolean;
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
  /** The reader ends the list at the first item that passes this. The output is read back unless that is the last. */
  readonly isLast?: (item: unknown) => unknown;
}

/** Writes nothing for the value `absent`, and any other as its inner step does. */
export interface UnlessStep extends Common<"unless"> {
  readonly absent: unknown;
  /** `undefined` stands for the field's default, and writes nothing either. */
  readonly isImplied: boolean;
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

/** Writes as its inner step does, and has the output read back if the first byte is one that `clashes` marks with 1. */
export interface GuardStep extends Common<"guard"> {
  readonly inner: PlanStep;
  readonly clashes: Uint8Array;
  /** Whether the output can be trusted if the inner step writes nothing. */
  readonly isSureIfBlank: boolean;
}

/** Writes a body, and a sum of its bytes. `stored` is given that sum. */
export interface ChecksumStep extends Common<"checksum"> {
  readonly node: ChecksumNode;
  readonly body: PlanStep;
  readonly stored: PlanStep;
}

/** Writes a loop with a cell for its state, or one item of such a loop. */
export interface StateStep extends Common<"state"> {
  readonly node: StateLoopNode | StateItemNode;
  readonly inner: PlanStep;
}

/** Writes an offset, and a target that joins the heap of a region. */
export interface PointerStep extends Common<"pointer"> {
  readonly node: PointerNode;
  readonly target: PlanStep;
}

/** Writes what a `lazy` leads to, one level deeper. That is planned when a value first gets there. */
export interface RecursionStep extends Common<"recursion"> {
  readonly target: () => PlanStep;
  /** The same step as a closure, which has the memo that keeps backtracking polynomial. */
  readonly general: PlanStep;
  /** Notes in that memo that the target has refused a value. */
  readonly noteRefusal: (writer: Writer, value: unknown) => void;
}

/** Is only ever run as its closure. Generated code calls it, and compiles the steps around it and inside it. */
export type CallStep = Common<"call">;

export type PlanStep =
  | PutStep
  | ConstantStep
  | SolvedStep
  | BytesStep
  | CopyStep
  | PaddedStep
  | PaddingStep
  | OnlyStep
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
  | GuardStep
  | ChecksumStep
  | StateStep
  | PointerStep
  | RecursionStep
  | CallStep;
