// The items of a list are matched with the old ones, so that each keeps its own bytes when others come or go.

import type { CountNode } from "../../kinds/count.js";
import type { EachNode } from "../../kinds/each.js";
import type { Node } from "../../kinds/node.js";
import type { RepeatNode } from "../../kinds/repeat.js";
import { writeMembers } from "../layout/members.js";
import { planFill, planSize } from "../plan/hidden.js";
import { loopStep } from "../plan/loops.js";
import { call, type PlanStep } from "../plan/steps.js";
import type { Earlier, Writer } from "../writer.js";
import { type Edit, type Editor, writeAsItWas } from "./editor.js";
import { editing, keepingFill, keepingSize } from "./guided.js";
import { type Match, matchItems } from "./matching.js";
import type { Original } from "./original.js";

/** Writes the items of one list, one after another. */
export class ItemEditor {
  readonly matches: (Match | undefined)[];
  /** The index of the item that is written next. */
  next = 0;

  constructor(
    private readonly editor: Editor,
    private readonly isHidden: boolean,
    private readonly olds: readonly Original[],
    items: unknown,
  ) {
    const values = olds.map(({ value }) => value);
    this.matches = matchItems(values, Array.isArray(items) ? items : []);
  }

  oldAt(index: number): Original | undefined {
    return this.olds[this.matches[index]?.index ?? -1];
  }

  stepFor(item: Node): PlanStep {
    const { editor, isHidden, matches, olds } = this;
    return call(item, (writer, value) => {
      const match = matches[this.next++];
      if (!match) return editor.planner(writer).step(item).run(writer, value);
      return editor.write(writer, { original: olds[match.index], isHidden, isUnchanged: match.isUnchanged }, value);
    });
  }
}

export function rewriteCount(node: CountNode, editor: Editor, writer: Writer, edit: Edit, list: unknown): boolean {
  const [oldSize, ...olds] = edit.original.parts;
  const size = call(node.size, keepingSize(editor, oldSize, planSize(node.size, editor.planner(writer))));
  const item = new ItemEditor(editor, edit.isHidden, olds, list).stepFor(node.item);
  return loopStep(node, { size, item, min: 0, max: Number.POSITIVE_INFINITY }).run(writer, list);
}

export function rewriteEach(node: EachNode, editor: Editor, writer: Writer, edit: Edit, list: unknown): boolean {
  if (!Array.isArray(list)) return writer.expect("a list", list);
  const items = new ItemEditor(editor, edit.isHidden, edit.original.parts.slice(1), list);
  // A member's bytes are written with its list.
  const earlierAt = (index: number): Earlier | undefined => {
    const frame = items.oldAt(index)?.place.frame;
    const own = node.item.kind === "stateItem" ? frame?.parent : frame;
    return own && { value: own.values[0], size: 0, write: () => true };
  };
  return writeMembers(writer, node, { run: items.stepFor(node.item).run, earlierAt }, list);
}

export function rewriteRepeat(node: RepeatNode, editor: Editor, writer: Writer, edit: Edit, value: unknown): boolean {
  const { item, separator, till, min, max, fold, unnamed } = node;
  const { original, isHidden } = edit;
  if (fold || (till && !(Array.isArray(value) && value.length === 2)))
    return editor.planner(writer).step(node).run(writer, value);
  // A separator that no item follows may have been given back.
  const parts = original.parts.filter(({ to }) => to <= original.to);
  const end = till && parts.pop();
  const list = till ? (value as unknown[])[0] : value;
  const everyOther = (first: number): Original[] => parts.filter((_, index) => index % 2 === first);
  const [olds, gaps] = separator ? [everyOther(0), everyOther(1)] : [parts, []];
  const items = new ItemEditor(editor, isHidden, olds, list);
  const anew = (): PlanStep => planFill(separator as Node, editor.planner(writer));
  // An item keeps the separator in front of it, with its indentation. A new one copies that of a neighbour.
  const writeGap = (): boolean => {
    const index = items.matches[items.next]?.index ?? items.matches[items.next - 1]?.index ?? 0;
    const gap = gaps[Math.min(Math.max(index - 1, 0), gaps.length - 1)];
    return (gap ? keepingFill(editor, gap, anew) : anew()).run(writer, undefined);
  };
  const loop = { item: items.stepFor(item), separator: separator && call(separator, writeGap), min, max };
  if (!loopStep(node, loop, !unnamed).run(writer, list)) return till !== undefined && writer.under(0);
  const trailing = gaps[olds.length - 1];
  if (trailing && items.next > 0 && !writeAsItWas(editor, writer, trailing, true)) return false;
  return !end || editing(editor, end, isHidden)(writer, (value as unknown[])[1]) || writer.under(1);
}
