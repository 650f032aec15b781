// When a region with pointers ends, their targets are put together as its heap, where its hidden `rest` stands.

import { factsOf } from "../../analysis/facts.js";
import { CHARS } from "../../core/cursor.js";
import { isEqual } from "../../core/difference.js";
import { NO_BYTES } from "../../core/source.js";
import type { Node } from "../../kinds/node.js";
import { keepsItem } from "../../kinds/support/rows.js";
import { copyFrom, type Editor } from "../original/editor.js";
import { movesOf } from "../original/moves.js";
import type { Original } from "../original/original.js";
import { type Start, startOf } from "../read-back.js";
import { type HeapPlan, type KeptHeap, type Pass, Space, type Target } from "../spaces.js";
import type { PlanStep } from "../steps.js";
import type { Writer } from "../writer.js";

/** A visible offset that is drawn at random must not make a test input huge. */
const LARGEST_GENERATED = 2 ** 20;

const NO_REST =
  "its target has nowhere to go; end the region that the offset counts from with a hidden rest, as in { _heap: rest }";

export const roundUp = (offset: number, multiple: number): number => Math.ceil(offset / multiple) * multiple;

/** Marks a hidden `rest` as the place of the region's heap. Gives `undefined` if the region has no pointers. */
export function passOverRest(writer: Writer, kept?: KeptHeap): boolean | undefined {
  const space = writer.layout.pass?.open;
  if (!space || space.standIn !== undefined) return undefined;
  const isSummed = writer.layout.summing > 0;
  const standIn = (isSummed && space.plan?.bytes) || NO_BYTES;
  Object.assign(space, { standIn: standIn.length, isSummed, kept });
  writer.undos.push(() => Object.assign(space, { standIn: undefined, kept: undefined }));
  return writer.out.append(standIn);
}

/** How far the targets reach from the start of the region, or from its end. */
const furthest = (targets: readonly Target[], fromEnd: boolean, least: number): number =>
  targets.reduce(
    (most, { distance, piece, fromEnd: isFromEnd }) =>
      isFromEnd === fromEnd ? Math.max(most, distance + (fromEnd ? 0 : piece.length)) : most,
    least,
  );

/** Where the heap of a region belongs, now that its own fields are known to take `used` bytes. */
function planFor(space: Space, used: number, { size, skipsRest }: Bounds): HeapPlan {
  const { kept, align } = space;
  const isPinned = space.isPinned || size !== undefined;
  const given = space.targets.filter(({ place }) => place === "given");
  const shift = kept && !isPinned ? roundUp(used - kept.start, align) + 0 : 0;
  const front = furthest(given, false, kept ? kept.start + shift + kept.bytes.length : used);
  const back = furthest(given, true, kept?.tail.length ?? 0);
  const hasRoom = space.standIn !== undefined || skipsRest === true;
  return {
    front,
    back,
    bytes: NO_BYTES,
    hasRoom,
    keptStart: kept?.start ?? Number.POSITIVE_INFINITY,
    shift,
    align,
    isPinned,
  };
}

/** Whether the pass has reached the fixed point: the plan that it chose offsets by is the one that the region needs. */
function holds({ plan, targets }: Space, needed: HeapPlan, { allowsGaps }: Pass): boolean {
  if ((plan?.shift ?? 0) !== needed.shift) return false;
  if (!targets.some(({ place }) => place === "chosen")) return true;
  const isEnough = (side: "front" | "back"): boolean =>
    plan !== undefined && (plan[side] === needed[side] || (allowsGaps && plan[side] > needed[side]));
  return isEnough("front") && isEnough("back");
}

/** Refuses for one target. The pointer's path is no longer known, so `inPasses` writes once more to find it. */
function blame(writer: Writer, { id }: Target, reason: string): false {
  (writer.layout.pass as Pass).found.fault = { id, reason };
  return writer.refuse(() => reason);
}

const offsetOf = ({ distance, fromEnd }: Target, length: number): number => (fromEnd ? length - distance : distance);

/** Lays targets over the bytes of a region from `first` on. Gives one that another has overwritten, if there is any. */
function overlay(bytes: Uint8Array, first: number, targets: readonly Target[]): Target | undefined {
  const placeOf = (target: Target): number => offsetOf(target, first + bytes.length) - first;
  for (const yields of [true, false])
    for (const target of targets) if (target.yields === yields) bytes.set(target.piece, placeOf(target));
  const isOverwritten = (target: Target): boolean =>
    !target.yields && !isEqual(target.piece, bytes.subarray(placeOf(target), placeOf(target) + target.piece.length));
  return targets.find(isOverwritten);
}

