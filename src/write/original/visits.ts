import type { Visit } from "../../core/work.js";
import type { Original } from "./original.js";

/** The stretches of the original that its pointers lead to, region by region. */
export class Visits {
  readonly #regions = new Map<string, Visit[]>();
  readonly #shared = new Map<string, Set<number>>();

  constructor(visits: readonly Visit[]) {
    for (const visit of visits) {
      const key = `${visit.regionStart}-${visit.regionEnd}`;
      if (!this.#regions.has(key)) this.#regions.set(key, []);
      this.#regions.get(key)?.push(visit);
    }
  }

  /** Whether another pointer reads any of a target's bytes. */
  isShared(target: Original): boolean {
    const key = keyOf(target);
    if (!this.#shared.has(key)) this.#shared.set(key, startsOfOverlaps(this.#regions.get(key) ?? []));
    return (this.#shared.get(key) as Set<number>).has(target.from);
  }

  /** Where the part of a region begins that is read from its end. */
  startOfTail(inRegion: Original): number {
    const visits = this.#regions.get(keyOf(inRegion)) ?? [];
    return visits.reduce((first, { from, fromEnd }) => (fromEnd ? Math.min(first, from) : first), inRegion.place.end);
  }
}

const keyOf = ({ place }: Original): string => `${place.regionStart}-${place.end}`;

function startsOfOverlaps(visits: readonly Visit[]): Set<number> {
  const starts = new Set<number>();
  let furthest: Visit | undefined;
  for (const visit of visits.filter(({ from, to }) => to > from).sort((a, b) => a.from - b.from)) {
    if (furthest && furthest.to > visit.from) starts.add(furthest.from).add(visit.from);
    if (!furthest || visit.to > furthest.to) furthest = visit;
  }
  return starts;
}
