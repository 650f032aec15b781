// `each`. Over a hidden list, every member is an open field that its item decides, and together they decide the list.

import { factsOf, standsAlone } from "../../analysis/facts.js";
import { FAIL } from "../../core/cursor.js";
import { newFrame } from "../../core/refs.js";
import { type EachNode, listOf } from "../../kinds/each.js";
import type { Node } from "../../kinds/node.js";
import { constantSize } from "../../kinds/support/analysis.js";
import { demanding, VALUE } from "../demands.js";
import { HiddenField } from "../hidden-field.js";
import type { Edit, Editor } from "../original/editor.js";
import { ItemEditor } from "../original/items.js";
import { call, type MakeUp, type Planner, shared } from "../planner.js";
import { knownValue, openSlots, resolve, Slot, settle } from "../slots.js";
import { earlierOf } from "../solve/nearest.js";
import type { PlanStep } from "../steps.js";
import type { Earlier, Part, Writer } from "../writer.js";

/** The node for one item of a list, where the grammar shows it. */
function itemOf(list: Node | undefined): Node | undefined {
  if (list?.kind === "region" || list?.kind === "context" || list?.kind === "pointer") return itemOf(list.inner);
  const isList = list?.kind === "count" || (list?.kind === "repeat" && !list.fold && !list.till);
  return isList && standsAlone(list.item) ? list.item : undefined;
}

/** What the runs of one `each` share. */
interface Members {
  /** The open field for one member, by the node of the list's items if that is known. */
  readonly fields: Map<Node | undefined, HiddenField>;
  /** Requires the list to be the members that the items have decided. */
  readonly list: Part;
}

const membersOf = shared(
  (node: EachNode, planner): Members => ({ fields: new Map(), list: demanding(node.list, planner, VALUE) }),
);

function memberFieldOf(writer: Writer, node: EachNode, planner: Planner): HiddenField {
  const { expr } = node.list;
  const [slot] = expr.op === "field" ? openSlots(expr, writer.frame) : [];
  const item = slot?.unit === writer.out.unit ? itemOf(slot.field.node) : undefined;
  const { fields } = membersOf(node, planner);
  const fieldClass = factsOf(node).points ? "offset" : "opaque";
  if (!fields.has(item))
    fields.set(item, new HiddenField("member", 0, item && planner.solvable(item), fieldClass, planner.unit));
  return fields.get(item) as HiddenField;
}

/** A length for a list that is still open: the one that its grammar fixes, or any. */
function madeUpLength(writer: Writer, node: EachNode): number {
  const list = openSlots(node.list.expr, writer.frame)[0]?.field.node;
  const fixed = list?.kind === "count" ? constantSize(list.size) : undefined;
  return fixed ?? writer.choices.someLength(node, 0, Number.POSITIVE_INFINITY);
}

/** The items of `each`. In a rewrite they know what their members were. */
export interface MemberParts extends Part {
  readonly earlierAt?: (index: number) => Earlier | undefined;
}

/** Writes one item for each of `values`, or without those for each member of the list. */
function writeMembers(
  writer: Writer,
  node: EachNode,
  planner: Planner,
  item: MemberParts,
  values?: readonly unknown[],
): boolean {
  // Random offsets would point anywhere, so even a made-up table of them is derived from its targets.
  const derives = values !== undefined || (factsOf(node).points && node.list.expr.op === "field");
  const known = derives ? knownValue(writer, node.list) : resolve(writer, node.list.expr);
  if (known === FAIL && !derives) return false;
  const members = known === FAIL ? undefined : listOf(known);
  const length = (members ?? values)?.length ?? madeUpLength(writer, node);
  if (values && values.length !== length) return writer.expect(`a list of ${length}`, values);
  const { frame } = writer;
  const field = members ? undefined : memberFieldOf(writer, node, planner);
  const derived: unknown[] = [];
  for (let index = 0; index < length; index++) {
    const inner = newFrame([node.scope], [], frame);
    const slot = field && new Slot(field, inner, writer.out.unit);
    if (slot) slot.earlier = item.earlierAt?.(index);
    inner.values.push(slot ?? members?.[index]);
    writer.frame = inner;
    const written = item.run(writer, values?.[index]) && (!slot || settle(writer, slot));
    writer.frame = frame;
    if (!written) return writer.under(index);
    if (slot) derived.push(inner.values[0]);
  }
  return members !== undefined || membersOf(node, planner).list.run(writer, derived);
}

export function planEach(node: EachNode, planner: Planner): PlanStep {
  const item = planner.step(node.item);
  return call(node, (writer, value) =>
    Array.isArray(value) ? writeMembers(writer, node, planner, item, value) : writer.expect("a list", value),
  );
}

export const makeUpEach =
  (node: EachNode, planner: Planner): MakeUp =>
  (writer) =>
    writeMembers(writer, node, planner, planner.madeUp(node.item));

export function rewriteEach(node: EachNode, editor: Editor, writer: Writer, edit: Edit, list: unknown): boolean {
  if (!Array.isArray(list)) return writer.expect("a list", list);
  const items = new ItemEditor(editor, edit.isHidden, edit.original.parts.slice(1), list);
  // A member's bytes are written with its list.
  const earlierAt = (index: number): Earlier | undefined => {
    const frame = items.oldAt(index)?.place.frame;
    const own = node.item.kind === "stateItem" ? frame?.parent : frame;
    return own && earlierOf(own.values[0], 0, () => true);
  };
  return writeMembers(writer, node, editor.planner(writer), { run: items.stepFor(node.item).run, earlierAt }, list);
}