/** Writes the heap of a region of `length` bytes, and gives it. Gives `undefined` after a refusal. */
function writeHeap(writer: Writer, space: Space, start: Start, length: number, shift: number): Uint8Array | undefined {
  const { out } = writer;
  const { kept, standIn = 0 } = space;
  const used = out.length - start.length - standIn;
  if (!out.room(length - used - standIn)) return undefined;
  // A target among the region's own fields is written over them, and reading back shows whether they agree.
  const isAmongFields = (target: Target): boolean => offsetOf(target, length) < used && target.piece.length > 0;
  const targets = space.targets.filter(
    (target) => target.piece.length > 0 && !(target.yields && isAmongFields(target)),
  );
  const first = targets.some(isAmongFields) ? 0 : used;
  const bytes = new Uint8Array(length - first);
  const before = first < used ? out.cut(start.mark) : out.cutTail(standIn);
  bytes.set(before.subarray(0, used - first));
  if (kept) bytes.set(kept.bytes, kept.start + shift - first);
  if (kept) bytes.set(kept.tail, bytes.length - kept.tail.length);
  const overwritten = overlay(bytes, first, targets);
  if (overwritten) {
    const place = `its target at offset ${offsetOf(overwritten, length)}`;
    return void blame(writer, overwritten, `${place} overlaps another with other bytes; make them agree, or move one`);
  }
  const heap = bytes.subarray(used - first);
  writer.layout.stale ||= space.isSummed && !isEqual(heap, before.subarray(used - first));
  return out.append(bytes) ? heap : undefined;
}

/** Ends a region that began at `start`. */
function close(writer: Writer, space: Space, start: Start, bounds: Bounds): boolean {
  const [pass, { size }] = [writer.layout.pass as Pass, bounds];
  // What a trailer no longer covers would be left in front of it.
  if (space.kept && space.shortened?.distance === space.kept.tail.length)
    space.kept = { ...space.kept, tail: space.kept.tail.subarray(space.shortened.by) };
  const { targets, standIn, kept } = space;
  const used = writer.out.length - start.length - (standIn ?? 0);
  const plan = planFor(space, used, bounds);
  const needed = furthest(targets, false, plan.front) + furthest(targets, true, plan.back);
  const length = standIn === undefined ? used : Math.max(used, size ?? needed);
  pass.found.heaps[space.id] = plan;
  for (const target of targets) {
    pass.found.offsets[target.id] = offsetOf(target, length);
    writer.layout.stale ||= target.writtenFor !== undefined && target.writtenFor !== offsetOf(target, length);
  }
  if (!holds(space, plan, pass)) {
    writer.layout.stale = true;
    // When one varint offset gains a byte, the heap moves and others may gain one too. A spare byte for each target
    // makes the passes converge.
    if (pass.allowsGaps) pass.found.heaps[space.id] = { ...plan, front: plan.front + targets.length };
    return writer.out.pad(Math.max(0, Math.min(length, LARGEST_GENERATED) - used - (standIn ?? 0)));
  }
  const outside = targets.find((one) => offsetOf(one, length) < 0 || offsetOf(one, length) + one.piece.length > length);
  if (outside) {
    const noRoom = `its target does not fit the region's size of ${length}; make that larger, or hide it`;
    return blame(writer, outside, standIn === undefined ? NO_REST : noRoom);
  }
  if (kept && kept.start + plan.shift < used)
    return writer.refuse(() => "it has grown into data that a visible offset or size holds in place; change those too");
  if (writer.choices.generation && length > LARGEST_GENERATED) return writer.refuse(() => "an offset is too large");
  const bytes = writeHeap(writer, space, start, length, plan.shift);
  if (bytes) pass.found.heaps[space.id] = { ...plan, bytes };
  return bytes !== undefined;
}

/**
 * Ends the attempt to lay a value out once, which has met a pointer or a heap that generated code has left to a
 * closure.
 */
export const needsPasses = (writer: Writer): false => writer.giveUp(() => "it needs another pass");

/**
 * Whether a step ends in a hidden `rest`, which is where a heap goes, wherever it has met a pointer or one came before
 * it.
 */
