// Holds `encode`, `rewrite` and `arbitrary` to release 1.1.0: the same bytes, the same refusals, the same samples,
// but for the classes of difference that changes.ts names.

import { Random } from "../../support/random.js";
import { EXAMPLE_NAMES } from "../examples.js";
import { loadRelease, loadToday } from "../libraries.js";
import { CHANGE_NAMES } from "./changes.js";
import { Comparison, tally } from "./compare.js";
import {
  exampleSubject,
  formatSubject,
  grammarSubject,
  junctionSubject,
  type Subject,
  textSubject,
} from "./subjects.js";

/** A case makes hundreds of calls, and each that is refused may have searched 65,536 values for a hidden field. */
const SLOW_MILLISECONDS = 120_000;

/** An example costs as much as several random formats, and a junction far less than one. */
const SEEDS_PER_EXAMPLE = 4;
const JUNCTIONS_PER_SEED = 16;

export async function oracleTargets() {
  const [release, today] = await Promise.all([loadRelease("24aeff0"), loadToday()]);
  const target = (what: string, subjectsFor: (random: Random, seed: number) => Subject[]) => {
    const name = `release 1.1.0 writes ${what} alike`;
    const check = (seed: number): void => {
      const random = new Random(seed);
      for (const subject of subjectsFor(random, seed)) {
        try {
          const difference = new Comparison(release, today, subject, random).run();
          if (difference) throw difference;
        } catch (cause) {
          const detail = cause.differsIn ? cause.message : cause.stack;
          const error = new Error(`"${name}" fails for seed ${seed}\ngrammar: ${subject.title}\n${detail}`, { cause });
          throw Object.assign(error, { differsIn: cause.differsIn });
        }
      }
    };
    return { name, check, slow: SLOW_MILLISECONDS };
  };
  const bundled: Subject[] = [];
  const examples = (_: Random, seed: number): Subject[] => {
    if (seed % SEEDS_PER_EXAMPLE !== 0) return [];
    const index = Math.abs(seed / SEEDS_PER_EXAMPLE) % EXAMPLE_NAMES.length;
    bundled[index] ??= exampleSubject(EXAMPLE_NAMES[index], release);
    return [bundled[index]];
  };
  return [
    target("binary formats", (random) => [formatSubject(random)]),
    target("text formats", (random) => [textSubject(random)]),
    target("junctions", (random) => Array.from({ length: JUNCTIONS_PER_SEED }, () => junctionSubject(random, release))),
    target("any grammar", (random) => [grammarSubject(random)]),
    target("the examples", examples),
  ];
}

/** What was compared, so that a run which found nothing can be told from one which tried nothing. */
export function oracleSummary(): string[] {
  const { grammars, written, refused, thrown, allowed, writes } = tally;
  if (grammars === 0) return [];
  return [
    `Release 1.1.0, on ${grammars} grammars: ${written} values written, ${refused} refused, ${thrown} other errors`,
    "Differences that are allowed:",
    ...CHANGE_NAMES.map((name) => `${String(allowed.get(name) ?? 0).padStart(8)}  ${name}`),
    `Generated writers ran in ${writes.generated} of ${writes.all} encodes of an object with compile "always"`,
  ];
}
