// Decides whether an unchanged part can be copied from the original.

import { EVERY_BYTE } from "../../analysis/edges.js";
import { factsOf } from "../../analysis/facts.js";
import { isEqual } from "../../core/difference.js";
import { evaluate, type FieldExpr, type Frame } from "../../core/refs.js";
import type { Node } from "../../kinds/node.js";
import { someNode } from "../../kinds/support/analysis.js";
import { type Computed, ownBytes } from "../../kinds/support/computed.js";
import { inputsOf, Slot } from "../slots.js";
import type { Writer } from "../writer.js";
import { haveTargetsMoved } from "./moves.js";
import { type Original, stateOf } from "./original.js";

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

/** Whether all that a rule of a struct reads, as a frame now holds it, is what it was. */
export function hasSameInputs({ parts, place, from }: Original, rule: Computed, now: Frame | undefined): boolean {
  const [own, last] = [parts[rule.index], parts[rule.after - 1]];
  return inputsOf(rule.expr).every((field) =>
    isEqual(
      evaluate(field, now),
      field.scope === rule.bytes ? ownBytes(place, from, last.to, own.from, own.to) : evaluate(field, own.place.frame),
    ),
  );
}

const periods = new WeakMap<Node, number>();

/** A part that depends on its offset only through `align` may move by any multiple of this. It is 0 for any other. */
function periodOf(root: Node): number {
  if (periods.has(root)) return periods.get(root) as number;
  const multiples = new Set<number>();
  const nodes = new Set([root]);
  for (const node of nodes) {
    if (node.kind === "measure") multiples.add(node.what === "padding" ? node.multiple : 0);
    else if (node.kind === "bits") multiples.add(8);
    else if (node.kind === "repeat" && node.toEnd) multiples.add(0);
    for (const child of node.kind === "lazy" ? [node.resolve()] : node.children)
      if (factsOf(child).place !== 0) nodes.add(child);
    if (nodes.size > 4096) return 0;
  }
  const largest = Math.max(...multiples, 0);
  const period = [...multiples].every((multiple) => largest % multiple === 0) ? largest : 0;
  periods.set(root, period);
  return period;
}

function standsAsItDid(writer: Writer, node: Node, original: Original): boolean {
  const { out } = writer;
  const { regionStart, origin } = writer.place;
  const { place, from } = original;
  writer.place.offsetUsedAt = out.pos;
  const [shift, period] = [out.length - regionStart - original.offsetInRegion, periodOf(node)];
  // It may also depend on where its region ends.
  writer.unsure ||= period === 0;
  return period > 0 ? shift % period === 0 : shift === 0 && out.length + origin === place.offsetOf(from);
}

/**
 * Whether the bytes of a part whose value is unchanged can be copied, with nothing in them to follow another change.
 * `first` is the part that the copy starts with. Whoever copies a stateful item must move the state on.
 */
export function canKeep(writer: Writer, original: Original, first = original): boolean {
  const { node, place, to } = original;
  const { fields, place: placing, points, stops } = factsOf(node);
  // A `rest` must run to mark the place of its region's heap, or to fill a region whose size has changed.
  const isBounded = writer.layout.pass?.open !== undefined || writer.place.regionEnd !== undefined;
  if (isBounded && to === place.end && stops === EVERY_BYTE && !fillsItsRegion(writer, original)) return false;
  if (points && haveTargetsMoved(writer)) return false;
  if (writer.choices.stretch && someNode(node, ({ kind }) => kind === "scan")) return false;
  const isKept = (field: FieldExpr): boolean =>
    node.kind === "stateItem" && field === node.cell
      ? isEqual(stateOf(node, writer.frame), stateOf(node, place.frame))
      : isAsItWas(writer, field, original);
  return fields.every(isKept) && (placing === 0 || standsAsItDid(writer, node, first));
}

const fillsItsRegion = ({ layout, place, out }: Writer, { from, to }: Original): boolean =>
  !layout.pass?.open && place.regionEnd === out.length + to - from;
