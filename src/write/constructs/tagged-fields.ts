// `taggedFields` is written as a struct whose fields are each a tag and a value, a list of those, or nothing. A rewrite
// keeps the entries in the order that they had.

import { FAIL } from "../../core/cursor.js";
import { isEqual } from "../../core/difference.js";
import type { Node } from "../../kinds/node.js";
import type { SequenceNode } from "../../kinds/sequence.js";
import type { StructNode } from "../../kinds/struct.js";
import { isHidden } from "../../kinds/support/rows.js";
import type { TaggedFieldsNode } from "../../kinds/tagged-fields.js";
import { type Edit, type Editor, editOf, writeAsItWas } from "../original/editor.js";
import type { Original } from "../original/original.js";
import { hidesSome } from "../original/stored.js";
import { call, type MakeUp, type Planner, writtenRow } from "../planner.js";
import { type Fields, fieldOf } from "../solve/records.js";
import { writeSome } from "../solve/search.js";
import type { PlanStep, UnlessStep } from "../steps.js";
import type { Write, Writer } from "../writer.js";
import { planUnknownTag } from "./dispatch.js";
import { planFill } from "./fill.js";
import { loopStep } from "./list.js";
import { checkKeys, sequenceStep, structStep } from "./row.js";
import { planTag, selectorOf } from "./selector.js";
import { writeInScope } from "./state.js";

/** Whether a field that has a default, or is repeated, is left out of the value and may be. */
function isLeftOut(writer: Writer, value: unknown): boolean {
  if (value !== undefined || !writer.mayBend()) return false;
  writer.clues.sawLooseValue = true;
  return true;
}

function unless(absent: unknown, isImplied: boolean, inner: PlanStep): UnlessStep {
  const run: Write = (writer, value) =>
    (isImplied && isLeftOut(writer, value)) || isEqual(value, absent) || inner.run(writer, value);
  return { op: "unless", node: inner.node, absent, isImplied, inner, run };
}

/** No value equals `FAIL`, so a repeated field is passed over only if it is left out. */
const listStep = (node: Node, item: PlanStep): PlanStep =>
  unless(FAIL, true, loopStep(node, { item, min: 0, max: Number.POSITIVE_INFINITY }));

function planField({ entry, fields }: TaggedFieldsNode, index: number, planner: Planner): PlanStep {
  const { name, presence, fallback } = fields[index];
  const { node } = entry.cases[index];
  if (isHidden(name) && presence !== "required") return planFill(writtenRow([]), planner);
  const body = isHidden(name) ? planFill(node, planner) : planner.step(node);
  const one = sequenceStep(writtenRow<SequenceNode>([entry.selector, node], { pick: 1 }), [
    planTag(entry, index, planner),
    body,
  ]);
  if (presence === "required") return one;
  return presence === "repeated" ? listStep(one.node, one) : unless(fallback, fallback !== undefined, one);
}

const ENTRY_KEYS = ["tag", "value"];

function planUnknown(node: TaggedFieldsNode, otherwise: Node, planner: Planner): PlanStep {
  const { entry, scope = {} } = node;
  const [writeTag, body] = [planUnknownTag(entry, planner), planner.step(otherwise)];
  const one = call(node, (writer, unknown) => {
    if (typeof unknown !== "object" || unknown === null) return writer.expect("{ tag, value }", unknown);
    const { tag, value } = unknown as Fields;
    checkKeys(writer, unknown as Fields, ENTRY_KEYS);
    if (!writeTag(writer, tag)) return writer.under("tag");
    return writeInScope(writer, scope, tag, body, value) || writer.under("value");
  });
  return listStep(node, one);
}

export function planTaggedFields(node: TaggedFieldsNode, planner: Planner): PlanStep {
  const { otherwise } = node.entry;
  const names = node.fields.map(({ name }) => name);
  const parts = names.map((_, index) => planField(node, index, planner));
  if (otherwise) {
    names.push("unknown");
    parts.push(planUnknown(node, otherwise, planner));
  }
  const items = parts.map((part) => part.node);
  return structStep(writtenRow<StructNode>(items, { kind: "struct", names }), parts, undefined);
}

const MOST_UNKNOWN = 2;

/** Writes an entry for the field at an index, or for -1 one with an unknown tag. */
function makeUpEntry(
  { entry, fields, scope = {} }: TaggedFieldsNode,
  planner: Planner,
  writer: Writer,
  index: number,
): boolean {
  if (index >= 0) {
    const written =
      selectorOf(entry, planner).run(writer, index) && planner.solvable(entry.cases[index].node).makeUp(writer);
    return written || writer.under(fields[index].name);
  }
  // A tag may leave `otherwise` with no way to read its value, so a few are tried.
  return writer.firstOf(4, () => {
    const tag = writeSome(writer, planner.solvable(entry.selector), {
      wanted: [],
      accepts: (one) => entry.indexOf(one) < 0,
    });
    return (
      tag !== FAIL && entry.otherwise !== undefined && writeInScope(writer, scope, tag, planner.madeUp(entry.otherwise))
    );
  });
}

