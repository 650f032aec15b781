// Says which old item each item of a list is, from their values alone. Runs of equal items come first. What is left is
// lined up by the fewest edits, and then an item that equals an old one elsewhere, or has its key, is taken to have moved.

import type { Comparison } from "../comparison.js";
import { type Gap, ONE_EDIT, pairCheapest, pairRuns } from "./alignment.js";
import { countChanged, fieldAt, hashOf, type Path, pathsIn } from "./likeness.js";

/** A list this short is weighed whole, with no search for runs. */
const LONGEST_WEIGHED = 16;
/** Values that the hash cannot tell apart are compared with this many others at most. */
const MOST_COLLISIONS = 16;

/** By the index of an item, the old one that it would rather be. */
type Wishes = Map<number, number>;

/** The matches of one list. */
export class Matches {
  /** For each item the index of its old self, or -1 if it is new. */
  readonly olds: Int32Array;
  /** 1 for each item that equals its old self. */
  readonly areSame: Uint8Array;
  /** For each old item the index of its new self, or -1. */
  readonly #items: Int32Array;
  readonly #paths = new Map<number, Path[]>();

  constructor(
    private readonly before: readonly unknown[],
    private readonly after: readonly unknown[],
    private readonly comparison: Comparison,
  ) {
    this.olds = new Int32Array(after.length).fill(-1);
    this.areSame = new Uint8Array(after.length);
    this.#items = new Int32Array(before.length).fill(-1);
  }

