import type { Step, Unit } from "../core/cursor.js";
import type { BitFieldNode } from "./bit-field.js";
import type { BitsNode } from "./bits.js";
import type { ChecksumNode } from "./checksum.js";
import type { ChoiceNode } from "./choice.js";
import type { CompleteNode } from "./complete.js";
import type { ContextNode } from "./context.js";
import type { CountNode } from "./count.js";
import type { CutNode } from "./cut.js";
import type { DeferredNode } from "./deferred.js";
import type { DispatchNode } from "./dispatch.js";
import type { EachNode } from "./each.js";
import type { EarlyNode } from "./early.js";
import type { EchoNode } from "./echo.js";
import type { ExpectingNode } from "./expecting.js";
import type { FlatMapNode } from "./flat-map.js";
import type { LazyNode } from "./lazy.js";
import type { LiteralNode } from "./literal.js";
import type { MapNode } from "./map.js";
import type { MeasureNode } from "./measure.js";
import type { MemoNode } from "./memo.js";
import type { NotNode } from "./not.js";
import type { NumberNode } from "./number.js";
import type { PeekNode } from "./peek.js";
import type { PermutationNode } from "./permutation.js";
import type { PlainNode } from "./plain.js";
import type { PointerNode } from "./pointer.js";
import type { ProgressNode } from "./progress.js";
import type { RecoverNode } from "./recover.js";
import type { RegexNode } from "./regex.js";
import type { RegionNode } from "./region.js";
import type { ReparseNode } from "./reparse.js";
import type { RepeatNode } from "./repeat.js";
import type { ScanNode } from "./scan.js";
import type { SequenceNode } from "./sequence.js";
import type { SpanNode } from "./span.js";
import type { StateItemNode } from "./state-item.js";
import type { StateLoopNode } from "./state-loop.js";
import type { StructNode } from "./struct.js";
import type { TaggedFieldsNode } from "./tagged-fields.js";
import type { TakeNode } from "./take.js";
import type { UntilNode } from "./until.js";
import type { ValueNode } from "./value.js";
import type { VarintNode } from "./varint.js";
import type { WritableNode } from "./writable.js";

/** The description that every parser carries. Each use of a grammar is one walk over these kinds. */
export type Node =
  | NumberNode
  | VarintNode
  | BitFieldNode
  | LiteralNode
  | RegexNode
  | ValueNode
  | MeasureNode
  | PlainNode
  | TakeNode
  | ScanNode
  | UntilNode
  | SequenceNode
  | StructNode
  | ChoiceNode
  | PermutationNode
  | DispatchNode
  | RepeatNode
  | CountNode
  | EachNode
  | MapNode
  | FlatMapNode
  | SpanNode
  | LazyNode
  | RegionNode
  | ReparseNode
  | PointerNode
  | DeferredNode
  | BitsNode
  | PeekNode
  | NotNode
  | CutNode
  | CompleteNode
  | ContextNode
  | ExpectingNode
  | ProgressNode
  | MemoNode
  | EarlyNode
  | WritableNode
  | ChecksumNode
  | EchoNode
  | TaggedFieldsNode
  | StateLoopNode
  | StateItemNode
  | RecoverNode;

/**
 * Gives the step for a node inside the one being built. With `discard`, its value will not be looked at. It runs in the
 * same unit unless another is given.
 */
export type ChildStep = (node: Node, discard?: boolean, unit?: Unit) => Step;

/** What the nodes of every kind have. */
export interface Kind<Name extends string> {
  readonly kind: Name;
  /** Builds the interpreter's step, which defines the kind. It travels on the node, so bundlers drop unused kinds. */
  readonly step: (node: this, child: ChildStep, unit: Unit, discard: boolean) => Step;
  /** The nodes directly inside this one. What `lazy` and `flatMap` lead to is not among them. */
  readonly children: readonly Node[];
  /** The input that it can run on, if not every one. "text" is a string or bytes. */
  readonly input?: "bytes" | "text" | "bits";
  /** For a primitive, whether it reads text. An error there gets a line and a column. */
  readonly textual?: boolean;
  /** The interpreter's steps for this node, kept so that a shared subgrammar is built once. */
  built?: (Step | undefined)[];
}

/** A kind that runs one other node. */
export interface Wrapper<Name extends string> extends Kind<Name> {
  readonly inner: Node;
}

/** Any node with an `inner`: each of the family of wrappers, and composites such as `peek`. */
export type WrapperNode = Extract<Node, { inner: unknown }>;

/** A grammar together with the engine that runs it at present. */
export interface Runnable {
  readonly node: Node;
  /** The step for one more run. `eagerness` counts towards compiling it. */
  step(unit: Unit, eagerness: number): Step;
}
