import type { Codec } from "../codecs/codec.js";
import type { Step, Unit } from "./cursor.js";
import type { Expr, Scope } from "./refs.js";
import type { Slice } from "./slice.js";

/** The description that every parser carries. Each use of a grammar is one walk over these kinds. */
export type Node = (LeafNode | BranchNode) & {
  /** The interpreter's closures for this node, so that a shared subgrammar is built once. */
  steps?: (Step | undefined)[];
};

type LeafNode = NumberNode | VarintNode | BitFieldNode | LiteralNode | RegexNode | ValueNode | MeasureNode | PlainNode;
type BranchNode =
  | TakeNode
  | ScanNode
  | UntilNode
  | SequenceNode
  | ChoiceNode
  | PermutationNode
  | DispatchNode
  | RepeatNode
  | CountNode
  | MapNode
  | FlatMapNode
  | SpanNode
  | GuardNode
  | LazyNode
  | RegionNode
  | PointerNode
  | BitsNode;

/** A grammar together with the engine that runs it at present. */
export interface Runnable {
  readonly node: Node;
  /** The step for one more run. `eagerness` counts towards compiling it. */
  step(unit: Unit, eagerness: number): Step;
}

/** Gives the step for a node inside the one being built. With `discard`, its value will not be looked at. */
export type ChildStep = (node: Node, discard?: boolean) => Step;

/** A kind that brings its interpreter along, so that a bundle holds it only if a grammar uses it. */
interface CarriesStep {
  readonly toStep: (node: this, child: ChildStep, discard: boolean, unit: Unit) => Step;
}

export interface NumberNode {
  readonly kind: "number";
  readonly label: string;
  readonly type: "uint" | "int" | "float" | "uuid" | "guid";
  readonly size: number;
  readonly little: boolean;
  readonly read: (bytes: Uint8Array, at: number) => unknown;
}

export interface VarintNode {
  readonly kind: "varint";
  readonly label: string;
  readonly form: "unsigned" | "signed" | "zigzag" | "vlq";
  readonly bits: number;
  readonly read: Step;
}

export interface BitFieldNode extends CarriesStep {
  readonly kind: "bitField";
  readonly label: string;
  readonly type: "uint" | "int" | "big";
  readonly width: number;
  readonly read: (bytes: Uint8Array, origin: number, at: number, msb: boolean) => unknown;
}

export interface LiteralNode extends CarriesStep {
  readonly kind: "literal";
  readonly label: string;
  readonly bytes: Uint8Array;
  /** Set for a text literal, which also reads strings and gives this value. */
  readonly text?: string;
}

export interface RegexNode {
  readonly kind: "regex";
  readonly pattern: RegExp;
  readonly read: Step;
}

/** Consumes nothing and gives a constant or the value of a ref. */
export interface ValueNode {
  readonly kind: "value";
  readonly expr: Expr;
}

/** Consumes nothing and tells where the cursor is. */
export interface MeasureNode extends CarriesStep {
  readonly kind: "measure";
  readonly what: "position" | "remaining" | "end" | "padding";
  readonly multiple?: number;
}

export interface PlainNode {
  readonly kind: "plain";
  readonly parse: (input: Slice<never>) => unknown;
}

export interface TakeNode extends CarriesStep {
  readonly kind: "take";
  readonly size: Node;
  readonly codec?: Codec;
}

/** A set of bytes, or of code points in a text node. */
export interface CharSet {
  readonly label: string;
  readonly has: (code: number) => boolean;
  /** `has` for every byte, or for ASCII in text. A user's function has none, because it must be called. */
  readonly table?: Uint8Array;
  /** Nothing above 127 is in the set, so a scan may stop at such a byte without decoding it. */
  readonly asciiOnly?: boolean;
  /** The member to write when any will do. */
  readonly sample?: number;
}

export interface ScanNode extends CarriesStep {
  readonly kind: "scan";
  readonly text: boolean;
  readonly set: CharSet;
  readonly min: number;
  readonly max: number;
  /** A size that replaces `min` and `max`. */
  readonly size?: Node;
  readonly scan: Scanner;
}

/** Moves past `min` to `max` members of the set. When input runs out, the cursor stays where the scan would go on. */
export type Scanner = (cursor: Parameters<Step>[0], set: CharSet, min: number, max: number) => boolean;

export interface UntilNode extends CarriesStep {
  readonly kind: "until";
  readonly text: boolean;
  readonly label: string;
  readonly end: Node;
  readonly nonEmpty: boolean;
  /** The most bytes that may come before `end`. */
  readonly max: number;
  readonly stride: number;
  readonly codec?: Codec;
  /** Moves to where `end` matches. When input runs out, the cursor stays where the search would go on. */
  readonly search: (cursor: Parameters<Step>[0], node: UntilNode, end: Step) => boolean;
}

export interface SequenceNode {
  readonly kind: "sequence";
  readonly items: readonly Node[];
  /** Field names make the value an object. */
  readonly names?: readonly string[];
  /** The one item whose value is kept. With neither this nor `names`, the value is an array. */
  readonly pick?: number;
  /** The scopes whose refs point at these items. */
  readonly scopes?: readonly Scope[];
  /** A struct brings a faster step along. */
  readonly toStep?: (node: SequenceNode, child: ChildStep, unit: Unit) => Step;
  /** Its items are a combinator's inner workings, so paths leave their indexes out. */
  readonly unnamed?: boolean;
}

export interface ChoiceNode extends CarriesStep {
  readonly kind: "choice";
  readonly options: readonly Node[];
  /** What a choice without options reports. */
  readonly label?: string;
}

