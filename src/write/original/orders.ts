// The kinds whose parts may come in any order keep the order that they had.

import { isEqual } from "../../core/difference.js";
import type { Node } from "../../kinds/node.js";
import type { PermutationNode } from "../../kinds/permutation.js";
import { isHidden } from "../../kinds/support/rows.js";
import type { TaggedFieldsNode } from "../../kinds/tagged-fields.js";
import { selectorOf } from "../layout/selectors.js";
import { writeInScope } from "../layout/state.js";
import type { Fields } from "../solve/records.js";
import type { Writer } from "../writer.js";
import { type Edit, type Editor, editOf, writeAsItWas } from "./editor.js";
import { editing } from "./guided.js";
import { matchItems } from "./matching.js";
import type { Original } from "./original.js";

export function rewritePermutation(
  node: PermutationNode,
  editor: Editor,
  writer: Writer,
  edit: Edit,
  value: unknown,
): boolean {
  const { parts, value: old } = edit.original;
  if (!Array.isArray(value) || value.length !== node.items.length)
    return writer.expect(`a list of ${node.items.length}`, value);
  const left = [...parts];
  const chosen = node.items.map((item, index) => {
    const at = left.findLastIndex((part) => part.node === item && Object.is(part.value, (old as unknown[])[index]));
    return { index, part: left.splice(at, 1)[0] };
  });
  return chosen
    .sort((a, b) => a.part.from - b.part.from || a.part.to - b.part.to)
    .every(({ index, part }) => editing(editor, part, edit.isHidden)(writer, value[index]) || writer.under(index));
}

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
  /** Its place in the list of a repeated field. */
  readonly index?: number;
}

const valueOfEntry = ({ field, tag, body }: OldEntry): unknown =>
  field < 0 ? { tag: tag.value, value: body.value } : body.value;

/** The entries that one field needs now, given those that it had. `undefined` if its value has the wrong shape. */
function entriesFor(
  node: TaggedFieldsNode,
  field: number,
  olds: readonly OldEntry[],
  record: Fields,
): NewEntry[] | undefined {
  const { name, presence, fallback } = node.fields[field] ?? { name: "unknown", presence: "repeated" };
  const asItWas = (old: OldEntry): NewEntry => ({ field, value: old.body.value, old });
  const value = record[name];
  if (isHidden(name)) return olds.map(asItWas);
  if (presence !== "repeated") {
    const old = olds.at(-1);
    const isAbsent = presence === "optional" && isEqual(value, fallback) && !(old && isEqual(value, old.body.value));
    return isAbsent ? [] : [...olds.slice(0, -1).map(asItWas), { field, value, old }];
  }
  if (!Array.isArray(value) || (field < 0 && !value.every((one) => typeof one === "object" && one))) return undefined;
  return matchItems(olds.map(valueOfEntry), value).map((match, index) => ({
    field,
    ...(field < 0 ? { tag: value[index].tag, value: value[index].value } : { value: value[index] }),
    old: match && olds[match.index],
    index,
  }));
}

function writeEntry(node: TaggedFieldsNode, editor: Editor, writer: Writer, entry: NewEntry, hides: boolean): boolean {
  const { field, tag, value, old } = entry;
  const { selector, cases, otherwise } = node.entry;
  const keepsTag = old && (field >= 0 || isEqual(tag, old.tag.value));
  const run = (): boolean =>
    keepsTag
      ? editor.write(writer, editOf(old.body, value, hides), value)
      : editor
          .planner(writer)
          .step(cases[field]?.node ?? (otherwise as Node))
          .run(writer, value);
  const hasTag = keepsTag
    ? writeAsItWas(editor, writer, old.tag, true)
    : field < 0
      ? writer.put(selector, tag)
      : selectorOf(node.entry).run(writer, field);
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
    const entries = typeof value === "object" && value ? entriesFor(node, field, own, value as Fields) : undefined;
    if (!entries) return editor.planner(writer).step(node).run(writer, value);
    let place = own[0]?.tag.from ?? edit.original.to;
    for (const entry of entries) {
      place = Math.max(place, entry.old?.tag.from ?? place);
      placed.push([place, entry]);
    }
  }
  return placed.sort(([a], [b]) => a - b).every(([, entry]) => writeEntry(node, editor, writer, entry, edit.isHidden));
}
