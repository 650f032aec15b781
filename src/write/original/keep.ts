// Decides whether an unchanged part can be copied from the original.

import { EVERY_BYTE } from "../../analysis/edges.js";
import { factsOf } from "../../analysis/facts.js";
import { isEqual } from "../../core/difference.js";
import { evaluate, type FieldExpr } from "../../core/refs.js";
import { Slot } from "../slots.js";
import type { Writer } from "../writer.js";
import type { Original } from "./original.js";

/** Whether a field that a part reads is decided, and is what it was. */
function isAsItWas(writer: Writer, field: FieldExpr, { place }: Original): boolean {
  const [now, then] = [evaluate(field, writer.frame), evaluate(field, place.frame)];
  if (now instanceof Slot) return false;
  if (typeof now !== "object" || typeof then !== "object" || !then) return isEqual(now, then);
  // Each item of a list may read the same large table.
  const verdicts = writer.notesOf<boolean>(then);
  if (!verdicts.has(now)) verdicts.set(now, isEqual(now, then));
  return verdicts.get(now) as boolean;
}

function standsWhereItDid(writer: Writer, original: Original): boolean {
  const { out } = writer;
  const { regionStart, origin } = writer.place;
  const { place, from } = original;
  writer.place.offsetUsedAt = out.pos;
  return out.length - regionStart === original.offsetInRegion && out.length + origin === place.offsetOf(from);
}

/**
 * Whether the bytes of a part whose value is unchanged can be copied, with nothing in them to follow another change.
 */
export function canKeep(writer: Writer, original: Original): boolean {
  const { node, place, to } = original;
  const { fields, place: placing, points, stops } = factsOf(node);
  const { input, region, open } = writer.layout.pass ?? {};
  // A stateful item must run to move the state on, and a `rest` must run to mark the place of its region's heap.
  if (node.kind === "stateItem" || (open && to === place.end && stops === EVERY_BYTE)) return false;
  if (points && (input?.plan?.shift || region?.plan?.shift)) return false;
  return (
    fields.every((field) => isAsItWas(writer, field, original)) && (placing === 0 || standsWhereItDid(writer, original))
  );
}
