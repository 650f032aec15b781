import type { Visit } from "../../core/work.js";
import type { Original } from "./original.js";

/** The stretches of the original that its pointers lead to. */
export class Visits {
  #regions: Map<string, Visit[]> | undefined;
  readonly #shared = new Map<string, Set<number>>();
  /** Most edits ask about one target, and a scan is quicker for that than an index. */
  #scans = 4;

  constructor(readonly all: readonly Visit[]) {}

  /** The visits that count from the same region as a part does, and perhaps others. */
  #near(part: Original): readonly Visit[] {
    if (this.#scans-- > 0) return this.all;
    if (!this.#regions) {
      this.#regions = new Map();
      for (const visit of this.all) {
        const key = `${visit.regionStart}-${visit.regionEnd}`;
        if (!this.#regions.has(key)) this.#regions.set(key, []);
        this.#regions.get(key)?.push(visit);
      }
    }
    return this.#regions.get(keyOf(part)) ?? [];
  }

  /** Whether another pointer reads any of a target's bytes. */
  isShared(target: Original): boolean {
    const visits = this.#near(target);
    if (visits === this.all) {
      const overlaps = (visit: Visit): boolean =>
        visit.from < target.to && visit.to > target.from && visit.to > visit.from && isIn(target, visit);
      return visits.filter(overlaps).length > 1;
    }
    const key = keyOf(target);
    if (!this.#shared.has(key)) this.#shared.set(key, startsOfOverlaps(visits));
    return (this.#shared.get(key) as Set<number>).has(target.from);
  }

  /** Where the part of a region begins that is read from its end. */
  startOfTail(inRegion: Original): number {
    let first = inRegion.place.end;
    for (const visit of this.#near(inRegion))
      if (visit.fromEnd && isIn(inRegion, visit)) first = Math.min(first, visit.from);
    return first;
  }
}

const keyOf = ({ place }: Original): string => `${place.regionStart}-${place.end}`;

const isIn = ({ place }: Original, { regionStart, regionEnd }: Visit): boolean =>
  regionStart === place.regionStart && regionEnd === place.end;

function startsOfOverlaps(visits: readonly Visit[]): Set<number> {
  const starts = new Set<number>();
  let furthest: Visit | undefined;
  for (const visit of visits.filter(({ from, to }) => to > from).sort((a, b) => a.from - b.from)) {
    if (furthest && furthest.to > visit.from) starts.add(furthest.from).add(visit.from);
    if (!furthest || visit.to > furthest.to) furthest = visit;
  }
  return starts;
}
