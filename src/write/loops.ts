import { FAIL } from "../core/cursor.js";
import { newFrame } from "../core/refs.js";
import type { CountNode } from "../kinds/count.js";
import { type EachNode, listOf } from "../kinds/each.js";
import type { Node } from "../kinds/node.js";
import type { RepeatNode } from "../kinds/repeat.js";
import { writeSome } from "./search.js";
import { chooseSize, roomLeft } from "./sizes.js";
import { demand, exactly, knownValue, resolve, Slot, settle, writeSize } from "./slots.js";
import { ANY, type Writer } from "./writer.js";

const LONGEST_GUESSED = 4096;

/** Writes an item that consumes something and, in `repeatUntil`, is the last or not as asked. */
function makeUpItem(writer: Writer, { item, isLast, separator }: RepeatNode, last: boolean): boolean {
  if (isLast)
    return writeSome(writer, item, { wanted: [], accepts: (value) => Boolean(isLast(value)) === last }) !== FAIL;
  const start = writer.out.length;
  const advanced = (): boolean =>
    separator !== undefined || writer.out.length > start || writer.refuse(() => "an item is empty");
  return writer.firstOf(3, () => writer.write(writer, item, ANY) && advanced());
}

function makeUpItems(writer: Writer, node: RepeatNode): boolean {
  const { min, max, separator, trailing, isLast, toEnd } = node;
  const fills = roomLeft(writer) !== undefined && !isLast && (toEnd || writer.dice(2) === 1);
  const count = fills ? max : writer.someLength(min, max);
  let index = 0;
  for (
    ;
    index < count && (index < min || (fills ? roomLeft(writer) !== 0 : !writer.sated || writer.generous || isLast));
    index++
  ) {
    const checkpoint = writer.checkpoint();
    const separated = !separator || index === 0 || writer.write(writer, separator, ANY);
    if (
      separated &&
      makeUpItem(writer, node, index === count - 1) &&
      writer.out.length >= checkpoint.length + Math.min(index, 1)
    )
      continue;
    if (writer.hopeless || index < min || isLast) return writer.under(index);
    writer.rollback(checkpoint);
    break;
  }
  return !(separator && trailing && index > 0 && writer.dice(4) === 3) || writer.write(writer, separator, ANY);
}

export function writeRepeat(writer: Writer, node: RepeatNode, value: unknown): boolean {
  const { item, min, max, separator, till, fold, unnamed } = node;
  if (value === ANY) return makeUpItems(writer, node) && (!till || writer.write(writer, till, ANY));
  if (fold && !fold.unfold) return writer.cannotReverse("a fold", "wrap it in writable(parser, write)");
  if (till && !(Array.isArray(value) && value.length === 2)) return writer.expect("[items, end]", value);
  const given = till ? (value as unknown[])[0] : value;
  const list = fold ? fold.unfold?.(given) : Array.isArray(given) ? given : undefined;
  if (!list) return writer.expect(fold ? "what this parser gives" : "a list", given);
  // A guess at a hidden count can be any number, and must not be written out to see whether it fits.
  if (fold && writer.deriving > 0 && list.length > LONGEST_GUESSED) return writer.expect("a smaller count", given);
  if (list.length < min || list.length > max)
    return writer.expect(list.length < min ? `at least ${min} items` : `at most ${max} items`, given);
  for (let index = 0; index < list.length; index++) {
    const separated = !separator || index === 0 || writer.write(writer, separator, ANY);
    if (separated && writer.write(writer, item, fold && !(index in list) ? ANY : list[index])) continue;
    if (!unnamed && !fold) writer.under(index);
    return till !== undefined && writer.under(0);
  }
  return !till || writer.write(writer, till, (value as unknown[])[1]) || writer.under(1);
}

/** Writes the items of `each`. If their list is hidden, each member is derived from its item. */
export function writeEach(writer: Writer, { item, list: size, scope }: EachNode, value: unknown): boolean {
  if (value !== ANY && !Array.isArray(value)) return writer.expect("a list", value);
  const known = value === ANY && size.kind === "value" ? resolve(writer, size.expr) : knownValue(writer, size);
  if (known === FAIL && value === ANY) return false;
  const members = known === FAIL ? undefined : listOf(known);
  const { length } = members ?? (value as unknown[]);
  if (value !== ANY && (value as unknown[]).length !== length) return writer.expect(`a list of ${length}`, value);
  const { frame } = writer;
  const derived: unknown[] = [];
  for (let index = 0; index < length; index++) {
    const inner = newFrame([scope], [], frame);
    const slot = new Slot("member", undefined, inner, 0, writer.unit);
    inner.values.push(members ? members[index] : slot);
    writer.frame = inner;
    const written =
      writer.write(writer, item, value === ANY ? ANY : (value as unknown[])[index]) && settle(writer, slot);
    writer.frame = frame;
    if (!written) return writer.under(index);
    derived.push(inner.values[0]);
  }
  return members !== undefined || demand(writer, size, exactly(derived));
}

export function writeCount(writer: Writer, node: CountNode, value: unknown): boolean {
  if (value !== ANY && !Array.isArray(value)) return writer.expect("a list", value);
  if (value !== ANY)
    return writeSize(writer, node.size, value.length) && writeItems(writer, value.length, () => node.item, value);
  const count = chooseSize(writer, node.size);
  return count >= 0 && writeItems(writer, count, () => node.item, ANY);
}

function writeItems(
  writer: Writer,
  count: number,
  itemAt: (index: number) => Node,
  values: unknown[] | typeof ANY,
): boolean {
  for (let index = 0; index < count; index++) {
    if (!writer.write(writer, itemAt(index), values === ANY ? ANY : values[index])) return writer.under(index);
  }
  return true;
}

export function writePermutation(writer: Writer, items: readonly Node[], value: unknown): boolean {
  if (value !== ANY && !(Array.isArray(value) && value.length === items.length))
    return writer.expect(`a list of ${items.length}`, value);
  const left = [...items];
  const itemAt = (index: number): Node => (value === ANY ? left.splice(writer.dice(left.length), 1)[0] : items[index]);
  return writeItems(writer, items.length, itemAt, value);
}