export function endsInHeap(step: PlanStep, hasPointed = false): boolean {
  if (!hasPointed && !factsOf(step.node).points) return true;
  if (step.op === "wrap" || step.op === "convert") return endsInHeap(step.inner, hasPointed);
  if (step.op === "branch")
    return step.arms.every(({ tag, body }) =>
      endsInHeap(body, hasPointed || (tag !== undefined && factsOf(tag.node).points)),
    );
  // A rule over the bytes of a struct would have to cover the heap.
  if (step.op !== "group" || step.parts.length === 0 || step.layout?.rules.some(({ bytes }) => bytes)) return false;
  const last = step.parts.length - 1;
  if (keepsItem(step.node, last))
    return endsInHeap(
      step.parts[last],
      hasPointed || step.parts.slice(0, last).some(({ node }) => factsOf(node).points),
    );
  const { node } = step.parts[last];
  return (
    !step.layout?.open[last] && node.kind === "take" && node.size.kind === "measure" && node.size.what === "remaining"
  );
}

/** How a region that holds pointers is bounded. */
export interface Bounds {
  /** Its length, if that is decided already. */
  readonly size?: number;
  /** It is a whole input, from which offsets count by default. */
  readonly isInput?: boolean;
  /** What its parser leaves is passed over, as a hidden `rest` would be. */
  readonly skipsRest?: boolean;
}

/** Runs `write` for the inside of a region, and then adds the targets of the pointers that count from it. */
export function writeWithHeap(writer: Writer, bounds: Bounds, write: () => boolean): boolean {
  const { isInput, skipsRest } = bounds;
  const { place, layout } = writer;
  const [{ pass, summing }, { origin }] = [layout, place];
  if (!writer.choices.mayPoint) return write();
  if (!pass) return layout.targets ? needsPasses(writer) : write();
  const { input, region, open } = pass;
  const start = startOf(writer);
  const id = pass.found.heaps.push(undefined) - 1;
  if (isInput) writer.place.origin = 0 - start.length;
  const isAside = writer.out.asides > 0 || (input !== undefined && (isInput || input.isAside));
  const space = new Space(id, pass.before.heaps[id], start.length + writer.place.origin, isAside);
  Object.assign(pass, { input: isInput ? space : input, region: space, open: space });
  writer.layout.summing = 0;
  const written = write() && (!skipsRest || space.targets.length === 0 || passOverRest(writer) !== false);
  Object.assign(pass, { input, region, open });
  [layout.summing, place.origin] = [summing, origin];
  return written && close(writer, space, start, bounds);
}

/** Runs `write` for the whole input of a grammar. */
export const writeInput = (writer: Writer, root: Node, write: () => boolean): boolean =>
  factsOf(root).points ? writeWithHeap(writer, { isInput: true }, write) : write();

/** Writes the rest of a region from a position on, which nothing in the region itself reads. Pointers may. With `fills`, a region of a known size is padded to its end. */
export function keepRest(editor: Editor, writer: Writer, inRegion: Original, from: number, fills = false): boolean {
  const { place } = inRegion;
  const { out } = writer;
  const { regionEnd, regionStart } = writer.place;
  if (writer.layout.pass?.open && place.unit < CHARS) {
    const tail = Math.max(from, editor.visits.startOfTail(inRegion));
    const [bytes, end] = [place.bytes.subarray(from, tail), place.bytes.subarray(tail, place.end)];
    const { origin, plan } = writer.layout.pass.open;
    const start = place.offsetOf(from) - place.regionStart;
    const passed = passOverRest(writer, { start, bytes, tail: end });
    if (passed) movesOf(writer)?.noteCopy(writer, inRegion, from, place.end, origin + start + (plan?.shift ?? 0));
    if (passed !== undefined) return passed;
  }
  if (regionEnd === undefined) return copyFrom(writer, inRegion, from, place.end);
  // In a region of a fixed size the bytes stay where they were, unless it has grown enough to hold them all.
  const start = inRegion.from - inRegion.offsetInRegion;
  const here = start + out.length - regionStart;
  const end = Math.min(place.end, start + regionEnd - regionStart);
  const isPushed = here > from && regionEnd - out.length >= place.end - from;
  const first = isPushed ? from : Math.max(here, from);
  if (first < end && !(out.pad(Math.max(0, first - here)) && copyFrom(writer, inRegion, first, end))) return false;
  return !fills || out.pad(Math.max(0, regionEnd - out.length));
}
