// A list may be empty, so a generator that cannot make its item still gives valid inputs. This notices that.

import type { Node } from "../kinds/node.js";
import type { Writer } from "../write/writer.js";
import { CannotGenerate } from "./generate.js";
import { alwaysFails, itemOf, outlineOf, type Place } from "./outline.js";

/** After this many tries an item that was never made is taken to be out of reach. */
const ENOUGH_TRIES = 10;
/** An item that was made can still be in no valid input, but it takes more inputs to tell that from chance. */
const ENOUGH_INPUTS = 50;

interface List {
  /** The innermost node around the item that has a path. */
  readonly owner: Node;
  /** For how many inputs an item was wanted, whether or not they turned out valid. */
  tries: number;
  /** How many valid inputs held the list. */
  inputs: number;
  item: "never made" | "made" | "in a valid input";
}

const isOutOfReach = ({ tries, inputs, item }: List): boolean =>
  item !== "in a valid input" && tries >= ENOUGH_TRIES && inputs >= (item === "made" ? ENOUGH_INPUTS : 1);

export class EmptyLists {
  readonly #places: Map<Node, Place>;
  /** Lists are known by their item, or by the `flatMap` that builds them afresh for each input. */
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
    if (!this.#lists.has(key)) this.#lists.set(key, { owner, tries: 0, inputs: 0, item: "never made" });
    return this.#lists.get(key) as List;
  }

  /** Runs `make`, which makes up `node`. */
  watch(writer: Writer, node: Node, make: () => boolean): boolean {
    const open = this.#open;
    const [ownItem, isItem] = [itemOf(node), open.length > 0 && itemOf(open[open.length - 1]) === node];
    if (isItem) this.#tried.add(this.#listOf(node));
    open.push(node);
    const isMade = make();
    if (isMade && ownItem && !alwaysFails(ownItem)) this.#note(writer, this.#listOf(ownItem), false);
    open.pop();
    if (isMade && isItem) this.#note(writer, this.#listOf(node), true);
    return isMade;
  }

  #note(writer: Writer, list: List, isItem: boolean): void {
    const made = this.#made;
    if (isItem && list.item === "never made") list.item = "made";
    made.push({ list, isItem });
    writer.undos.push(() => made.pop());
  }

  /** Ends one try at an input. */
  settle(isValid: boolean): void {
    for (const list of this.#tried) list.tries++;
    const made = isValid ? this.#made : [];
    for (const list of new Set(made.map(({ list }) => list))) list.inputs++;
    for (const { list, isItem } of made) if (isItem) list.item = "in a valid input";
    this.#tried.clear();
    this.#open = [];
    this.#made = [];
  }

  /** Whether more inputs could show that a list which has been empty so far can have an item, or that it cannot. */
  get isUndecided(): boolean {
    return [...this.#lists.values()].some(
      (list) =>
        list.item !== "in a valid input" && list.inputs > 0 && list.inputs < ENOUGH_INPUTS && !isOutOfReach(list),
    );
  }

  /** The items that could not be generated, each with the error that says so. */
  get failures(): Map<Node, CannotGenerate> {
    const reason = "no item was found that passes its checks, so the list was empty in every input";
    const failed = [...this.#lists].filter(([, list]) => isOutOfReach(list));
    return new Map(
      failed.map(([key, { owner }]) => [key, new CannotGenerate(reason, this.#places.get(owner)?.path ?? [])]),
    );
  }
}