/** Writes the required entries and some others, in any order. */
export const makeUpTaggedFields =
  (node: TaggedFieldsNode, planner: Planner): MakeUp =>
  (writer) => {
    const { choices } = writer;
    const some = (index: number, most: number): number[] => Array(choices.someLength(node, 0, most)).fill(index);
    const left = node.fields.flatMap(({ presence }, index) =>
      presence === "required" ? [index] : some(index, presence === "optional" ? 1 : Number.POSITIVE_INFINITY),
    );
    if (node.entry.otherwise) left.push(...some(-1, MOST_UNKNOWN));
    while (left.length > 0) {
      const [index] = left.splice(choices.dice(left.length), 1);
      const isRequired = node.fields[index]?.presence === "required";
      if (!isRequired && choices.sated) continue;
      const written = writer.firstOf(1, () => makeUpEntry(node, planner, writer, index));
      if (!written && (isRequired || writer.hopeless)) return false;
    }
    return true;
  };

/** An entry of tagged fields, in the original or to be written. `field` is the index of its field, or -1. */
interface OldEntry {
  readonly field: number;
  readonly tag: Original;
  readonly body: Original;
}

interface NewEntry {
  readonly field: number;
  readonly tag?: unknown;
  readonly value: unknown;
  readonly old?: OldEntry;
  /** What it was in another list, if `edit` has seen it move. */
  readonly guest?: Original;
  /** Its place in the list of a repeated field. */
  readonly index?: number;
}

const valueOfEntry = ({ field, tag, body }: OldEntry): unknown =>
  field < 0 ? { tag: tag.value, value: body.value } : body.value;

/** The entries that one field needs now, given those that it had. `undefined` if its value has the wrong shape. */
function entriesFor(
  node: TaggedFieldsNode,
  editor: Editor,
  writer: Writer,
  field: number,
  olds: readonly OldEntry[],
  record: Fields,
): NewEntry[] | undefined {
  const { name, presence, fallback } = node.fields[field] ?? { name: "unknown", presence: "repeated" };
  const asItWas = (old: OldEntry): NewEntry => ({ field, value: old.body.value, old });
  const given = fieldOf(record, name);
  const value = given !== undefined || presence === "required" ? given : presence === "repeated" ? [] : fallback;
  if (isHidden(name)) return olds.map(asItWas);
  if (presence !== "repeated") {
    const old = olds.at(-1);
    const isAbsent = presence === "optional" && isEqual(value, fallback) && !(old && isEqual(value, old.body.value));
    return isAbsent && !(old && value !== undefined && hidesSome(editor, writer, old.body))
      ? []
      : [...olds.slice(0, -1).map(asItWas), { field, value, old }];
  }
  if (!Array.isArray(value) || (field < 0 && !value.every((one) => typeof one === "object" && one))) return undefined;
  const indexes = new Map(olds.map(({ body }, index) => [body, index]));
  const { matches, guests } = editor.changes.of(
    {
      key: olds,
      node: node.entry.cases[field]?.node ?? node.entry,
      values: olds.map(valueOfEntry),
      at: (index) => olds[index].body,
      indexOf: (body) => indexes.get(body) ?? -1,
    },
    value,
  );
  return value.map((one, index) => ({
    field,
    ...(field < 0 ? { tag: one.tag, value: one.value } : { value: one }),
    old: olds[matches.olds[index]],
    guest: guests.get(index),
    index,
  }));
}

function writeEntry(node: TaggedFieldsNode, editor: Editor, writer: Writer, entry: NewEntry, hides: boolean): boolean {
  const { field, tag, value, old } = entry;
  const { selector, cases, otherwise } = node.entry;
  const planner = editor.planner(writer);
  const keepsTag = old && (field >= 0 || isEqual(tag, old.tag.value));
  const body = keepsTag ? old.body : entry.guest;
  const run = (): boolean =>
    body
      ? editor.write(writer, editOf(editor, body, value, hides), value)
      : editor.anew(planner, cases[field]?.node ?? (otherwise as Node)).run(writer, value);
  const hasTag = keepsTag
    ? writeAsItWas(editor, writer, old.tag, true)
    : field < 0
      ? planner.solvable(selector).write(writer, tag)
      : selectorOf(node.entry, planner).run(writer, field);
  if (hasTag && (field < 0 && node.scope ? writeInScope(writer, node.scope, tag, { run }) : run())) return true;
  if (entry.index !== undefined) writer.under(entry.index);
  return writer.under(node.fields[field]?.name ?? "unknown");
}

/** Each field's entries take the places of its old ones. More follow the last of those, or come at the end. */
export function rewriteTaggedFields(
  node: TaggedFieldsNode,
  editor: Editor,
  writer: Writer,
  edit: Edit,
  value: unknown,
): boolean {
  const { parts } = edit.original;
  const olds = Array.from({ length: parts.length / 2 }, (_, index): OldEntry => {
    const [tag, body] = [parts[2 * index], parts[2 * index + 1]];
    return { field: node.entry.indexOf(tag.value), tag, body };
  });
  const placed: [place: number, entry: NewEntry][] = [];
  for (const field of [...node.fields.keys(), ...(node.entry.otherwise ? [-1] : [])]) {
    const own = olds.filter((old) => old.field === field);
    const entries =
      typeof value === "object" && value ? entriesFor(node, editor, writer, field, own, value as Fields) : undefined;
    if (!entries) return editor.planner(writer).step(node).run(writer, value);
    let place = own[0]?.tag.from ?? edit.original.to;
    for (const entry of entries) {
      place = Math.max(place, entry.old?.tag.from ?? place);
      placed.push([place, entry]);
    }
  }
  return placed.sort(([a], [b]) => a - b).every(([, entry]) => writeEntry(node, editor, writer, entry, edit.isHidden));
}