  #areEqual(old: number, index: number): boolean {
    return this.comparison.areEqual(this.before[old], this.after[index]);
  }

  pair(old: number, index: number, isSame = this.#areEqual(old, index)): void {
    this.olds[index] = old;
    this.#items[old] = index;
    this.areSame[index] = Number(isSame);
  }

  #pairRun(old: number, index: number, length: number): void {
    const [olds, items] = [this.olds, this.#items];
    for (let at = 0; at < length; at++) {
      olds[index + at] = old + at;
      items[old + at] = index + at;
    }
    this.areSame.fill(1, index, index + length);
  }

  #unpair(index: number): void {
    if (this.olds[index] >= 0) this.#items[this.olds[index]] = -1;
    [this.olds[index], this.areSame[index]] = [-1, 0];
  }

  #pathsOf(old: number): Path[] {
    if (!this.#paths.has(old)) this.#paths.set(old, pathsIn(this.before[old]));
    return this.#paths.get(old) as Path[];
  }

  #countChanged(old: number, index: number): number {
    return countChanged(this.#pathsOf(old), this.before[old], this.after[index]);
  }

  /** A change of one field costs one edit. More cost more, but less than to remove the item and insert another. */
  #costOf(old: number, index: number): number {
    return this.#areEqual(old, index)
      ? 0
      : 2 * ONE_EDIT - Math.ceil(ONE_EDIT / Math.max(1, this.#countChanged(old, index)));
  }

  /** Matches all items. */
  findAll(): this {
    const { before, after, comparison } = this;
    const start = comparison.prefixOf(before, after);
    const most = Math.min(before.length, after.length) - start;
    const suffix = comparison.countEqual(before, before.length - 1, after, after.length - 1, -1, most);
    const [oldEnd, end] = [before.length - suffix, after.length - suffix];
    this.#pairRun(0, 0, start);
    this.#pairRun(oldEnd, end, after.length - end);
    if (end - start === 1 && oldEnd - start === 1) this.pair(start, start, false);
    if (end === start || oldEnd === start || this.olds[start] >= 0) return this;
    const middle = { oldStart: start, oldEnd, start, end };
    const isLong = Math.max(end, oldEnd) - start > LONGEST_WEIGHED;
    const runAt = (old: number, index: number, most: number): number =>
      comparison.countEqual(before, old, after, index, 1, most);
    if (isLong && !pairRuns(middle, runAt, (old, index) => this.pair(old, index, true)))
      this.#pairAtAnyDistance(middle);
    this.#pairLeftovers(new Set(), start, end);
    return this;
  }

  /**
   * Matches the items that are left after those of a known origin have been paired. `gone` holds the old ones that are
   * known to be elsewhere. An object is taken for a copy of an old one only if half of its fields are the same.
   */
  findOthers(isOpen: (index: number) => boolean, gone: ReadonlySet<number>): this {
    const known = this.olds.slice();
    for (const old of gone) this.#items[old] = this.after.length;
    this.#pairLeftovers(new Set(known.filter((old) => old >= 0)), 0, this.after.length);
    for (const [index, old] of this.olds.entries()) {
      if (old === known[index] || old < 0) continue;
      const isUnlike =
        typeof this.before[old] === "object" &&
        !ArrayBuffer.isView(this.before[old]) &&
        2 * this.#countChanged(old, index) > this.#pathsOf(old).length;
      if (!isOpen(index) || isUnlike) this.#unpair(index);
    }
    return this;
  }

  /** `fixed` holds the old items whose pairs are certain. */
  #pairLeftovers(fixed: ReadonlySet<number>, start: number, end: number): void {
    this.#pairGaps(start, end);
    const [olds, items] = this.#unsettled(fixed);
    if (olds.length === 0 || items.length === 0 || (olds.length + items.length === 2 && this.olds[items[0]] >= 0))
      return;
    const wishes = this.#equalsAmong(olds, items);
    const wished = new Set(wishes.values());
    const [otherOlds, others] = [olds.filter((old) => !wished.has(old)), items.filter((index) => !wishes.has(index))];
    const [key] = otherOlds.length > 0 && others.length > 0 ? this.#keys() : [];
    for (const [index, old] of key ? this.#sameKeys(key, otherOlds, others) : []) wishes.set(index, old);
    if (this.#move(wishes)) this.#pairGaps(start, end);
  }

  /** The old items and the new ones that have no equal partner. */
  #unsettled(fixed: ReadonlySet<number>): [olds: number[], items: number[]] {
    const [olds, items] = [[] as number[], [] as number[]];
    for (let old = 0; old < this.before.length; old++) {
      const index = this.#items[old];
      if (index < 0 || (this.areSame[index] === 0 && !fixed.has(old))) olds.push(old);
    }
    for (let index = 0; index < this.after.length; index++)
      if (this.areSame[index] === 0 && !fixed.has(this.olds[index])) items.push(index);
    return [olds, items];
  }

  /** Lines up each run of new items with the free old ones after its left neighbour, or else before its right one. */
  #pairGaps(first: number, last: number): void {
    const { olds } = this;
    const isFree = (old: number): boolean => this.#items[old] === -1;
    for (let start = first, end = first; start < last; start = ++end) {
      while (end < last && olds[end] < 0) end++;
      if (end === start) continue;
      let oldStart = start > 0 ? olds[start - 1] + 1 : 0;
      let oldEnd = oldStart;
      while (isFree(oldEnd)) oldEnd++;
      if (oldEnd === oldStart) {
        oldStart = oldEnd = olds[end] ?? this.before.length;
        while (isFree(oldStart - 1)) oldStart--;
      }
      pairCheapest({ oldStart, oldEnd, start, end }, this.#costOf.bind(this), this.pair.bind(this));
    }
  }

  /** Finds equal old items by their hashes. Among equal ones it keeps the order. */
  #equalsAmong(olds: readonly number[], items: readonly number[]): Wishes {
    const buckets = new Map<number, { readonly equals: number[]; taken: number }[]>();
    for (const old of olds) {
      const hash = hashOf(this.before[old]);
      const bucket = buckets.get(hash) ?? [];
      const group = bucket.find(({ equals }) => this.comparison.areEqual(this.before[equals[0]], this.before[old]));
      if (group) group.equals.push(old);
      else if (bucket.length < MOST_COLLISIONS) bucket.push({ equals: [old], taken: 0 });
      if (bucket.length === 1) buckets.set(hash, bucket);
    }
    const wishes: Wishes = new Map();
    for (const index of items) {
      const group = buckets.get(hashOf(this.after[index]))?.find(({ equals }) => this.#areEqual(equals[0], index));
      if (group && group.taken < group.equals.length) wishes.set(index, group.equals[group.taken++]);
    }
    return wishes;
  }

  /** The fields that tell all old items apart, as an id or a name does. */
  *#keys(): Generator<Path> {
    for (const path of pathsIn(this.before[0])) {
      const seen = new Set<unknown>();
      const isNew = (key: unknown): boolean =>
        typeof key !== "object" && key !== undefined && seen.size < seen.add(key).size;
      if (path.length > 0 && this.before.every((old) => isNew(fieldAt(old, path)))) yield path;
    }
  }

  #sameKeys(key: Path, olds: readonly number[], items: readonly number[]): Wishes {
    const free = new Map(olds.map((old) => [fieldAt(this.before[old], key), old]));
    const wishes: Wishes = new Map();
    for (const index of items) {
      const value = fieldAt(this.after[index], key);
      if (free.has(value)) wishes.set(index, free.get(value) as number);
      free.delete(value);
    }
    return wishes;
  }

  /** For a list with too many edits to line up, as after sorting it or changing every item. */
  #pairAtAnyDistance({ oldStart, oldEnd, start, end }: Gap): void {
    const inPlace: number[] = [];
    for (let index = start; oldEnd === end && index < end; index++)
      if (this.#areEqual(index, index)) inPlace.push(index);
    const range = (from: number, to: number): number[] => Array.from({ length: to - from }, (_, index) => from + index);
    const equals = this.#equalsAmong(range(oldStart, oldEnd), range(start, end));
    // If most items are where they were, those that equal others do so by chance. Sorting may leave half of them there.
    if (inPlace.length >= (end - start) * (equals.size < end - start ? 0.5 : 0.75)) {
      for (const index of inPlace) this.pair(index, index, true);
      return;
    }
    for (const [index, old] of equals) this.pair(old, index, true);
    const [olds, items] = this.#unsettled(new Set());
    if (olds.length === 0 || items.length === 0) return;
    const costOf = (wishes: Wishes): number =>
      [...wishes].reduce((sum, [index, old]) => sum + this.#costOf(old, index) - 2 * ONE_EDIT, 0);
    const byPosition: Wishes = new Map(items.slice(0, olds.length).map((index, at) => [index, olds[at]]));
    // Of several keys, as where items are numbered anew, the one that leaves the fewest changes is right.
    let [best, least] = [byPosition, equals.size > 0 ? 0 : costOf(byPosition)];
    for (const key of [...this.#keys()].slice(0, equals.size > 0 ? 1 : 4)) {
      const wishes = this.#sameKeys(key, olds, items);
      const cost = costOf(wishes);
      if (cost < least) [best, least] = [wishes, cost];
    }
    if (best !== byPosition) for (const [index, old] of best) this.pair(old, index);
  }

  /**
   * Grants the wishes that lower the cost. One that takes an old item from another item stands or falls with that one's
   * wish, so they are weighed in chains. Gives whether it granted any.
   */
  #move(wishes: Wishes): boolean {
    for (const [index, old] of wishes) if (this.olds[index] === old) wishes.delete(index);
    const wished = new Set(wishes.values());
    const heads = [...wishes.keys()].filter((index) => !wished.has(this.olds[index]));
    const costNow = (index: number): number =>
      this.olds[index] < 0 ? ONE_EDIT : this.#costOf(this.olds[index], index);
    let hasMoved = false;
    // After the chains with a head, only cycles are left.
    for (const head of [...heads, ...wishes.keys()]) {
      const chain: [index: number, old: number][] = [];
      let [index, gain] = [head, 0];
      for (let old = wishes.get(index); old !== undefined; index = this.#items[old], old = wishes.get(index)) {
        chain.push([index, old]);
        wishes.delete(index);
        gain += costNow(index) - this.#costOf(old, index);
      }
      if (chain.length === 0) continue;
      // At the ends of a chain an old item is given up, and one is taken that was free or was another item's.
      if (index !== head)
        gain += (index < 0 ? ONE_EDIT : costNow(index) - ONE_EDIT) - (this.olds[head] < 0 ? 0 : ONE_EDIT);
      if (gain <= 0) continue;
      for (const loser of [...chain.map(([one]) => one), ...(index < 0 ? [] : [index])]) this.#unpair(loser);
      for (const [one, old] of chain) this.pair(old, one);
      hasMoved = true;
    }
    return hasMoved;
  }
}
