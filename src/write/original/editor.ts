// What the steps of a rewrite share, and the ways in which any kind can be rewritten.

import { isEqual } from "../../core/difference.js";
import type { Node } from "../../kinds/node.js";
import { toSize } from "../../kinds/support/size.js";
import { call, type Planner } from "../planner.js";
import { earlierOf } from "../solve/nearest.js";
import type { PlanStep } from "../steps.js";
import type { Part, Write, Writer } from "../writer.js";
import type { Original } from "./original.js";
import type { Visits } from "./visits.js";

/** One way to go about a rewrite. They are tried from the one that changes least. */
export interface Strategy {
  /** Which changed targets move though they fit their old place. */
  readonly moves: "shared" | "none" | "all";
  /** A changed value first tries the alternative that its old one had. */
  readonly keepsBranches: boolean;
}

/** A part of the original, and what is known of the value that takes its place. */
export interface Edit {
  readonly original: Original;
  /** The result does not hold its value, so the old one stands in. */
  readonly isHidden: boolean;
  readonly isUnchanged: boolean;
}

/** What the steps of one rewrite share. */
export interface Editor {
  readonly strategy: Strategy;
  readonly visits: Visits;
  /** The planner for the writer's present unit, for what has no original to go by. */
  readonly planner: (writer: Writer) => Planner;
  /** Writes a value in place of a part of the original. */
  readonly write: (writer: Writer, edit: Edit, value: unknown) => boolean;
  /** Writes a value by the node's own plan, with each part in place of its original. One that `failed` is left out. */
  readonly guided: (writer: Writer, edit: Edit, value: unknown, failed?: Original) => boolean;
}

/** The edit of a part inside another. */
export const editOf = (original: Original, value: unknown, isHidden: boolean): Edit => ({
  original,
  isHidden,
  isUnchanged: isEqual(original.value, value),
});

/** Writes a part of the original with the value that it had. */
export const writeAsItWas = (editor: Editor, writer: Writer, original: Original, isHidden: boolean): boolean =>
  editor.write(writer, { original, isHidden, isUnchanged: true }, original.value);

/** Copies a stretch of the original. */
export function copyFrom(writer: Writer, original: Original, from?: number, to?: number): boolean {
  const piece = original.piece(from, to);
  if (piece) return writer.out.append(piece);
  return writer.refuse(() => "the original has half of a surrogate pair here, which cannot be written");
}

export const editing =
  (editor: Editor, original: Original, isHidden: boolean): Write =>
  (writer, value) =>
    editor.write(writer, editOf(original, value, isHidden), value);

/**
 * The step for a part whose value is dropped. It keeps what it had, unless that no longer suits the fields that it
 * reads.
 */
export function keepingFill(editor: Editor, original: Original, anew: () => Part): PlanStep {
  const run: Write = (writer) =>
    writer.firstOf(2, (attempt) =>
      attempt === 0 ? writeAsItWas(editor, writer, original, true) : anew().run(writer, undefined),
    );
  const earlier = earlierOf(original.value, original.to - original.from, editing(editor, original, true));
  return { ...call(original.node, run), earlier };
}

/** The step for a size or an offset. A prefix that still gives the right number keeps its bytes. */
export function keepingSize(editor: Editor, original: Original | undefined, anew: Part): Write {
  const isPrefix = original && original.node.kind !== "value" && original.node.kind !== "measure";
  return (writer, size) =>
    isPrefix && toSize(original.value) === size ? writeAsItWas(editor, writer, original, true) : anew.run(writer, size);
}

export type Rewrite<N extends Node = Node> = (
  node: N,
  editor: Editor,
  writer: Writer,
  edit: Edit,
  value: unknown,
) => boolean;

export const rewriteAnew: Rewrite = (node, editor, writer, _, value) =>
  editor.planner(writer).step(node).run(writer, value);
export const rewriteGuided: Rewrite = (_, editor, writer, edit, value) => editor.guided(writer, edit, value);

/**
 * For a kind such as `map`, whose value is made from its first part's. While that is unchanged, no inverse is needed.
 */
export const rewriteConverted: Rewrite = (node, editor, writer, edit, value) =>
  edit.isUnchanged
    ? writeAsItWas(editor, writer, edit.original.parts[0], edit.isHidden)
    : rewriteGuided(node, editor, writer, edit, value);
