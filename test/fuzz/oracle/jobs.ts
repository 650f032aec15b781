// A job is one call of `encode` or `rewrite`. It holds a recipe for the value and not the value, because a handle or an
// instance of an example's class belongs to the copy of the grammar that read it.
import type { Data } from "../../support/cases.js";
import type { GeneratedWrites } from "../../support/generated-writers.js";
import { Random } from "../../support/random.js";
import { show } from "../../support/vocabulary.js";
import { standsFor } from "../../support/writer-laws.js";
import type { Library } from "../libraries.js";
import { damage, partsOf } from "./damage.js";

export interface Job {
  /** The value is what this input parses to, or without one, `plain`. */
  readonly input?: Data;
  readonly plain?: unknown;
  /** The parts of this input's value may be grafted on. */
  readonly donor?: Data;
  /** A seed for each change that is made to the value. */
  readonly damages: readonly number[];
  /** What `rewrite` starts from. Without it the job is for `encode`. */
  readonly original?: Data;
  readonly options?: object;
}

export interface Outcome {
  readonly kind: "written" | "refused" | "thrown";
  /** The bytes, or the error with its path. */
  readonly text: string;
  readonly written?: Data;
}

export const showData = (data: Data): string =>
  typeof data === "string" ? JSON.stringify(data) : `hex("${Buffer.from(data).toString("hex")}")`;

/** V8 keeps the payload of a NaN in some places and not in others, so the bytes for one that has any are no one's choice. */
function withOneNaN(value: unknown, seen = new Set<unknown>()): unknown {
  if (Number.isNaN(value)) return Number.NaN;
  if ((!Array.isArray(value) && value?.constructor !== Object) || seen.has(value)) return value;
  seen.add(value);
  for (const key of Object.keys(value)) if (Number.isNaN(withOneNaN(value[key], seen))) value[key] = Number.NaN;
  return value;
}

/** One copy of a grammar, with whatever its library has memoised for it. */
export class Copy {
  readonly #values = new Map<Data, unknown>();
  /** Each result so far, with its spelling when it was returned. */
  readonly #results: [Data, string][] = [];

  constructor(
    readonly library: Library,
    readonly parser,
    readonly limits: object | undefined,
  ) {}

  #read(input: Data | undefined): unknown {
    if (input !== undefined && !this.#values.has(input))
      this.#values.set(input, withOneNaN(this.library.parse(this.parser, this.library.slice(input, this.limits))));
    return this.#values.get(input);
  }

  valueFor({ input, donor, damages, plain }: Job): unknown {
    if (plain !== undefined) return plain;
    const donors = damages.length > 0 ? partsOf(this.#read(donor)) : [];
    return damages.reduce((value, seed) => damage(new Random(seed), value, donors), this.#read(input));
  }

  run(job: Job, writes?: GeneratedWrites, value = this.valueFor(job)): Outcome {
    const { encode, rewrite, EncodeError } = this.library;
    const { original, options } = job;
    const write = () =>
      original === undefined ? encode(this.parser, value, options) : rewrite(this.parser, original, value, options);
    try {
      const result = writes && original === undefined ? writes.watch(value, write) : write();
      const text = showData(result);
      this.#results.push([result, text]);
      return { kind: "written", text, written: result };
    } catch (error) {
      if (!(error instanceof EncodeError)) return { kind: "thrown", text: String(error) };
      return { kind: "refused", text: `${error} (path ${show(error.path)})` };
    }
  }

  /** Whether the grammar cannot read what was written, under the job's own limits. */
  rejects({ written }: Outcome, { options }: Job): boolean {
    const { safeParse, slice } = this.library;
    return written !== undefined && !safeParse(this.parser, slice(written, options)).ok;
  }

  /** Whether the grammar reads what was written as the job's value. Rounding is for the writer's own laws to judge. */
  readsBack({ written }: Outcome, job: Job): boolean {
    const { safeParse, slice } = this.library;
    const result = written === undefined ? undefined : safeParse(this.parser, slice(written, job.options));
    return result?.ok === true && (job.options?.round === true || standsFor(this.valueFor(job), result.value));
  }

  /** A result that a later call has overwritten, as it was returned and as it is now. */
  overwritten(): [string, string] | undefined {
    return this.#results.map(([result, text]) => [text, showData(result)]).find(([then, now]) => then !== now);
  }
}

function randomOptions(random: Random): object | undefined {
  if (!random.oneIn(3)) return undefined;
  return random.pick([
    {},
    { round: true },
    { round: true },
    { maxBytes: random.pick([0, 2, 4, 8, 16, 32]) },
    { maxDepth: 1 + random.below(4) },
    { maxAmplification: random.below(24) / 1030 },
    { maxBacktrack: random.below(12) / 1030 },
  ]);
}

/** Writes each input's value as it is, and then `count` values that are mostly damaged, in a random order. */
export function randomJobs(random: Random, inputs: Data[], count: number, limits: object | undefined): Job[] {
  const job = (input: Data | undefined, changes: number, isRewrite: boolean): Job => {
    const options = randomOptions(random);
    return {
      input,
      donor: random.pick(inputs),
      damages: random.list(changes, changes, () => random.below(2 ** 30)),
      original: isRewrite ? (changes > 0 && !random.oneIn(4) ? input : random.pick(inputs)) : undefined,
      options: limits ? { ...limits, ...options } : options,
    };
  };
  const jobs = inputs.map((input) => job(input, 0, false));
  for (let left = inputs.length > 0 ? count : 2; left > 0; left--) {
    const isRewrite = random.oneIn(4);
    const changes = random.pick([isRewrite ? 0 : 1, 1, 1, 1, 2]);
    jobs.splice(random.below(jobs.length + 1), 0, job(random.pick(inputs), changes, isRewrite));
  }
  return jobs;
}

/** Writes up to 16 different values. */
export function plainJobs(random: Random, make: (random: Random) => unknown): Job[] {
  const values = new Map(random.list(16, 16, () => make(random)).map((value) => [show(value), value]));
  return [...values.values()].map((plain) => ({ plain, damages: [] }));
}
