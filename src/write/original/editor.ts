import { isEqual } from "../../core/difference.js";
import type { Planner } from "../plan/steps.js";
import type { Writer } from "../writer.js";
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
