// What has changed between the original and the value. All the strategies and passes of one rewrite share the answers.

import type { Node } from "../../kinds/node.js";
import { Comparison } from "../comparison.js";
import { Matches } from "./matching.js";
import type { Original } from "./original.js";
import type { Origins } from "./origins.js";

/** The items of a list in the original. */
export interface OldItems {
  /** Stands for the list in the memo. */
  readonly key: object;
  readonly node: Node;
  readonly values: readonly unknown[];
  at(index: number): Original;
  /** The index of a part that is one of its items, or -1. */
  indexOf(part: Original): number;
}

/** The matches of a list, and the originals of those items that came from another list. */
export interface ListChange {
  readonly matches: Matches;
  readonly guests: ReadonlyMap<number, Original>;
}

const NO_GUESTS: ReadonlyMap<number, Original> = new Map();

export class Changes extends Comparison {
  readonly #lists = new Map<object, { readonly items: unknown; readonly change: ListChange }>();
  /** For a hidden table whose rows follow the items of an `each`, the matches of those. */
  readonly #followers = new WeakMap<object, Matches>();

  constructor(readonly origins?: Origins) {
    super();
  }

  /** Whether a value may be equal to its old self and yet hold objects that have changed places. */
  isReordered(value: unknown): boolean {
    if (typeof value !== "object" || value === null) return false;
    return (
      this.origins?.isDisturbed(value) || (this.#followers.get(value)?.olds.some((old, at) => old !== at) ?? false)
    );
  }

  /** The part of the original that a value is to be written in place of: its own, or else the one where it now stands. */
  originalFor(value: unknown, here: Original): Original {
    return this.origins?.partOf(value, here.node) ?? here;
  }

  /** Has the rows of a table matched as the items that decided them were. */
  follow(rows: object, matches: Matches): void {
    this.#followers.set(rows, matches);
  }

  of(olds: OldItems, items: readonly unknown[]): ListChange {
    const known = this.#lists.get(olds.key);
    if (known?.items === items) return known.change;
    const change = this.#match(olds, items);
    this.#lists.set(olds.key, { items, change });
    return change;
  }

  #match(olds: OldItems, items: readonly unknown[]): ListChange {
    const matches = new Matches(olds.values, items, this);
    const leader = this.#followers.get(items);
    if (leader?.olds.every((old) => old < olds.values.length)) {
      for (const [index, old] of leader.olds.entries()) if (old >= 0) matches.pair(old, index);
      return { matches, guests: NO_GUESTS };
    }
    const change = this.origins && this.#matchByOrigin(this.origins, matches, olds, items);
    return change ?? { matches: matches.findAll(), guests: NO_GUESTS };
  }

  /** Gives `undefined` for a list in which no object is known, such as one of numbers. */
  #matchByOrigin(
    origins: Origins,
    matches: Matches,
    olds: OldItems,
    items: readonly unknown[],
  ): ListChange | undefined {
    const guests = new Map<number, Original>();
    let known = 0;
    for (let index = 0; index < items.length; index++) {
      const item = items[index];
      const own = origins.indexIn(olds.values, item);
      const part = own < 0 ? origins.partOf(item, olds.node) : undefined;
      if (own < 0 && !part) continue;
      known++;
      const old = part ? olds.indexOf(part) : own;
      if (old < 0) guests.set(index, part as Original);
      else
        matches.pair(
          old,
          index,
          this.areEqual(part ? part.value : olds.values[old], item) && !origins.isDisturbed(item),
        );
    }
    if (known === items.length) return { matches, guests };
    const taken = new Set(matches.olds);
    const isGone = (old: number): boolean =>
      typeof olds.values[old] === "object" && !taken.has(old) && origins.isElsewhere(olds.at(old));
    const gone = new Set([...olds.values.keys()].filter(isGone));
    if (known === 0 && gone.size === 0 && !items.some((item) => origins.isNew(item))) return undefined;
    return { matches: matches.findOthers((index) => !guests.has(index), gone), guests };
  }
}
