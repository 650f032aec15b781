import { FAIL } from "../../core/cursor.js";
import type { PermutationNode } from "../../kinds/permutation.js";
import type { RepeatNode } from "../../kinds/repeat.js";
import { writeSome } from "../solve/search.js";
import type { Writer } from "../writer.js";
import { makeUpEach } from "./leaves.js";
import { roomLeft } from "./sizes.js";

/** Writes an item that consumes something and, in `repeatUntil`, is the last or not as asked. */
function makeUpItem(writer: Writer, { item, isLast, separator }: RepeatNode, last: boolean): boolean {
  if (isLast)
    return writeSome(writer, item, { wanted: [], accepts: (value) => Boolean(isLast(value)) === last }) !== FAIL;
  const start = writer.out.length;
  const advanced = (): boolean =>
    separator !== undefined || writer.out.length > start || writer.refuse(() => "an item is empty");
  return writer.firstOf(3, () => writer.makeUp(item) && advanced());
}

/** A check often wants one list as long as another of its kind, as in the rows of a table, which chance seldom gives. */
function chooseCount(writer: Writer, node: RepeatNode): number {
  const { choices } = writer;
  if (!choices.generation || writer.deriving === 0) return choices.someLength(node, node.min, node.max);
  const counts = writer.notesOf<number>(chooseCount);
  if (!counts.has(node) || choices.dice(2) === 0) counts.set(node, choices.someLength(node, node.min, node.max));
  return counts.get(node) as number;
}

function makeUpItems(writer: Writer, node: RepeatNode): boolean {
  const { min, max, separator, trailing, isLast, toEnd } = node;
  const { choices, out } = writer;
  const fills = roomLeft(writer) !== undefined && !isLast && (toEnd || choices.dice(2) === 1);
  const count = fills ? max : chooseCount(writer, node);
  const wantsMore = (): boolean =>
    fills ? roomLeft(writer) !== 0 : !choices.generation || !choices.sated || isLast !== undefined;
  let index = 0;
  for (; index < count && (index < min || wantsMore()); index++) {
    const [checkpoint, start] = [writer.checkpoint(), out.length];
    const separated = !separator || index === 0 || writer.makeUp(separator);
    if (separated && makeUpItem(writer, node, index === count - 1) && out.length >= start + Math.min(index, 1))
      continue;
    if (writer.hopeless || index < min || isLast) return writer.under(index);
    writer.rollback(checkpoint);
    break;
  }
  return !(separator && trailing && index > 0 && choices.dice(4) === 3) || writer.makeUp(separator);
}

export const makeUpRepeat = (node: RepeatNode, writer: Writer): boolean =>
  makeUpItems(writer, node) && (!node.till || writer.makeUp(node.till));

export function makeUpPermutation({ items }: PermutationNode, writer: Writer): boolean {
  const left = [...items];
  return makeUpEach(writer, items.length, () => left.splice(writer.choices.dice(left.length), 1)[0]);
}
