// Valid inputs for a subject. The release finds them, so that a seed stands for the same jobs whatever today's code does.
import { climb, type Data } from "../../support/cases.js";
import { Random } from "../../support/random.js";
import { mutate } from "../examples.js";
import type { Library } from "../libraries.js";
import type { Subject } from "./subjects.js";

/** Left alone, `arbitrary` tries for seconds before it gives up. Counting rolls stops it sooner, and always at one place. */
function limitedDice(seed: number, mostRolls: number) {
  const random = new Random(seed);
  let rolls = 0;
  return {
    nextInt(least: number, most: number): number {
      if (++rolls > mostRolls) throw new Error("out of rolls");
      return least + random.below(most - least + 1);
    },
  };
}

/** The inputs that `arbitrary` gives for a seed, and what it throws if it gives fewer than the subject asks for. */
export function samplesOf(library: Library, subject: Subject, seed: number): { inputs: Data[]; error?: Error } {
  const inputs: Data[] = [];
  const dice = limitedDice(seed, subject.seeds ? 20_000 : 600);
  try {
    const options = { maxLength: 2 + (seed % 4), maxRecursion: 1 + (seed % 3) };
    const arbitrary = library.arbitrary(subject.build(library), options);
    while (inputs.length < subject.samples) inputs.push(arbitrary.generate(dice).value.input);
    return { inputs };
  } catch (error) {
    return { inputs, error };
  }
}

const bytesOf = (data: Data): Uint8Array => (typeof data === "string" ? new TextEncoder().encode(data) : data);

/** Mutants and noise add what no writer makes: padding that is not zero, long varints, targets that overlap. */
export function inputsOf(random: Random, release: Library, parser, subject: Subject, samples: Data[]): Data[] {
  const { kind, limits, seeds } = subject;
  const valid = [...samples, ...(seeds?.length ? random.list(2, 2, () => random.pick(seeds)) : [])];
  const mutants = valid.map((input) => mutate(random, bytesOf(input))).filter(({ length }) => length < 2000);
  const noise = seeds ? [] : climb(random, parser, kind, release);
  const isString = kind === "string" || typeof samples[0] === "string";
  return [...valid, ...mutants, ...noise].flatMap((data) => {
    const input = isString && typeof data !== "string" ? new TextDecoder().decode(data) : data;
    return release.safeParse(parser, release.slice(input, limits)).ok ? [input] : [];
  });
}
