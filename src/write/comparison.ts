// `isEqual` for values that hold long lists, of which most items are equal.

import { isEqual } from "../core/difference.js";
import { arePlainlyEqual, type CompareLists } from "../core/plainly-equal.js";
import { engines } from "../run/engines.js";
import { writing } from "./compile/engine.js";

/** How many items of two lists are sure to be equal, from two indexes on, by a step of 1 or -1, and at most. */
export type CountEqual = (
  left: readonly unknown[],
  at: number,
  right: readonly unknown[],
  other: number,
  step: number,
  most: number,
) => number;

/** A shorter run does not pay for finding its generated code. */
const SHORTEST_COMPILED = 128;

/** Compares values that do not change meanwhile. The left one is what a parser gave. */
export class Comparison {
  /** Each level on the way to a change compares the list around it again, and starts where the last one stopped. */
  readonly #prefixes = new Map<unknown, { readonly list: unknown; readonly length: number }>();

  // V8 puts an arrow function that initialises a field in the old generation, where it would keep both values alive.
  readonly #compareLists: CompareLists = this.#areListsEqual.bind(this);

  areEqual(left: unknown, right: unknown): boolean {
    return arePlainlyEqual(left, right, 0, this.#compareLists) ?? isEqual(left, right);
  }

  #areListsEqual(left: unknown[], right: unknown[]): boolean {
    return this.prefixOf(left, right) === left.length;
  }

  /** How many items at the start of two lists are equal. */
  prefixOf(left: readonly unknown[], right: readonly unknown[]): number {
    const known = this.#prefixes.get(left);
    if (known?.list === right) return known.length;
    const length = this.countEqual(left, 0, right, 0, 1, Math.min(left.length, right.length));
    this.#prefixes.set(left, { list: right, length });
    return length;
  }

  countEqual(
    left: readonly unknown[],
    at: number,
    right: readonly unknown[],
    other: number,
    step: number,
    most: number,
  ): number {
    let quick: CountEqual | undefined;
    for (let count = 0; count < most; count++) {
      // Most runs that are long enough to get here go on.
      if (count === 8 && most >= SHORTEST_COMPILED && engines.policy !== "never")
        quick = writing.compileCountEqual?.(left[at]);
      if (quick) count += quick(left, at + step * count, right, other + step * count, step, most - count);
      if (count === most || !this.areEqual(left[at + step * count], right[other + step * count])) return count;
    }
    return most;
  }
}
