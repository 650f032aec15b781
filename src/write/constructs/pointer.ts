// `at` and `atLast`. The target is written on the side, and joins the heap of the region that its offset counts from.
// heap.ts places it. Generated code has a quicker way for the common case, in targets.ts.

import { factsOf } from "../../analysis/facts.js";
import { BYTES, FAIL } from "../../core/cursor.js";
import { describe, plural } from "../../core/describe.js";
import { isEqual } from "../../core/difference.js";
import { type Expr, type FieldExpr, type Frame, frameOf } from "../../core/refs.js";
import { NO_BYTES } from "../../core/source.js";
import type { PointerNode } from "../../kinds/pointer.js";
import { constantSize, someNode } from "../../kinds/support/analysis.js";
import { toSize } from "../../kinds/support/size.js";
import { offsetting } from "../demands.js";
import type { Rewrite } from "../original/editor.js";
import { type OldTarget, oldTargetOf } from "../original/old-targets.js";
import type { Original } from "../original/original.js";
import { keepingSize } from "../original/stored.js";
import type { Piece } from "../output.js";
import type { MakeUp, Planner } from "../planner.js";
import { inputsOf, knownValue, openSlots, resolve, type Slot, settle } from "../slots.js";
import { reachOf } from "../solve/goal.js";
import type { Pass, Placing, Space, Target } from "../spaces.js";
import type { PlanStep } from "../steps.js";
import type { Part, Writer } from "../writer.js";
import { needsPasses, roundUp } from "./heap.js";

/** What writes the two parts of a pointer. */
export interface PointerParts {
  /** It is given the offset. */
  readonly offset: Part;
  /** Writes any offset, while the first pass measures. */
  readonly someOffset: Part;
  readonly target: Part;
  readonly yields?: boolean;
  readonly old?: OldTarget;
}

const pathOf = (expr: Expr): string | undefined => JSON.stringify(reachOf(expr, [])?.path);
const depthOf = (frame: Frame | undefined): number => (frame ? depthOf(frame.parent) + 1 : 0);

/** In `base + offset` with both hidden, the innermost field is the one to choose. The others are settled first. */
function settleBases(writer: Writer, slots: readonly Slot[]): boolean {
  const inOrder = slots.toSorted((a, b) => depthOf(a.frame) - depthOf(b.frame) || a.field.index - b.field.index);
  return inOrder.slice(0, -1).every((slot) => settle(writer, slot));
}

/**
 * The offset that an earlier use has fixed, as where two pointers share a hidden field; or `FAIL` if it is still free.
 */
function offsetTiedTo(writer: Writer, slot: Slot, expr: Expr): unknown {
  const isNumber = slot.field.node?.kind === "number" || slot.field.node?.kind === "varint";
  if (slot.needs.length === 0) return FAIL;
  const path = pathOf(expr);
  const isTied = slot.needs.some(
    ({ use }) => use.role === "size" && (isNumber || (path !== undefined && pathOf(use.expr) === path)),
  );
  if (!isTied) return FAIL;
  const checkpoint = writer.checkpoint();
  const offset = resolve(writer, expr);
  // A hidden record such as { offset, size } must stay open, since its other fields are still to be decided.
  const { chosenFields } = writer.layout.pass as Pass;
  if (!isNumber) writer.rollback(checkpoint);
  else chosenFields.set(slot.frame, new Set(chosenFields.get(slot.frame)).add(slot.field.index));
  return offset;
}

/** The place of a target whose offset is not free. `undefined` if it is, and false after a refusal. */
function fixedPlace(writer: Writer, { offset, from }: PointerNode): Placing | undefined | false {
  if (from === "last" || offset.kind !== "value") return undefined;
  const slots = openSlots(offset.expr, writer.frame);
  // Fields of which one decides the form of another hold one offset between them.
  if (slots.length > 1 && !slots.some(({ field }) => field.hasForms) && !settleBases(writer, slots)) return false;
  const [slot] = openSlots(offset.expr, writer.frame);
  const value = slot ? offsetTiedTo(writer, slot, offset.expr) : knownValue(writer, offset);
  if (value === FAIL) return undefined;
  if (toSize(value) < 0) return writer.refuse(() => `${describe(value)} is not an offset`);
  // A hidden field that is settled may hold the offset of another pointer's target, which moves with the heap.
  return { distance: toSize(value), place: slot || readsChosen(writer, offset.expr) ? "chosen" : "given" };
}

