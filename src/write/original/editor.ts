// What the steps of a rewrite share, and the ways in which any kind can be rewritten.

import { factsOf } from "../../analysis/facts.js";
import { CHARS } from "../../core/cursor.js";
import { describe } from "../../core/describe.js";
import type { Frame } from "../../core/refs.js";
import { NO_BYTES } from "../../core/source.js";
import type { Node } from "../../kinds/node.js";
import type { Computed } from "../../kinds/support/computed.js";
import { call, type Planner } from "../planner.js";
import { textOf } from "../read-back.js";
import { earlierOf } from "../solve/nearest.js";
import type { PlanStep } from "../steps.js";
import type { Part, Write, Writer } from "../writer.js";
import type { Changes } from "./changes.js";
import { hasSameInputs } from "./keep.js";
import { movesOf } from "./moves.js";
import type { Original } from "./original.js";
import type { Visits } from "./visits.js";

/** One way to go about a rewrite. They are tried from the one that changes least. */
export interface Strategy {
  /**
   * Which targets move though they fit their old place: changed ones that are shared, none, all that have changed, also
   * those that lie in a changed part, or all.
   */
  readonly moves: "shared" | "none" | "changed" | "detached" | "all";
  /** A changed value first tries the alternative that its old one had. */
  readonly keepsBranches: boolean;
  /** It takes liberties that only the read-back can vouch for, such as to indent a line as its neighbours are. */
  readonly isBold: boolean;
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
  readonly changes: Changes;
  /** The planner for the writer's present unit, for what has no original to go by. */
  readonly planner: (writer: Writer) => Planner;
  /** The step for a node that has no part of the original to go by. */
  readonly anew: (base: Planner, node: Node) => PlanStep;
  /** Writes a value in place of a part of the original. */
  readonly write: (writer: Writer, edit: Edit, value: unknown) => boolean;
  /** Writes a value by the node's own plan, with each part in place of its original. One that `failed` is left out. */
  readonly guided: (writer: Writer, edit: Edit, value: unknown, failed?: Original) => boolean;
}

/** The edit of a part inside another. */
export function editOf({ changes }: Pick<Editor, "changes">, here: Original, value: unknown, isHidden: boolean): Edit {
  const original = isHidden ? here : changes.originalFor(value, here);
  return { original, isHidden, isUnchanged: changes.areEqual(original.value, value) && !changes.isReordered(value) };
}

/** Writes a part of the original with the value that it had. */
export const writeAsItWas = (editor: Editor, writer: Writer, original: Original, isHidden: boolean): boolean =>
  editor.write(writer, { original, isHidden, isUnchanged: true }, original.value);

/** Copies a stretch of the original. */
export function copyFrom(writer: Writer, original: Original, from = original.from, to = original.to): boolean {
  const piece = original.piece(from, to);
  movesOf(writer)?.noteCopy(writer, original, from, to);
  if (piece) return writer.out.append(piece);
  return writer.refuse(() => "the original has half of a surrogate pair here, which cannot be written");
}

export const editing =
  (editor: Editor, original: Original, isHidden: boolean): Write =>
  (writer, value) =>
    editor.write(writer, editOf(editor, original, value, isHidden), value);

/**
 * The step for a part whose value is dropped. It keeps what it had, unless that no longer suits the fields that it
 * reads.
 */
export function keepingFill(editor: Editor, original: Original, anew: () => Part, struct?: Original): PlanStep {
  const run: Write = (writer) => {
    let isAtStake = false;
    return writer.firstOf(2, (attempt) => {
      if (attempt > 0) return !isAtStake && anew().run(writer, undefined);
      const written = writeAsItWas(editor, writer, original, true);
      isAtStake = writer.refusal?.dropsBytes === true;
      return written;
    });
  };
  const earlier = earlierOf(original.value, original.to - original.from, editing(editor, original, true));
  const hasInputsOf = struct && ((rule: Computed, now: Frame | undefined) => hasSameInputs(struct, rule, now));
  return { ...call(original.node, run), earlier: { ...earlier, frame: original.place.frame, hasInputsOf } };
}

/** Refuses to drop a stretch of hidden input, unless it is blank. */
export function mayDrop(writer: Writer, original: Original, from: number, to: number, why: string): boolean {
  const piece = original.piece(from, to) ?? NO_BYTES;
  const fill = original.node.kind === "take" ? original.node.codec?.fill : undefined;
  if (piece.every((byte) => byte === 0 || byte === fill)) return true;
  const { place } = original;
  const shown =
    place.unit > CHARS ? "bits" : `bytes ${describe(original.node.textual === false ? piece : textOr(piece))}`;
  return writer.wouldDrop(
    () =>
      `${why}, which would drop the hidden ${shown} at offset ${place.offsetOf(from)}; make them visible, or use encode`,
  );
}

function textOr(bytes: Uint8Array): unknown {
  const text = textOf(bytes);
  return typeof text === "string" && /^[\s\P{C}]*$/u.test(text) ? text : bytes;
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
export const rewriteConverted: Rewrite = (node, editor, writer, edit, value) => {
  if (!edit.isUnchanged) return rewriteGuided(node, editor, writer, edit, value);
  const asItWas = (): boolean => writeAsItWas(editor, writer, edit.original.parts[0], edit.isHidden);
  if (!factsOf(node).points || edit.isHidden) return asItWas();
  // A pointer may have lost its target, and the inverse may give a value that needs none, as for a compressed DNS name.
  return writer.firstOf(2, (attempt) => (attempt === 0 ? asItWas() : rewriteGuided(node, editor, writer, edit, value)));
};
