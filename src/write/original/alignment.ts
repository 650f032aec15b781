// Two ways to line a list up with its old self, in order. Both count insertions, removals and changes, as Levenshtein's
// distance does.

/** The olds from `oldStart` to `oldEnd`, and the new items from `start` to `end`. */
export interface Gap {
  readonly oldStart: number;
  readonly oldEnd: number;
  readonly start: number;
  readonly end: number;
}

export type Pair = (old: number, index: number) => void;

/** Equal items on one diagonal: where they start and end among the olds, and the diagonal that led there. */
interface Run {
  readonly from: number;
  readonly to: number;
  readonly before: number;
}

/** More edits than this are left to hashing. */
const MOST_EDITS = 64;

/**
 * Ukkonen's algorithm, which takes time in proportion to the length if there are few edits. It pairs the runs of two or
 * more equal items on a shortest path, and gives false if there are too many edits.
 */
export function pairRuns(
  { oldStart, oldEnd, start, end }: Gap,
  runAt: (old: number, index: number, most: number) => number,
  pair: Pair,
): boolean {
  const [olds, items] = [oldEnd - oldStart, end - start];
  // For each number of edits, the furthest run on each diagonal.
  const rounds: Map<number, Run>[] = [];
  let budget = 4 * (olds + items) + 2 * MOST_EDITS ** 2;
  for (let edits = 0; edits <= MOST_EDITS && Math.abs(items - olds) <= MOST_EDITS && budget > 0; edits++) {
    const [last, round] = [rounds.at(-1), new Map()];
    rounds.push(round);
    for (let diagonal = Math.max(-edits, -olds); diagonal <= Math.min(edits, items); diagonal++) {
      let [from, before] = [last ? -1 : 0, 0];
      // A change comes first, so that it wins a tie. Then come a removal and an insertion.
      for (const other of last ? [diagonal, diagonal + 1, diagonal - 1] : []) {
        const next = (last?.get(other)?.to ?? -2) + (other < diagonal ? 0 : 1);
        if (next > from && next <= olds && next + diagonal <= items) [from, before] = [next, other];
      }
      if (from < 0) continue;
      const to = from + runAt(oldStart + from, start + from + diagonal, Math.min(olds, items - diagonal) - from);
      budget -= to - from + 1;
      round.set(diagonal, { from, to, before });
    }
    if (round.get(items - olds)?.to !== olds) continue;
    for (let diagonal = items - olds; rounds.length > 0; ) {
      const { from, to, before } = (rounds.pop() as Map<number, Run>).get(diagonal) as Run;
      for (let at = from; to - from > 1 && at < to; at++) pair(oldStart + at, start + at + diagonal);
      diagonal = before;
    }
    return true;
  }
  return false;
}

/** What an insertion or a removal costs. */
export const ONE_EDIT = 840;

/** A gap with more pairs than this is lined up by position. */
const MOST_WEIGHED = 2 ** 14;

/** Pairs the items of a gap at the least cost, and in a tie by position. */
export function pairCheapest(
  { oldStart, oldEnd, start, end }: Gap,
  costOf: (old: number, index: number) => number,
  pair: Pair,
): void {
  const [olds, items] = [oldEnd - oldStart, end - start];
  if (olds * items > MOST_WEIGHED && Math.min(olds, items) > 4) {
    for (let at = 0; at < olds && at < items; at++) pair(oldStart + at, start + at);
    return;
  }
  const width = items + 1;
  // The cost of all from one old and one item on, and that cost if the two are paired.
  const [least, paired] = [new Float64Array((olds + 1) * width), new Float64Array((olds + 1) * width)];
  for (let old = olds; old >= 0; old--) {
    for (let at = items; at >= 0; at--) {
      const cell = old * width + at;
      if (old === olds || at === items) least[cell] = ONE_EDIT * (olds - old + items - at);
      else {
        paired[cell] = (olds * items === 1 ? 0 : costOf(oldStart + old, start + at)) + least[cell + width + 1];
        least[cell] = Math.min(paired[cell], ONE_EDIT + Math.min(least[cell + width], least[cell + 1]));
      }
    }
  }
  for (let [old, at] = [0, 0]; old < olds && at < items; ) {
    const cell = old * width + at;
    if (least[cell] === paired[cell]) pair(oldStart + old++, start + at++);
    else if (least[cell + width] <= least[cell + 1]) old++;
    else at++;
  }
}
