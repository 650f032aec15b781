// Whether the target of a pointer keeps its old place in a rewrite, and where that place now is.

import { plural } from "../../core/describe.js";
import { isEqual } from "../../core/difference.js";
import type { PointerNode } from "../../kinds/pointer.js";
import type { Piece } from "../output.js";
import type { Placing, Space } from "../spaces.js";
import type { Writer } from "../writer.js";
import type { Editor } from "./editor.js";
import type { Original } from "./original.js";

/** Where a target lay in the original. */
export interface OldTarget {
  readonly distance: number;
  readonly bytes: Uint8Array;
  /** Its old place if its new bytes can go there, given any place that its offset is fixed at. False after a refusal. */
  readonly place: (
    writer: Writer,
    space: Space,
    piece: Piece,
    fixed: Placing | undefined,
  ) => Placing | undefined | false;
}

/**
 * How far from the start of its space the old place of a target now is, by the last pass. It moves with the heap, or
 * with the part that it lies in. `undefined` if that part is gone, or if it has changed and the target must not follow.
 */
function distanceNow(
  { layout: { pass } }: Writer,
  space: Space,
  target: Original,
  detaches: boolean,
): number | undefined {
  const [{ plan, origin }, moves, distance] = [space, pass?.before.moves, target.offsetInRegion];
  if (!plan || !moves) return distance;
  if (distance >= plan.keptStart) return distance + plan.shift;
  if (space.isAside) return plan.shift === 0 ? distance : undefined;
  const landing = moves.landingOf(target.from, target.to);
  const now = landing && (landing.isIntact || !detaches) ? target.from + landing.shift - origin : -1;
  return now >= 0 ? now : undefined;
}

const NO_PLACE =
  "its target cannot stay where it was, and the region that its offset counts from ends in no hidden rest for it to go to";

export function oldTargetOf({ from, align }: PointerNode, { strategy, visits }: Editor, target: Original): OldTarget {
  const { moves } = strategy;
  const fromEnd = from === "end" || from === "last";
  const distance = fromEnd ? target.place.end - target.from : target.offsetInRegion;
  const bytes = target.piece() as Uint8Array;
  const mayChangeInPlace = (): boolean => moves === "none" || (moves !== "changed" && !visits.isShared(target));
  const place: OldTarget["place"] = (writer, space, piece, fixed) => {
    const now = fromEnd ? distance : distanceNow(writer, space, target, moves === "detached");
    const isHeld = fixed?.place === "given" && fixed.distance === distance;
    const remedy = "give it another offset, or hide the offset to have it moved";
    if (isHeld && piece.length > bytes.length)
      return writer.refuse(
        () => `its target takes ${plural(piece.length, "byte")} where there is room for ${bytes.length}; ${remedy}`,
      );
    // Its bytes would be laid over those of another part.
    if (isHeld && distance > 0 && now !== distance && distance < (space.plan?.keptStart ?? 0))
      return writer.refuse(() => `its target has moved with the part that it lies in; ${remedy}`);
    if (!fromEnd) {
      space.align = Math.max(space.align, align);
      space.isPinned ||= isHeld && distance > 0;
    }
    if (fixed) return fixed;
    // Nothing that is read from the end lies in front of the first trailer, so it can change its size where it is.
    if (from === "last" || (from === "end" && moves === "changed" && visits.startOfTail(target) === target.from)) {
      space.shortened = { distance, by: Math.max(0, bytes.length - piece.length) };
      return { distance: piece.length + distance - bytes.length, place: "given" };
    }
    const fits = piece.length <= bytes.length && (isEqual(piece, bytes) || mayChangeInPlace());
    if (fits && now !== undefined && moves !== "all") return { distance: now, place: "kept" };
    // Refusing here lets an `alt` go on to an option with no pointer.
    return space.plan?.hasRoom === false ? writer.refuse(() => NO_PLACE) : undefined;
  };
  return { distance, bytes, place };
}
