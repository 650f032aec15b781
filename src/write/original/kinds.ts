// How each kind is written where its old bytes cannot simply be copied.

import { regionOf } from "../../analysis/edges.js";
import type { ChecksumNode } from "../../kinds/checksum.js";
import type { DispatchNode } from "../../kinds/dispatch.js";
import type { ByKind, Node } from "../../kinds/node.js";
import type { PointerNode } from "../../kinds/pointer.js";
import type { ReparseNode } from "../../kinds/reparse.js";
import type { TakeNode } from "../../kinds/take.js";
import { chooseSize } from "../generate/sizes.js";
import { writePointer } from "../layout/pointers.js";
import { writeChecksummed } from "../layout/regions.js";
import { selectorOf } from "../layout/selectors.js";
import { offsetting, sizing } from "../solve/demands.js";
import { knownSize, openSlots, resolve } from "../solve/slots.js";
import type { Writer } from "../writer.js";
import { copyFrom, type Edit, type Editor, writeAsItWas } from "./editor.js";
import { editing, keepingSize, keepRest } from "./guided.js";
import { rewriteCount, rewriteEach, rewriteRepeat } from "./lists.js";
import { rewritePermutation, rewriteTaggedFields } from "./orders.js";
import type { Original } from "./original.js";

export type Rewrite<N extends Node = Node> = (
  node: N,
  editor: Editor,
  writer: Writer,
  edit: Edit,
  value: unknown,
) => boolean;

const rewriteAnew: Rewrite = (node, editor, writer, _, value) => editor.planner(writer).step(node).run(writer, value);
const rewriteGuided: Rewrite = (_, editor, writer, edit, value) => editor.guided(writer, edit, value);

/** For a kind that makes its value from its first part's. While that value is unchanged, no inverse is needed. */
const rewriteConverted: Rewrite = (node, editor, writer, edit, value) =>
  edit.isUnchanged
    ? writeAsItWas(editor, writer, edit.original.parts[0], edit.isHidden)
    : rewriteGuided(node, editor, writer, edit, value);

/** For a kind that repeats a ref. If nothing needs its value, it follows the ref, and does not hold that to the old one. */
const rewriteRepeated: Rewrite = (node, editor, writer, edit, value) =>
  edit.isHidden && writer.deriving === 0 ? writer.makeUp(node) : rewriteAnew(node, editor, writer, edit, value);

/** The size that a hidden run of bytes must have now, or -1 if it is free to keep its own. */
function sizeNow(writer: Writer, size: Node): number {
  if (size.kind === "measure") return chooseSize(writer, size);
  // Padding follows the data whose length it rounds up.
  if (size.kind === "value" && openSlots(size.expr, writer.frame).every(({ needs }) => needs.length > 0))
    resolve(writer, size.expr);
  return knownSize(writer, size);
}

const rewriteTake: Rewrite<TakeNode> = (node, editor, writer, edit, value) => {
  const { original, isHidden, isUnchanged } = edit;
  const { size, codec } = node;
  const isDropped = isHidden || codec?.type === "skip";
  if (!isUnchanged) return rewriteGuided(node, editor, writer, edit, value);
  if (size.kind === "measure" && size.what === "remaining")
    return isDropped ? keepRest(editor, writer, original, original.from) : copyFrom(writer, original);
  const [prefix] = original.parts;
  const length = (original.to - prefix.to) / (codec?.itemSize ?? 1);
  const wanted = isDropped ? sizeNow(writer, size) : codec?.type === "padded" ? knownSize(writer, size) : -1;
  if (wanted >= 0 && wanted !== length)
    return isDropped ? writer.makeUp(node) : rewriteAnew(node, editor, writer, edit, value);
  return keepingSize(editor, prefix, sizing(size))(writer, length) && copyFrom(writer, original, prefix.to);
};

/** Tries the branch that the old value took, after `select` if that is given, and then the others. */
function oldBranchFirst(
  editor: Editor,
  writer: Writer,
  edit: Edit,
  value: unknown,
  select = (): boolean => true,
): boolean {
  if (!editor.strategy.keepsBranches && !edit.isUnchanged) return editor.guided(writer, edit, value);
  const branch = edit.original.parts.at(-1) as Original;
  let failed: Original | undefined;
  return writer.firstOf(2, (attempt) => {
    if (attempt > 0) return editor.guided(writer, edit, value, failed);
    if (!select()) return false;
    failed = branch;
    return editing(editor, branch, edit.isHidden)(writer, value);
  });
}

const rewriteDispatch: Rewrite<DispatchNode> = (node, editor, writer, edit, value) => {
  if (node.shape !== "plain") return rewriteGuided(node, editor, writer, edit, value);
  const [selected] = edit.original.parts;
  return oldBranchFirst(editor, writer, edit, value, () =>
    node.selector.kind === "value"
      ? selectorOf(node).run(writer, node.indexOf(selected.value))
      : writeAsItWas(editor, writer, selected, true),
  );
};

const rewritePointer: Rewrite<PointerNode> = (node, editor, writer, { original, isHidden, isUnchanged }, value) => {
  const { moves } = editor.strategy;
  const target = original.parts.at(-1) as Original;
  const old = {
    distance: node.from === "end" || node.from === "last" ? target.place.end - target.from : target.offsetInRegion,
    bytes: target.piece() as Uint8Array,
    mustMove: moves === "all" || (moves === "shared" && editor.visits.isShared(target)),
  };
  const offset = { run: keepingSize(editor, original.parts[0], offsetting(node.offset)) };
  const run = (): boolean => editor.write(writer, { original: target, isHidden, isUnchanged }, value);
  return writePointer(writer, node, { offset, target: { run }, old, yields: isHidden && isUnchanged }, value);
};

const rewriteChecksum: Rewrite<ChecksumNode> = (node, editor, writer, { original, isHidden }, value) => {
  const body = original.read(node.body, node.before ? original.read(node.stored)?.to : undefined) as Original;
  return writeChecksummed(writer, node, { run: editing(editor, body, isHidden) }, value);
};

/** What `flatMap` read first is kept, so its second part can change as far as the same parser can write it. */
const rewriteFlatMap: Rewrite = (_, editor, writer, { original, isHidden }, value) => {
  const [first, second] = original.parts;
  if (writeAsItWas(editor, writer, first, true) && editing(editor, second, isHidden)(writer, value)) return true;
  return writer.reword((reason) => `${reason}; flatMap cannot be reversed, so what it read first cannot change`);
};

const rewriteReparse: Rewrite<ReparseNode> = (node, ...rest) =>
  (regionOf(node) ? rewriteGuided : rewriteConverted)(node, ...rest);

export const REWRITERS: ByKind<[editor: Editor, writer: Writer, edit: Edit, value: unknown], boolean> = {
  number: rewriteAnew,
  varint: rewriteAnew,
  bitField: rewriteAnew,
  literal: rewriteAnew,
  regex: rewriteAnew,
  value: rewriteRepeated,
  measure: rewriteAnew,
  plain: rewriteAnew,
  take: rewriteTake,
  scan: rewriteGuided,
  until: rewriteAnew,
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
  stateLoop: rewriteGuided,
  stateItem: rewriteGuided,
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
  cut: rewriteGuided,
  complete: rewriteGuided,
  context: rewriteGuided,
  expecting: rewriteGuided,
  progress: rewriteGuided,
  memo: rewriteGuided,
  early: rewriteGuided,
  recover: rewriteGuided,
  writable: rewriteConverted,
  checksum: rewriteChecksum,
};