const readsChosen = ({ layout: { pass }, frame }: Writer, expr: Expr): boolean =>
  inputsOf(expr).some((field) => pass?.chosenFields.get(frameOf(field, frame))?.has(field.index));

/** Whether the offsets inside a pointer's target count from the pointer's own offset, as in `base + offset`. */
function isBase({ offset, inner, from }: PointerNode): boolean {
  if (offset.kind !== "value" || from === "end" || from === "last" || !factsOf(inner).points) return false;
  const isOwn = (field: FieldExpr): boolean =>
    inputsOf(offset.expr).some(({ name, index }) => name === field.name && index === field.index) &&
    factsOf(inner).fields.includes(field);
  return someNode(inner, (node) => node.kind === "pointer" && factsOf(node.offset).fields.some(isOwn));
}

const bases = new WeakMap<PointerNode, boolean>();

function chosenPlace(space: Space, { from, align }: PointerNode, piece: Piece): Placing {
  if (from === "last") return { distance: piece.length, place: "given" };
  // The first pass has no plan and may take any offset, but not 0, which often means that there is no target.
  const front = space.plan ? space.front : Math.max(space.front, 1);
  return { distance: roundUp(from === "end" ? space.back + piece.length : front, align), place: "chosen" };
}

/** Writes a target as if it stood at an offset of its space. Gives its bytes, and whether that offset mattered. */
function writeTarget(
  writer: Writer,
  space: Space,
  offset: number,
  write: () => boolean,
): [piece: Piece | undefined, usesPlace: boolean] {
  const pass = writer.layout.pass as Pass;
  const { out, place } = writer;
  const outside = { ...place };
  const { region, open } = pass;
  const piece = out.aside(BYTES, 0, () => {
    const start = out.length - offset;
    Object.assign(place, { regionStart: start, regionEnd: undefined, origin: space.origin - start, offsetUsedAt: -1 });
    Object.assign(pass, { region: space, open: undefined });
    return write();
  });
  const usesPlace = writer.place.offsetUsedAt >= 0;
  Object.assign(place, outside);
  Object.assign(pass, { region, open });
  return [piece, usesPlace];
}

/** Has the next targets go after one that takes `size` bytes. */
function reserve(writer: Writer, space: Space, { distance, place }: Placing, size: number, fromEnd: boolean): void {
  const { front, back } = space;
  if (place === "chosen" && fromEnd) space.back = Math.max(back, distance);
  else if (place === "chosen") space.front = Math.max(front, distance + size);
  writer.undos.push(() => Object.assign(space, { front, back }));
}

function addTarget(writer: Writer, space: Space, target: Target): void {
  const pass = writer.layout.pass as Pass;
  const [{ targets }, { piece }] = [space, target];
  const { length } = targets;
  const { pointedBytes } = pass;
  targets.push(target);
  pass.pointedBytes += piece.length + 1;
  reserve(writer, space, target, piece.length, target.fromEnd);
  writer.undos.push(() => {
    targets.length = length;
    pass.pointedBytes = pointedBytes;
  });
}

function writeOffset(
  writer: Writer,
  space: Space,
  node: PointerNode,
  parts: PointerParts,
  { distance, place }: Placing,
): boolean {
  if (node.from === "last") {
    const most = constantSize(node.offset) ?? Number.POSITIVE_INFINITY;
    return (
      distance <= most || writer.refuse(() => `it takes ${plural(distance, "byte")}; raise atLast's max of ${most}`)
    );
  }
  // The first pass only measures. Its guess at the offset might fail a check on the field, so any value stands in.
  if (place === "chosen" && !space.plan && !writer.choices.generation)
    return node.offset.kind === "value" || parts.someOffset.run(writer, undefined);
  return parts.offset.run(writer, distance);
}

