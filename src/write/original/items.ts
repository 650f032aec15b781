// The items of a list in a rewrite. Each keeps its own bytes when others come or go, and runs of them are copied at once.

import { evaluate } from "../../core/refs.js";
import type { CountNode } from "../../kinds/count.js";
import type { EachNode } from "../../kinds/each.js";
import type { Node } from "../../kinds/node.js";
import type { RepeatNode } from "../../kinds/repeat.js";
import type { StateCell } from "../../kinds/state-item.js";
import type { Writer } from "../writer.js";
import type { ListChange, OldItems } from "./changes.js";
import { copyFrom, type Edit, type Editor, editOf } from "./editor.js";
import { canKeep } from "./keep.js";
import type { Original, Parts } from "./original.js";

/** A list of the original. Its parts are a size or none, then items with any separators, and perhaps an end. */
export class OldList implements OldItems {
  readonly node: Node;
  readonly values: readonly unknown[];
  readonly key: Parts;
  readonly #first: number;
  readonly #stride: number;

  constructor(readonly original: Original) {
    const list = original.node as CountNode | EachNode | RepeatNode;
    const { value } = original.inside;
    this.key = original.inside;
    this.node = list.item;
    this.values = (list.kind === "repeat" && list.till ? (value as unknown[])[0] : value) as unknown[];
    this.#first = list.kind === "repeat" ? 0 : 1;
    this.#stride = list.kind === "repeat" && list.separator ? 2 : 1;
  }

  get length(): number {
    return this.values.length;
  }

  #partOf(index: number): number {
    return this.#first + index * this.#stride;
  }

  at(index: number): Original {
    return this.key.at(this.#partOf(index));
  }

  indexOf(part: Original): number {
    let [low, high] = [0, this.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.key.ends[this.#partOf(middle)] < part.to) low = middle + 1;
      else high = middle;
    }
    // Items that take no room, as pointers from a table, all end at one place.
    if (low < this.length && this.at(low) === part) return low;
    this.#indexes ??= new Map(this.values.map((_, index) => [this.at(index), index]));
    return this.#indexes.get(part) ?? -1;
  }

  #indexes: Map<Original, number> | undefined;

  /** The separator after an item. One that no item follows may have been given back. */
  gapAfter(index: number): Original | undefined {
    const part = this.#partOf(index) + 1;
    return this.#stride === 2 && index >= 0 && this.key.ends[part] <= this.original.to ? this.key.at(part) : undefined;
  }

  /** Where the items before an index end, with the separator after the last of them. */
  startOf(index: number): number {
    return this.key.startOf(this.#partOf(index));
  }

  stateBefore(index: number): unknown {
    return this.key.states[this.#partOf(index)];
  }
}

/** Writes the items of one list. */
export class ItemEditor {
  readonly olds: OldList;
  readonly change: ListChange;

  constructor(
    readonly editor: Editor,
    private readonly edit: Edit,
    readonly items: readonly unknown[],
  ) {
    this.olds = new OldList(edit.original);
    this.change = editor.changes.of(this.olds, items);
  }

  /** The index that an item had in this list, or -1. */
  oldIndexOf(index: number): number {
    return this.change.matches.olds[index] ?? -1;
  }

  /** The part that an item came from, in this list or in another. */
  originalOf(index: number): Original | undefined {
    const old = this.oldIndexOf(index);
    return old < 0 ? this.change.guests.get(index) : this.olds.at(old);
  }

  isUnchanged(index: number): boolean {
    return this.change.matches.areSame[index] === 1;
  }

  /**
   * Copies the unchanged items from an index on, with their separators, as long as each is followed by the item that
   * followed it before. Gives how many it copied, or -1 after a refusal.
   */
  copyRun(writer: Writer, index: number): number {
    const { olds: indexes, areSame } = this.change.matches;
    const [first, { olds }] = [indexes[index], this];
    if (areSame[index] !== 1 || indexes[index + 1] !== first + 1) return 0;
    const [item, gap] = [olds.at(first), olds.gapAfter(first)];
    if (!canKeep(writer, item) || (gap && !canKeep(writer, gap, item))) return 0;
    let count = 1;
    while (areSame[index + count] === 1 && indexes[index + count + 1] === first + count + 1) count++;
    if (item.node.kind === "stateItem") {
      const cell = evaluate(item.node.cell, writer.frame) as StateCell;
      const { state } = cell;
      cell.state = olds.stateBefore(first + count);
      writer.undos.push(() => Object.assign(cell, { state }));
    }
    return copyFrom(writer, item, item.from, olds.startOf(first + count)) ? count : -1;
  }

  write(writer: Writer, index: number): boolean {
    const [{ editor, olds }, { isHidden }] = [this, this.edit];
    const [original, value] = [this.originalOf(index), this.items[index]];
    if (!original) return editor.anew(editor.planner(writer), olds.node).run(writer, value);
    const isGuest = this.oldIndexOf(index) < 0;
    const edit = isGuest
      ? editOf(editor, original, value, isHidden)
      : { original, isHidden, isUnchanged: this.isUnchanged(index) };
    return editor.write(writer, edit, value);
  }
}
