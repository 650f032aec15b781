// `each`. Over a hidden list, every member is an open field that its item decides, and together they decide the list.
// A second `each` over the same list opens the members again, with the needs that the first has left on them.

import { factsOf, standsAlone } from "../../analysis/facts.js";
import { FAIL } from "../../core/cursor.js";
import { plural } from "../../core/describe.js";
import { type Expr, type Frame, newFrame } from "../../core/refs.js";
import { NO_BYTES } from "../../core/source.js";
import { isByte } from "../../kinds/dispatch.js";
import { type EachNode, listOf } from "../../kinds/each.js";
import type { Node } from "../../kinds/node.js";
import { constantSize } from "../../kinds/support/analysis.js";
import { demanding, VALUE } from "../demands.js";
import { HiddenField } from "../hidden-field.js";
import { copyFrom, type Edit, type Editor } from "../original/editor.js";
import { ItemEditor, OldList } from "../original/items.js";
import { canKeep } from "../original/keep.js";
import type { Original } from "../original/original.js";
import { call, type MakeUp, type Planner, shared } from "../planner.js";
import { knownValue, openSlots, resolve, Slot, settle } from "../slots.js";
import { attempting, keysOf } from "../solve/goal.js";
import { earlierOf } from "../solve/nearest.js";
import { hasFields } from "../solve/records.js";
import { writeSample } from "../solve/search.js";
import type { PlanStep } from "../steps.js";
import type { Earlier, Part, Writer } from "../writer.js";
import { resizeHidden } from "./list.js";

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
    fields.set(item, new HiddenField(undefined, 0, item && planner.solvable(item), fieldClass, planner.unit));
  return fields.get(item) as HiddenField;
}

/** A length for a list that is still open: the one that its grammar fixes, or any. */
function madeUpLength(writer: Writer, node: EachNode): number {
  const list = openSlots(node.list.expr, writer.frame)[0]?.field.node;
  const fixed = list?.kind === "count" ? constantSize(list.size) : undefined;
  return fixed ?? writer.choices.someLength(node, 0, Number.POSITIVE_INFINITY);
}

/** Only this many of the lists in a field are lengthened in the search for a member. */
const MOST_LISTS = 8;

/**
 * A member to start from, where the grammar does not show the node for one, as behind a `map` or in a header. It is
 * taken from a sample of the field in which one list has been given an item.
 */
function sampleMember(writer: Writer, { list: { expr } }: EachNode, table: Slot): unknown {
  const { solvable } = table.field as HiddenField;
  const [{ choices, unsure }, need] = [writer, { use: { ...VALUE, expr }, key: undefined, frame: writer.frame }];
  const { stretch } = choices;
  let member: unknown;
  for (let skip = 0; solvable && !choices.generation && member === undefined && skip < MOST_LISTS; skip++) {
    const checkpoint = writer.checkpoint();
    choices.stretch = { skip, extra: 1, isKept: false };
    table.writeAside(writer, () => {
      const field = factsOf(solvable.node).points ? FAIL : writeSample(writer, solvable, false, 0);
      member =
        field === FAIL ? undefined : attempting(() => (table.evaluateWith(field, need) as unknown[])[0], undefined);
      return false;
    });
    writer.rollback(checkpoint);
  }
  [choices.stretch, writer.unsure] = [stretch, unsure];
  return hasFields(member) || typeof member === "bigint" ? member : undefined;
}

/** The slots behind each list of members that an `each` has decided. */
const slotsByList = new WeakMap<object, readonly Slot[]>();

/** Takes back the members that an earlier `each` has decided for the same open list, and gives their slots. */
function reopen(writer: Writer, { list: { expr } }: EachNode, { needs }: Slot): readonly Slot[] | undefined {
  const path = JSON.stringify(keysOf(expr));
  const isSameList = (other: Expr): boolean =>
    other === expr || (path !== undefined && JSON.stringify(keysOf(other)) === path);
  const index = needs.findIndex(({ use, key }) => isSameList(use.expr) && slotsByList.has(key as object));
  if (index < 0 || writer.choices.generation) return undefined;
  const [need] = needs.splice(index, 1);
  writer.undos.push(() => needs.splice(index, 0, need));
  writer.doubt();
  return slotsByList.get(need.key as object);
}

/** The items of `each`. In a rewrite they know what their members were. */
export interface MemberParts extends Part {
  readonly earlierAt?: (index: number) => Earlier | undefined;
  /** Is shown the members that the items have decided. */
  readonly decided?: (members: object) => void;
}