export interface PermutationNode {
  readonly kind: "permutation";
  readonly items: readonly Node[];
  readonly combine: (steps: readonly Step[]) => Step;
}

export interface Case {
  /** The selector's value, as `keyOf` spells it. */
  readonly key: number | string;
  readonly node: Node;
  /** The variant's name in a tagged union. */
  readonly name?: string;
}

export interface DispatchNode extends CarriesStep {
  readonly kind: "dispatch";
  readonly selector: Node;
  readonly cases: readonly Case[];
  readonly otherwise?: Node;
  /** "tagged" wraps values as variants; "enum" gives an unknown selector's own value. */
  readonly shape: "plain" | "tagged" | "enum";
  readonly label: string;
  /** The index of the case for a selector's value, or -1. */
  readonly indexOf: (selected: unknown) => number;
}

export interface Fold {
  readonly init: () => unknown;
  readonly step: (total: unknown, item: unknown) => unknown;
  /** Splits a total into items again, for writing. */
  readonly unfold?: (total: unknown) => ArrayLike<unknown> | undefined;
}

/** An open-ended loop. Without `till`, `toEnd` or `isLast` it ends at the first item that does not match. */
export interface RepeatNode extends CarriesStep {
  readonly kind: "repeat";
  readonly item: Node;
  readonly min: number;
  readonly max: number;
  readonly separator?: Node;
  readonly trailing?: boolean;
  readonly till?: Node;
  readonly toEnd?: boolean;
  readonly isLast?: (item: unknown) => unknown;
  readonly fold?: Fold;
  /** Its items are a combinator's inner workings, so paths leave their indexes out. */
  readonly unnamed?: boolean;
}

export interface CountNode extends CarriesStep {
  readonly kind: "count";
  readonly item: Node;
  /** Gives the number of items or, with `scope`, the list whose members that scope's ref takes in turn. */
  readonly size: Node;
  readonly scope?: Scope;
}

export interface MapNode {
  readonly kind: "map";
  readonly inner: Node;
  /** "check" and "verify" may return a `Rejection`; "verify" otherwise returns its argument. */
  readonly role: "map" | "check" | "verify";
  readonly apply: (value: unknown) => unknown;
  readonly inverse?: (value: unknown) => unknown;
  /** The one value that a "verify" passes, where that is known. */
  readonly only?: unknown;
  /** Values that generated inputs should hold often, and that `inverse` can write. */
  readonly edges?: readonly unknown[];
}

export interface FlatMapNode extends CarriesStep {
  readonly kind: "flatMap";
  readonly inner: Node;
  readonly next: (value: unknown) => Runnable;
}

export interface SpanNode extends CarriesStep {
  readonly kind: "span";
  readonly inner: Node;
  readonly gives: "input" | "both" | "offsets";
  readonly text: boolean;
}

export interface Checksum {
  readonly body: Node;
  readonly stored: Node;
  readonly compute: (bytes: Uint8Array) => unknown;
  readonly before: boolean;
}

/**
 * Changes how `inner` succeeds or fails, not what it reads. "expecting" reports any mismatch inside as `label`,
 * "progress" refuses an empty match, "early" refuses partial input that no more input could mend, and "hint" only
 * carries advice for writing and generating. "memo" and "early" bring their behaviour along in `wrap`.
 */
export interface GuardNode {
  readonly kind: "guard";
  readonly inner: Node;
  readonly rule: "peek" | "not" | "cut" | "complete" | "context" | "expecting" | "progress" | "memo" | "early" | "hint";
  readonly label?: string;
  /** Set for each rule that has no `wrap`, except "hint". */
  readonly toStep?: (node: GuardNode, child: ChildStep) => Step;
  readonly wrap?: (inner: Step) => Step;
  readonly write?: (value: unknown) => unknown;
  readonly checksum?: Checksum;
}

export interface LazyNode extends CarriesStep {
  readonly kind: "lazy";
  readonly resolve: () => Node;
}

/** Runs `inner` on part of the input: `source` gives its size or, with `reparse`, its data. */
export interface RegionNode extends CarriesStep {
  readonly kind: "region";
  readonly source: Node;
  readonly inner: Node;
  /** `inner` must use the whole region. */
  readonly exact: boolean;
  readonly reparse?: (source: Step, inner: (unit: Unit) => Step) => Step;
}

export interface PointerNode {
  readonly kind: "pointer";
  readonly offset: Node;
  readonly inner: Node;
  readonly fromRegion: boolean;
  readonly follow: (node: PointerNode, offset: Step, inner: Step) => Step;
}

/** Runs `inner` in another unit: in bits from bytes, or in bytes from bits. */
export interface BitsNode {
  readonly kind: "bits";
  readonly inner: Node;
  readonly unit: Unit;
  readonly convert: (unit: Unit, inner: Step) => Step;
}

export const constant = (value: unknown): Node => ({ kind: "value", expr: { op: "constant", value } });

export const isHidden = (name: string): boolean => name[0] === "_";

/** Whether the value of a sequence's item is part of the sequence's own value. */
export const keepsItem = ({ names, pick }: SequenceNode, index: number): boolean =>
  names ? !isHidden(names[index]) : pick === undefined || pick === index;

/** Whether a node reads text (true), reads binary data (false) or leaves the reading to others (undefined). */
export function readsText(node: Node): boolean | undefined {
  const { kind } = node;
  if (kind === "scan" || kind === "until") return node.text;
  if (kind === "literal") return node.text !== undefined;
  if (kind === "regex") return true;
  return kind === "number" || kind === "varint" || kind === "bitField" || kind === "take" ? false : undefined;
}
