// Valid inputs for a subject. The release finds them, so that a seed stands for the same jobs whatever today's code does.
import fc from "fast-check";
import { climb, type Data } from "../../support/cases.js";
import type { Random } from "../../support/random.js";
import { mutate } from "../examples.js";
import type { Library } from "../libraries.js";
import type { Subject } from "./subjects.js";

/** The inputs that `arbitrary` gives for a seed, or what it throws. */
export function samplesOf(library: Library, parser, seed: number, numRuns: number): Data[] | Error {
  try {
    const arbitrary = library.arbitrary(parser, { maxLength: 2 + (seed % 4), maxRecursion: 1 + (seed % 3) });
    return fc.sample(arbitrary, { seed, numRuns }).map(({ input }) => input);
  } catch (error) {
    return error;
  }
}

const bytesOf = (data: Data): Uint8Array => (typeof data === "string" ? new TextEncoder().encode(data) : data);

/** Mutants and noise add what no writer makes: padding that is not zero, long varints, targets that overlap. */
export function inputsOf(random: Random, release: Library, parser, subject: Subject, samples: Data[]): Data[] {
  const { kind, limits, seeds } = subject;
  const valid = [...samples, ...(seeds ? random.list(2, 2, () => random.pick(seeds)) : [])];
  const mutants = valid.map((input) => mutate(random, bytesOf(input))).filter(({ length }) => length < 2000);
  const noise = seeds ? [] : climb(random, parser, kind, release);
  const isString = kind === "string" || typeof samples[0] === "string";
  return [...valid, ...mutants, ...noise].flatMap((data) => {
    const input = isString && typeof data !== "string" ? new TextDecoder().decode(data) : data;
    return release.safeParse(parser, release.slice(input, limits)).ok ? [input] : [];
  });
}