/** Writes the item at an index, in a frame whose one value is its member. */
function writeItem(writer: Writer, frame: Frame, item: Part, value: unknown, slot?: Slot): boolean {
  writer.frame = frame;
  const written = item.run(writer, value) && (!slot || settle(writer, slot));
  writer.frame = frame.parent;
  return written;
}

/** Writes `length` items over a list that is open, and requires the list to be the members that they decide. */
function deriveMembers(
  writer: Writer,
  node: EachNode,
  planner: Planner,
  item: MemberParts,
  length: number,
  values?: readonly unknown[],
): boolean {
  const field = memberFieldOf(writer, node, planner);
  const [table] = openSlots(node.list.expr, writer.frame);
  // A function of the list has thrown.
  if (!table) return false;
  const before = reopen(writer, node, table);
  if (before && before.length !== length)
    return writer.refuse(
      () =>
        `it has ${plural(length, "item")}, but another list over ${table.field.name} has ${before.length}; make them agree`,
    );
  const sample = field.solvable || length === 0 ? undefined : sampleMember(writer, node, table);
  const [slots, progress] = [[] as Slot[], table.progress];
  for (let index = 0; index < length; index++) {
    // The earlier needs read the member through the earlier frame, so the two share their values.
    const frame = newFrame([node.scope], before?.[index].frame.values ?? [], writer.frame);
    const slot = Object.assign(new Slot(field, frame, writer.out.unit), { sample, progress, table: table.field.name });
    slot.earlier = item.earlierAt?.(index) ?? before?.[index].earlier;
    slot.needs.push(...(before?.[index].needs ?? []));
    frame.values[0] = slot;
    slots.push(slot);
    if (!writeItem(writer, frame, item, values?.[index], slot)) return writer.under(index);
  }
  const members = slots.map(({ frame }) => frame.values[0]);
  const isBytes = node.list.expr.op === "field" && table.field.node?.kind === "take" && !table.field.node.codec;
  const list = isBytes && members.every(isByte) ? Uint8Array.from(members) : members;
  slotsByList.set(list, slots);
  item.decided?.(list);
  return membersOf(node, planner).list.run(writer, list);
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
  if (known === FAIL)
    return derives && deriveMembers(writer, node, planner, item, values?.length ?? madeUpLength(writer, node), values);
  const members = writer.call(listOf, known) as ArrayLike<unknown> | typeof FAIL;
  if (members === FAIL) return false;
  if (values && values.length !== members.length) return writer.expect(`a list of ${members.length}`, values);
  for (let index = 0; index < members.length; index++)
    if (!writeItem(writer, newFrame([node.scope], [members[index]], writer.frame), item, values?.[index]))
      return writer.under(index);
  return true;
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

/** Copies an unchanged item with the member that it had, which spares the solver. Gives `undefined` if it cannot. */
function keepMember(writer: Writer, original: Original, member: unknown): boolean | undefined {
  const [slot, checkpoint] = [writer.frame?.values[0], writer.checkpoint()];
  if (!(slot instanceof Slot) || slot.needs.length > 0 || original.node.kind === "stateItem") return undefined;
  slot.fill(writer, member, NO_BYTES);
  if (canKeep(writer, original)) return copyFrom(writer, original);
  writer.rollback(checkpoint);
  return undefined;
}

export function rewriteEach(node: EachNode, editor: Editor, writer: Writer, edit: Edit, list: unknown): boolean {
  if (!Array.isArray(list)) return writer.expect("a list", list);
  const planner = editor.planner(writer);
  const members = edit.isHidden && edit.isUnchanged && writer.search.depth === 0 ? knownValue(writer, node.list) : FAIL;
  if (Array.isArray(members) && members.length !== list.length) {
    const item = resizeHidden(editor, writer, new OldList(edit.original), members.length);
    return item !== undefined && writeMembers(writer, node, planner, item);
  }
  const items = new ItemEditor(editor, edit, list);
  const memberAt = (index: number): Frame | undefined => {
    const frame = items.originalOf(index)?.place.frame;
    return node.item.kind === "stateItem" ? frame?.parent : frame;
  };
  // A member's bytes are written with its list.
  const earlierAt = (index: number): Earlier | undefined => {
    const frame = memberAt(index);
    return frame && earlierOf(frame.values[0], 0, () => true);
  };
  let next = 0;
  const run = (): boolean => {
    const index = next++;
    const mayKeep = editor.strategy.isBold && items.isUnchanged(index);
    const kept = mayKeep
      ? keepMember(writer, items.originalOf(index) as Original, memberAt(index)?.values[0])
      : undefined;
    return kept ?? items.write(writer, index);
  };
  const decided = (rows: object): void => editor.changes.follow(rows, items.change.matches);
  return writeMembers(writer, node, planner, { run, earlierAt, decided }, list);
}
