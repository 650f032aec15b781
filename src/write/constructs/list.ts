// `count`, `many`, `separatedList`, `manyTill` and the folds.

import type { ListClashes } from "../../analysis/edges.js";
import { FAIL } from "../../core/cursor.js";
import { plural } from "../../core/describe.js";
import type { CountNode } from "../../kinds/count.js";
import type { Node } from "../../kinds/node.js";
import type { Fold, RepeatNode } from "../../kinds/repeat.js";
import { asRead } from "../as-read.js";
import { plainRunOf } from "../follow.js";
import { type Edit, type Editor, editing, keepingFill, mayDrop } from "../original/editor.js";
import { ItemEditor, OldList } from "../original/items.js";
import { Joints } from "../original/joints.js";
import { keepingSize } from "../original/stored.js";
import { call, copying, doubting, doubtingUnless, type MakeUp, type Planner, writtenRow } from "../planner.js";
import { WRAP_IT } from "../refusal.js";
import { type Solvable, writeSome } from "../solve/search.js";
import type { LoopStep, PlanStep } from "../steps.js";
import type { Part, Write, Writer } from "../writer.js";
import { planFill } from "./fill.js";
import { guarded } from "./guard.js";
import { isBentZero, mayRound } from "./number.js";
import { chooseSize, planSize, roomLeft, sizeNow } from "./size.js";

/**
 * The solver may guess any number for a `many0Count`, and a huge one must not be written out to see whether it fits.
 */
const LONGEST_GUESSED = 4096;

const ENDS_ELSEWHERE = { advice: "only the last item may, and must, be one that ends the list" };

type Loop = Pick<LoopStep, "size" | "item" | "separator" | "min" | "max" | "isLast">;

/** `isNamed` says that a path shows the index. `shown` is what a message shows for the list. */
function writeItems(
  writer: Writer,
  loop: Loop,
  list: ArrayLike<unknown>,
  isNamed = true,
  shown: unknown = list,
): boolean {
  const { size, item, separator, min, max, isLast } = loop;
  const { length } = list;
  if (length < min || length > max)
    return writer.expect(length < min ? `at least ${min} items` : `at most ${max} items`, shown);
  if (size && !size.run(writer, length)) return false;
  for (let index = 0; index < length; index++) {
    const written = (!separator || index === 0 || separator.run(writer, undefined)) && item.run(writer, list[index]);
    if (!written) return isNamed && writer.under(index);
    const verdict = isLast && writer.call(isLast, asRead(writer, item.node, list[index]));
    if (verdict === FAIL || (isLast && Boolean(verdict) !== (index === length - 1))) {
      writer.doubt();
      writer.suspect(list, ENDS_ELSEWHERE);
    }
  }
  return true;
}

export function loopStep(node: Node, loop: Loop, isNamed = true): LoopStep {
  const run: Write = (writer, list) =>
    Array.isArray(list) ? writeItems(writer, loop, list, isNamed) : writer.expect("a list", list);
  return { op: "loop", node, ...loop, run };
}

export const planCount = (node: CountNode, planner: Planner): PlanStep =>
  loopStep(node, {
    size: planSize(node.size, planner),
    item: planner.step(node.item),
    min: 0,
    max: Number.POSITIVE_INFINITY,
  });

function planFold(node: RepeatNode, { unfold }: Fold, loop: Loop, planner: Planner): PlanStep {
  if (!unfold) return call(node, (writer) => writer.cannotReverse("a fold", WRAP_IT));
  // `many0Count` unfolds to a length with no items, so those are made up.
  const counted = { ...loop, item: planFill(node.item, planner) };
  const step = call(node, (writer, total) => {
    const list = unfold(isBentZero(writer, total) ? 0 : total);
    if (!list) return writer.expect("what this parser gives", total);
    if (writer.search.depth > 0 && list.length > LONGEST_GUESSED) return writer.expect("a smaller count", total);
    return (
      (list.length <= writer.out.maxBytes * 8 || writer.out.room(list.length)) &&
      writeItems(writer, 0 in list ? loop : counted, list, false, total)
    );
  });
  const plain = plainRunOf(node);
  if (!plain) return doubting(step);
  const { table } = plain.set;
  return table ? copying(step, true, table) : step;
}

export function planRepeat(node: RepeatNode, planner: Planner): PlanStep {
  const clashes = planner.follow.clashesInList(node);
  return doubtingUnless(!clashes?.always, planGuardedRepeat(node, clashes, planner));
}

function planGuardedRepeat(node: RepeatNode, clashes: ListClashes | undefined, planner: Planner): PlanStep {
  const { min, max, fold, isLast, unnamed } = node;
  const item = guarded(planner.step(node.item), clashes?.item ?? 0n, planner);
  const separator = node.separator && guarded(planFill(node.separator, planner), clashes?.separator ?? 0n, planner);
  const loop = { item, separator, min, max, isLast };
  if (fold) return planFold(node, fold, loop, planner);
  const items = loopStep(node, loop, !unnamed);
  // `isLast` is handed the number before it is rounded.
  if (!node.till) return doubtingUnless(!(isLast && mayRound(node, planner)), items);
  const till = guarded(planner.step(node.till), clashes?.end ?? 0n, planner);
  const run: Write = (writer, value) => {
    if (!(Array.isArray(value) && value.length === 2)) return writer.expect("[items, end]", value);
    return (items.run(writer, value[0]) || writer.under(0)) && (till.run(writer, value[1]) || writer.under(1));
  };
  return { op: "group", node: writtenRow([node, node.till]), parts: [items, till], layout: undefined, run };
}

