// The walk of a rewrite: a part is copied if it can be, and is otherwise written in the way of its kind.

import { factsOf } from "../../analysis/facts.js";
import { handlerFor, type Walk } from "../../kinds/support/walk.js";
import { rewriteTake } from "../constructs/bytes.js";
import { rewriteChecksum } from "../constructs/checksum.js";
import { oldBranchFirst } from "../constructs/choice.js";
import { rewriteDispatch } from "../constructs/dispatch.js";
import { rewriteEach } from "../constructs/each.js";
import { rewriteFlatMap } from "../constructs/flat-map.js";
import { rewriteCount, rewriteRepeat } from "../constructs/list.js";
import { rewritePermutation } from "../constructs/permutation.js";
import { rewritePointer } from "../constructs/pointer.js";
import { rewriteReparse } from "../constructs/region.js";
import { rewriteScan } from "../constructs/scan.js";
import { rewriteTaggedFields } from "../constructs/tagged-fields.js";
import { rewriteRepeated } from "../constructs/value.js";
import { closurePlanner } from "../engines.js";
import type { Guide } from "../layouts.js";
import type { Pass } from "../spaces.js";
import type { Writer } from "../writer.js";
import { anewFor } from "./adoption.js";
import { copyFrom, type Edit, type Editor, rewriteAnew, rewriteConverted, rewriteGuided } from "./editor.js";
import { writeGuided } from "./guided.js";
import { canKeep } from "./keep.js";
import { firstEnding, textureOf, withEnding } from "./lines.js";
import { haveTargetsMoved, Moves, movesOf } from "./moves.js";

/** How each kind is written where its old bytes cannot simply be copied. */
const REWRITERS: Walk<[editor: Editor, writer: Writer, edit: Edit, value: unknown], boolean> = {
  leaf: rewriteAnew,
  wrapper: rewriteGuided,
  value: rewriteRepeated,
  take: rewriteTake,
  scan: rewriteScan,
  echo: rewriteRepeated,
  sequence: rewriteGuided,
  struct: rewriteGuided,
  choice: (_, editor, writer, edit, value) => oldBranchFirst(editor, writer, edit, value),
  permutation: rewritePermutation,
  dispatch: rewriteDispatch,
  taggedFields: rewriteTaggedFields,
  repeat: rewriteRepeat,
  count: rewriteCount,
  each: rewriteEach,
  map: rewriteConverted,
  flatMap: rewriteFlatMap,
  span: rewriteConverted,
  lazy: rewriteGuided,
  region: rewriteGuided,
  reparse: rewriteReparse,
  pointer: rewritePointer,
  deferred: rewriteGuided,
  bits: rewriteGuided,
  peek: rewriteAnew,
  not: rewriteAnew,
  writable: rewriteConverted,
  checksum: rewriteChecksum,
};

/** The kinds whose rewriters check all that their steps in `encode` do. */
const CHECKING = new Set([
  "number",
  "varint",
  "bitField",
  "literal",
  "value",
  "take",
  "scan",
  "until",
  "sequence",
  "struct",
  "count",
  "repeat",
  "region",
  "bits",
  "map",
  "checksum",
  "context",
  "expecting",
  "cut",
  "stateLoop",
  "stateItem",
]);

/** Whether a part that is not copied leaves nothing to the read-back, in a grammar whose follow sets have no clash. */
function isSure({ original: { node }, isHidden, isUnchanged }: Edit): boolean {
  if (node.kind === "repeat" && (node.separator || node.till || node.isLast)) return false;
  // With no new value, the callbacks in such a part are not run.
  return CHECKING.has(node.kind) && !(isUnchanged && (isHidden || node.kind === "map"));
}

function writePart(editor: Editor, writer: Writer, edit: Edit, value: unknown): boolean {
  const { original, isUnchanged, isHidden } = edit;
  const { node } = original;
  // A stateful item must run to move the state on.
  const mayCopy = node.kind !== "stateItem";
  if (isUnchanged && mayCopy && canKeep(writer, original)) return copyFrom(writer, original);
  const write = (): boolean =>
    (isSure(edit) || writer.doubt()) && handlerFor(REWRITERS, node)(node, editor, writer, edit, value);
  const byParts = (): boolean => movesOf(writer)?.around(writer, original, write) ?? write();
  const { fields, points } = factsOf(node);
  const isEqual = isUnchanged || (editor.changes.isReordered(value) && editor.changes.areEqual(original.value, value));
  // A hidden part that reads changed fields is not copied, so that it is made up anew instead.
  if (!isEqual || (isHidden && fields.length > 0) || (points && haveTargetsMoved(writer))) return byParts();
  // An unchanged part that cannot be written, such as a one-way `map`, may still be right as it was, and the read-back
  // will tell.
  let isAtStake = false;
  return writer.firstOf(2, (attempt) => {
    if (attempt > 0) return !isAtStake && writer.doubt() && copyFrom(writer, original);
    const written = byParts();
    isAtStake = writer.refusal?.dropsBytes === true;
    return written;
  });
}

/** What writes a value in place of a whole original, by one strategy. */
export function guideFor(
  shared: Pick<Editor, "strategy" | "visits" | "changes">,
  root: Edit,
  round: boolean,
): Guide["run"] {
  const editor: Editor = {
    ...shared,
    write: (writer, edit, value) => writePart(editor, writer, edit, value),
    planner: ({ out }) => closurePlanner(round).in(out.unit),
    anew: anewFor(() => editor, shared.changes.origins),
    guided: (...rest) => writeGuided(editor, ...rest),
  };
  const { tangled, points, opaque, recursive } = factsOf(root.original.node);
  const hasLines = shared.strategy.isBold && textureOf(root.original.node).literals.includes("\n");
  const ending = hasLines ? firstEnding(root.original) : "\n";
  return (writer, value) => {
    writer.unsure ||= tangled || points || opaque || recursive;
    const moves = points ? new Moves(root.original) : undefined;
    (writer.layout.pass as Pass).found.moves = moves;
    return (
      withEnding(writer, ending, () => editor.write(writer, root, value)) &&
      (moves?.finish(writer, shared.visits.all) ?? true)
    );
  };
}
