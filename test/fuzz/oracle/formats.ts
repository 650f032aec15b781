// Random formats. Most of the grammars in support/grammars.ts have a part that cannot be written; most of these have none.
import type { Random } from "../../support/random.js";
import * as fillers from "./fillers.js";
import { FAMILIES } from "./templates.js";

interface Place {
  readonly random: Random;
  /** The templates that this format draws on. */
  readonly families: readonly (readonly string[])[];
  readonly depth: number;
  readonly refs: readonly string[];
}

function part(place: Place): string {
  const { random, families, depth, refs } = place;
  if (depth > 0 && !random.oneIn(4)) return fill(place, random.pick(families));
  return fill(place, refs.length > 0 && !random.oneIn(3) ? fillers.REF_USERS : fillers.PRIMITIVES);
}

const nested = (place: Place, parts: readonly string[], leaves: readonly string[]): string =>
  place.depth >= 0 && place.random.oneIn(2) ? fill(place, parts) : place.random.pick(leaves);

function fill(place: Place, templates: readonly string[]): string {
  const { random, depth, refs } = place;
  const template = random.pick(templates.filter((one) => refs.length > 0 || !/\bR\b/.test(one)));
  const inner = { ...place, depth: depth - 1 };
  const holes = {
    P: () => part(inner),
    Q: () => part({ ...inner, depth: random.oneIn(2) ? 0 : inner.depth, refs: [...refs, `n${depth}`] }),
    L: () => random.pick(fillers.PRIMITIVES),
    U: () => random.pick(fillers.UNSIGNED),
    N: () => (refs.length > 0 && random.oneIn(2) ? holes.R() : random.oneIn(6) ? "2" : holes.U()),
    R: () => random.pick(refs),
    T: () => nested(inner, fillers.TEXT_PARTS, fillers.WORDS),
    W: () => random.pick(fillers.WORDS),
    D: () => random.pick(fillers.DELIMITERS),
    B: () => nested(inner, fillers.BIT_PARTS, fillers.BIT_FIELDS),
    F: () => random.pick(fillers.FUNCTIONS),
    Z: () => random.pick(fillers.TERMINATORS),
    A: () => random.pick(fillers.POINTER_OPTIONS),
    C: () => random.pick(fillers.CHECKSUMS),
  };
  return template
    .replace(/\bH(?=[a-z])/g, random.oneIn(4) ? "" : "_")
    .replaceAll("$", String(depth))
    .replace(/\b[PQLUNRTWDBFZAC]\b/g, (hole) => holes[hole]());
}

/** The source of a binary format. Half of them mix only two families, which then nest in each other often. */
export function randomFormat(random: Random): string {
  const families = random.oneIn(2) ? FAMILIES : random.list(2, 2, () => random.pick(FAMILIES));
  const source = fill({ random, families, depth: random.pick([1, 1, 2, 2, 2, 3]), refs: [] }, random.pick(families));
  const needsHeap = /\bat(Last)?\((?!-)/.test(source) && !random.oneIn(16);
  return needsHeap ? `terminated(${source}, rest)` : source;
}

export const randomTextFormat = (random: Random): string =>
  fill({ random, families: [], depth: random.below(4), refs: [] }, fillers.TEXT_PARTS);