/** Makes up `count` items, each under its index. A count of -1 passes on the refusal of `chooseSize`. */
export function makeUpItems(writer: Writer, count: number, itemAt: (index: number) => Part): boolean {
  for (let index = 0; index < count; index++) if (!itemAt(index).run(writer, undefined)) return writer.under(index);
  return count >= 0;
}

export function makeUpCount({ item, size }: CountNode, planner: Planner): MakeUp {
  const part = planner.madeUp(item);
  return (writer) => makeUpItems(writer, chooseSize(writer, size, planner), () => part);
}

/** Writes an item that consumes something and, in `repeatUntil`, is the last or not as asked. */
function makeUpItem(writer: Writer, { isLast, separator }: RepeatNode, item: Solvable, last: boolean): boolean {
  if (isLast)
    return writeSome(writer, item, { wanted: [], accepts: (value) => Boolean(isLast(value)) === last }) !== FAIL;
  const start = writer.out.length;
  const advanced = (): boolean =>
    separator !== undefined || writer.out.length > start || writer.refuse(() => "an item is empty");
  return writer.firstOf(3, () => item.makeUp(writer) && advanced());
}

/**
 * Under a `verify` a list often keeps its last length, since a check may want the rows of a table to be equally long.
 */
function chooseCount(writer: Writer, node: RepeatNode): number {
  const { choices } = writer;
  if (!choices.generation || writer.search.depth === 0) return choices.someLength(node, node.min, node.max);
  const counts = writer.notesOf<number>(chooseCount);
  if (!counts.has(node) || choices.dice(2) === 0) counts.set(node, choices.someLength(node, node.min, node.max));
  return counts.get(node) as number;
}

export function makeUpRepeat(node: RepeatNode, planner: Planner): MakeUp {
  const { min, max, trailing, isLast, toEnd } = node;
  const item = planner.solvable(node.item);
  const [separator, till] = [node.separator, node.till].map((part) => part && planner.solvable(part).makeUp);
  return (writer) => {
    const { choices, out } = writer;
    const fills = roomLeft(writer) !== undefined && !isLast && (toEnd || choices.dice(2) === 1);
    const count = fills ? max : chooseCount(writer, node);
    const wantsMore = (): boolean =>
      fills ? roomLeft(writer) !== 0 : !choices.generation || !choices.sated || isLast !== undefined;
    let index = 0;
    for (; index < count && (index < min || wantsMore()); index++) {
      const [checkpoint, start] = [writer.checkpoint(), out.length];
      const separated = !separator || index === 0 || separator(writer);
      if (separated && makeUpItem(writer, node, item, index === count - 1) && out.length >= start + Math.min(index, 1))
        continue;
      if (writer.hopeless || index < min || isLast) return writer.under(index);
      writer.rollback(checkpoint);
      break;
    }
    const trails = separator && trailing && index > 0 && choices.dice(4) === 3;
    return (!trails || separator(writer)) && (!till || till(writer));
  };
}

/** Writes a hidden list that must have another length. It keeps its start, and may drop only blank items. */
export function resizeHidden(editor: Editor, writer: Writer, olds: OldList, length: number): Part | undefined {
  const { original, node } = olds;
  const why = `it must shrink to ${plural(length, "item")}`;
  if (length < olds.length && !mayDrop(writer, original, olds.startOf(length), original.to, why)) return undefined;
  const madeUp = editor.planner(writer).madeUp(node);
  let next = 0;
  return {
    run: () =>
      (next < olds.length ? keepingFill(editor, olds.at(next++), () => madeUp) : madeUp).run(writer, undefined),
  };
}

export function rewriteCount(node: CountNode, editor: Editor, writer: Writer, edit: Edit, list: unknown): boolean {
  if (!Array.isArray(list)) return writer.expect("a list", list);
  const planner = editor.planner(writer);
  const isFree = edit.isHidden && edit.isUnchanged && writer.search.depth === 0;
  const wanted = isFree ? sizeNow(writer, node.size, planner) : -1;
  if (wanted >= 0 && wanted !== list.length) {
    const item = resizeHidden(editor, writer, new OldList(edit.original), wanted);
    return item !== undefined && makeUpItems(writer, wanted, () => item);
  }
  const size = keepingSize(editor, edit.original.inside.at(0), planSize(node.size, planner));
  return size(writer, list.length) && new Joints(new ItemEditor(editor, edit, list), writer, {}).writeAll();
}

export function rewriteRepeat(node: RepeatNode, editor: Editor, writer: Writer, edit: Edit, value: unknown): boolean {
  const { till, min, max, fold } = node;
  const isPair = Array.isArray(value) && value.length === 2;
  const list = till ? isPair && value[0] : value;
  // The ordinary step says what is wrong with a value of the wrong shape.
  if (fold || !Array.isArray(list) || list.length < min || list.length > max)
    return editor.planner(writer).step(node).run(writer, value);
  if (!new Joints(new ItemEditor(editor, edit, list), writer, node).writeAll())
    return till !== undefined && writer.under(0);
  const { inside } = edit.original;
  return (
    !till ||
    editing(editor, inside.at(inside.length - 1), edit.isHidden)(writer, (value as unknown[])[1]) ||
    writer.under(1)
  );
}
