import { FAIL } from "../../core/cursor.js";
import type { TaggedFieldsNode } from "../../kinds/tagged-fields.js";
import { selectorOf } from "../layout/selectors.js";
import { writeInScope } from "../layout/state.js";
import { writeSome } from "../solve/search.js";
import type { Writer } from "../writer.js";
import { madeUp } from "./parts.js";

const MOST_UNKNOWN = 2;

/** Writes an entry for the field at an index, or for -1 one with an unknown tag. */
function makeUpEntry({ entry, fields, scope = {} }: TaggedFieldsNode, writer: Writer, index: number): boolean {
  if (index >= 0) {
    const written = selectorOf(entry).run(writer, index) && writer.makeUp(entry.cases[index].node);
    return written || writer.under(fields[index].name);
  }
  // A tag may leave `otherwise` with no way to read its value, so a few are tried.
  return writer.firstOf(4, () => {
    const tag = writeSome(writer, entry.selector, { wanted: [], accepts: (one) => entry.indexOf(one) < 0 });
    return tag !== FAIL && entry.otherwise !== undefined && writeInScope(writer, scope, tag, madeUp(entry.otherwise));
  });
}

/** Writes the required entries and some others, in any order. */
export function makeUpTaggedFields(node: TaggedFieldsNode, writer: Writer): boolean {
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
    const written = writer.firstOf(1, () => makeUpEntry(node, writer, index));
    if (!written && (isRequired || writer.hopeless)) return false;
  }
  return true;
}
