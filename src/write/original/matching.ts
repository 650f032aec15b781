// Matches the items of a list with the old ones, as a diff does.

import { isEqual } from "../../core/difference.js";

/** How far apart an item and its old self may stand, once the items that match at both ends are set aside. */
const FURTHEST = 32;

export interface Match {
  /** The index of the old item. */
  readonly index: number;
  readonly isUnchanged: boolean;
}

/** How many fields of two objects or lists are equal. */
function likeness(one: unknown, other: unknown): number {
  if (typeof one !== "object" || typeof other !== "object" || !one || !other || ArrayBuffer.isView(one)) return 0;
  return Object.entries(one).filter(([key, field]) => isEqual(field, Reflect.get(other, key))).length;
}

/** For each item of a list, the old item that it is, or is an edit of. An item that is new has none. */
export function matchItems(old: readonly unknown[], items: readonly unknown[]): (Match | undefined)[] {
  const matches = new Array<Match | undefined>(items.length).fill(undefined);
  const isTaken = new Uint8Array(old.length);
  const take = (at: number, index: number, isUnchanged: boolean): void => {
    matches[at] = { index, isUnchanged };
    isTaken[index] = 1;
  };
  let [first, end, oldEnd] = [0, items.length, old.length];
  for (; first < end && first < oldEnd && isEqual(old[first], items[first]); first++) take(first, first, true);
  while (end > first && oldEnd > first && isEqual(old[oldEnd - 1], items[end - 1])) take(--end, --oldEnd, true);

  /** The nearest free old item to an index that passes a test. */
  function findNear(middle: number, test: (index: number) => boolean): number | undefined {
    for (let step = 0; step <= 2 * FURTHEST; step++) {
      const index = middle + (step % 2 ? (step + 1) >> 1 : -(step >> 1));
      if (index >= first && index < oldEnd && !isTaken[index] && test(index)) return index;
    }
    return undefined;
  }
  /** Goes through the items without a match, each with the index where its old self would be expected. */
  function forUnmatched(find: (at: number, expected: number) => void): void {
    for (let at = first, expected = first; at < end; at++, expected++) {
      if (!matches[at]) find(at, Math.min(expected, oldEnd - 1));
      expected = matches[at]?.index ?? expected;
    }
  }
  forUnmatched((at, expected) => {
    const index = findNear(expected, (one) => isEqual(old[one], items[at]));
    if (index !== undefined) take(at, index, true);
  });
  // Where items were added, only one that has something in common with an old one is an edit of it.
  const least = end > oldEnd ? 1 : 0;
  forUnmatched((at, expected) => {
    const candidates: number[] = [];
    findNear(expected, (index) => candidates.push(index) > Math.abs(end - oldEnd));
    const scores = candidates.map((index) => likeness(old[index], items[at]));
    const best = Math.max(...scores);
    if (best >= least) take(at, candidates[scores.indexOf(best)], false);
  });
  return matches;
}
