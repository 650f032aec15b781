// A list may be empty, so a generator that cannot make its item still gives valid inputs. This notices that.
import type { Node } from "../kinds/node.js";
import type { Writer } from "../output/writer.js";
import { CannotGenerate } from "./generate.js";
import { itemOf, outlineOf, type Place } from "./outline.js";

/** An item that was wanted for fewer inputs than this may have been missed by chance. */
const LEAST_TRIES = 10;
const MOST_TRIES = 40;

/** Lists are known by their item. Those that a `flatMap` builds afresh for each input are known by that `flatMap`. */
interface List {
  readonly key: Node;
  /** The innermost node around the item that has a path. */
  readonly owner: Node;
  /** For how many inputs an item was wanted. */
  tries: number;
  isInInput: boolean;
  hadItem: boolean;
}

export class EmptyLists {
  readonly #places: Map<Node, Place>;
  readonly #lists = new Map<Node, List>();
  /** The nodes that are being made up, from the outside in. */
  #open: Node[] = [];
  /** What the present input holds so far. */
  #made: { readonly list: List; readonly isItem: boolean }[] = [];
  readonly #tried = new Set<List>();

  constructor(root: Node) {
    this.#places = outlineOf(root);
  }

  #listOf(item: Node): List {
    const owner = this.#open.findLast((node) => this.#places.has(node)) as Node;
    const key = this.#places.has(item) ? item : owner;
    if (!this.#lists.has(key)) this.#lists.set(key, { key, owner, tries: 0, isInInput: false, hadItem: false });
    return this.#lists.get(key) as List;
  }

  /** Runs `make`, which makes up `node`. */
  watch(writer: Writer, node: Node, make: () => boolean): boolean {
    const open = this.#open;
    const [ownItem, isItem] = [itemOf(node), open.length > 0 && itemOf(open[open.length - 1]) === node];
    if (isItem) this.#tried.add(this.#listOf(node));
    open.push(node);
    const isMade = make();
    if (isMade && ownItem) this.#note(writer, this.#listOf(ownItem), false);
    open.pop();
    if (isMade && isItem) this.#note(writer, this.#listOf(node), true);
    return isMade;
  }

  #note(writer: Writer, list: List, isItem: boolean): void {
    const made = this.#made;
    made.push({ list, isItem });
    writer.undos.push(() => made.pop());
  }

  /** Ends one try at an input. */
  settle(isValid: boolean): void {
    for (const list of this.#tried) list.tries++;
    for (const { list, isItem } of isValid ? this.#made : []) list[isItem ? "hadItem" : "isInInput"] = true;
    this.#tried.clear();
    this.#open = [];
    this.#made = [];
  }

  get #alwaysEmpty(): List[] {
    return [...this.#lists.values()].filter(({ isInInput, hadItem }) => isInInput && !hadItem);
  }

  /** Whether more inputs could show that a list which has been empty so far can have an item, or that it cannot. */
  get isUndecided(): boolean {
    return this.#alwaysEmpty.some(({ tries }) => tries < MOST_TRIES);
  }

  /** The items that could not be generated, each with the error that says so. */
  get failures(): Map<Node, CannotGenerate> {
    const reason = "no item was found that passes its checks, so the list was empty in every input";
    const failed = this.#alwaysEmpty.filter(({ tries }) => tries >= LEAST_TRIES);
    return new Map(
      failed.map(({ key, owner }) => [key, new CannotGenerate(reason, this.#places.get(owner)?.path ?? [])]),
    );
  }
}