/** Writes a pointer that is the base of those in its target. It is placed first, as the last pass has measured it. */
function writeBase(
  writer: Writer,
  space: Space,
  node: PointerNode,
  parts: PointerParts,
  id: number,
  value: unknown,
): boolean {
  const pass = writer.layout.pass as Pass;
  const assumed = pass.before.bases[id] ?? parts.old?.bytes ?? NO_BYTES;
  const place = parts.old?.place(writer, space, assumed, undefined) ?? chosenPlace(space, node, assumed);
  if (!place || !writeOffset(writer, space, node, parts, place)) return false;
  reserve(writer, space, place, assumed.length, false);
  const [piece] = writeTarget(writer, space, place.distance, () => writer.nest(parts.target, value));
  if (!piece) return false;
  pass.found.bases[id] = piece;
  writer.layout.stale ||= !isEqual(piece, assumed);
  addTarget(writer, space, {
    id,
    ...place,
    fromEnd: false,
    piece,
    yields: parts.yields === true,
    writtenFor: undefined,
  });
  return writer.doubt();
}

export function writePointer(writer: Writer, node: PointerNode, parts: PointerParts, value?: unknown): boolean {
  const { out } = writer;
  const { pass } = writer.layout;
  if (writer.layout.targets && writer.choices.mayPoint) return needsPasses(writer);
  const space = node.from === "input" ? pass?.input : pass?.region;
  if (!pass || !space) return writer.cannotReverse("a pointer in a grammar that flatMap makes", "use refs or dispatch");
  const id = pass.pointers++;
  const { blamed } = pass;
  if (blamed?.id === id) return writer.giveUp(() => blamed.reason);
  // A value whose objects are shared, as in a DAG, can have exponentially many targets. They count against `maxBytes`.
  if (pass.pointedBytes > 2 * out.maxBytes + 1024) return out.room(pass.pointedBytes);
  const fixed = fixedPlace(writer, node);
  if (fixed === false) return false;
  if (!bases.has(node)) bases.set(node, isBase(node));
  if (!fixed && bases.get(node) && !writer.choices.generation) return writeBase(writer, space, node, parts, id, value);
  const { old, yields = false } = parts;
  const fromEnd = node.from === "end" || node.from === "last";
  const assumed = fixed && !fromEnd ? fixed.distance : (pass.before.offsets[id] ?? old?.distance ?? 0);
  const [piece, usesPlace] = writeTarget(writer, space, assumed, () => writer.nest(parts.target, value));
  if (!piece) return false;
  const kept = old?.place(writer, space, piece, fixed);
  if (kept === false) return false;
  const place = kept ?? fixed ?? chosenPlace(space, node, piece);
  addTarget(writer, space, { id, ...place, fromEnd, piece, yields, writtenFor: usesPlace ? assumed : undefined });
  return writer.doubt() && (fixed !== undefined || writeOffset(writer, space, node, parts, place));
}

/** The parts of a pointer whose target is written by `target`. */
export const pointerParts = ({ offset }: PointerNode, planner: Planner, target: Part): PointerParts => ({
  offset: offsetting(offset, planner),
  someOffset: planner.madeUp(offset),
  target,
});

export function planPointer(node: PointerNode, planner: Planner): PlanStep {
  const target = planner.step(node.inner);
  const parts = pointerParts(node, planner, target);
  return { op: "pointer", node, target, run: (writer, value) => writePointer(writer, node, parts, value) };
}

export function makeUpPointer(node: PointerNode, planner: Planner): MakeUp {
  const parts = { ...pointerParts(node, planner, planner.madeUp(node.inner)), yields: true };
  return (writer) => writePointer(writer, node, parts);
}

export const rewritePointer: Rewrite<PointerNode> = (node, editor, writer, edit, value) => {
  const { original, isHidden, isUnchanged } = edit;
  const target = original.parts.at(-1) as Original;
  const run = (): boolean => editor.write(writer, { original: target, isHidden, isUnchanged }, value);
  const parts = pointerParts(node, editor.planner(writer), { run });
  const offset = { run: keepingSize(editor, original.parts[0], parts.offset) };
  const old = oldTargetOf(node, editor, target);
  return writePointer(writer, node, { ...parts, offset, old, yields: isHidden && isUnchanged }, value);
};
