// Runs the same jobs on the release and on today's writer, in every state that today's writer can be in.

import type { Data } from "../../support/cases.js";
import { GeneratedWrites } from "../../support/generated-writers.js";
import type { Random } from "../../support/random.js";
import { show } from "../../support/vocabulary.js";
import type { Library } from "../libraries.js";
import { nameOf } from "./changes.js";
import { overwrite } from "./damage.js";
import { inputsOf, samplesOf } from "./inputs.js";
import { Copy, type Job, type Outcome, plainJobs, randomJobs, showData } from "./jobs.js";
import type { Subject } from "./subjects.js";

type Policy = "never" | "always" | "hot";

/** `differsIn` is the class of the difference. The fuzzer counts and reports each class on its own. */
export class Difference extends Error {
  constructor(
    readonly differsIn: "bytes" | "what is refused" | "the error" | "samples",
    lines: string[],
  ) {
    super([`a difference in ${differsIn}`, ...lines].join("\n"));
  }
}

/** What the release made of the jobs so far, and how today's writer ran those for which it was told to compile. */
export const tally = {
  grammars: 0,
  written: 0,
  refused: 0,
  thrown: 0,
  allowed: new Map<string, number>(),
  writes: new GeneratedWrites(),
};

const ENGINES = { never: "as closures", always: "as generated source", hot: "compiled when hot" };

/** Enough calls of `encode` for the policy "hot" to compile. */
const CALLS_TO_GET_HOT = 160;

/** A damaged offset or count can ask for a gigabyte, which the default of `maxBytes` allows. */
const MOST_BYTES = 2 ** 16;

function under<T>(library: Library, compile: Policy, run: () => T): T {
  library.configure({ compile });
  try {
    return run();
  } finally {
    library.configure({ compile: "hot" });
  }
}

const showSamples = ({ inputs, error }: ReturnType<typeof samplesOf>): string =>
  [...inputs.map(showData), ...(error ? [error] : [])].join(", ");

const classOf = (was: Outcome, is: Outcome): Difference["differsIn"] =>
  was.kind !== is.kind ? "what is refused" : is.kind === "written" ? "bytes" : "the error";

export class Comparison {
  readonly #differences: Difference[] = [];

  constructor(
    readonly release: Library,
    readonly today: Library,
    readonly subject: Subject,
    readonly random: Random,
  ) {}

  #copy(library: Library): Copy {
    return new Copy(library, this.subject.build(library), this.subject.limits);
  }

  #samples(): Data[] {
    const seed = this.random.below(2 ** 30);
    const released = under(this.release, "never", () => samplesOf(this.release, this.subject, seed));
    if (this.random.oneIn(released.error ? 6 : 2)) {
      const policy = this.random.oneIn(4) ? "always" : "never";
      const [was, is] = [released, under(this.today, policy, () => samplesOf(this.today, this.subject, seed))].map(
        showSamples,
      );
      if (was !== is) this.#differences.push(new Difference("samples", [`release: ${was}`, `today:   ${is}`]));
    }
    return released.inputs;
  }

  /** The release's closures define the outcome of each job. */
  #expectations(): Map<Job, Outcome> {
    const { random, release, subject } = this;
    const samples = subject.samples > 0 ? this.#samples() : [];
    return under(release, "never", () => {
      const copy = this.#copy(release);
      const jobs = subject.value
        ? plainJobs(random, subject.value)
        : randomJobs(
            random,
            inputsOf(random, release, copy.parser, subject, samples),
            subject.seeds ? 8 : 24,
            subject.limits,
          );
      const expected = new Map<Job, Outcome>();
      for (const job of jobs) {
        const bounded = { ...job, options: { maxBytes: MOST_BYTES, ...job.options } };
        const outcome = copy.run(bounded);
        expected.set(outcome.text.includes("maxBytes") ? bounded : job, outcome);
        tally[outcome.kind]++;
      }
      return expected;
    });
  }

  /** The release does not always agree with itself, so whatever it gives cold or after like calls is accepted. */
  #isAlsoReleased(history: Job[], outcome: Outcome): boolean {
    const job = history.at(-1);
    // Where in a discarded part `maxBytes` is met depends on whether a call with more room has kept its bytes.
    const roomier = { ...job, options: { ...job.options, maxBytes: MOST_BYTES } };
    return [[job], history, [roomier, job]].some((jobs) =>
      (["never", "always"] as const).some((policy) =>
        under(this.release, policy, () => {
          const copy = this.#copy(this.release);
          return jobs.map((one) => copy.run(one)).at(-1).text === outcome.text;
        }),
      ),
    );
  }

  /** Whether a difference is of a class that is allowed. The release's own parser judges the bytes. */
  #isAllowed(job: Job, was: Outcome, is: Outcome): boolean {
    const name = under(this.release, "never", () => {
      const copy = this.#copy(this.release);
      const old =
        job.original === undefined ? undefined : { value: copy.valueFor({ input: job.original, damages: [] }) };
      const [wasReadable, readsBack] = [!copy.rejects(was, job), copy.readsBack(is, job)];
      return nameOf({ was, is, grammar: this.subject.title, value: copy.valueFor(job), old, wasReadable, readsBack });
    });
    if (name) tally.allowed.set(name, (tally.allowed.get(name) ?? 0) + 1);
    return name !== undefined;
  }

  /** Runs jobs in order on one new copy of the grammar. */
  #check(policy: Policy, jobs: Job[], expected: Map<Job, Outcome>, inPlace = false): void {
    const copy = this.#copy(this.today);
    let value: unknown;
    for (const [index, job] of jobs.entries()) {
      const was = expected.get(job);
      const is = under(this.today, policy, () => {
        value = inPlace ? overwrite(value, copy.valueFor(job)) : copy.valueFor(job);
        return copy.run(job, policy === "always" ? tally.writes : undefined, value);
      });
      if (is.text === was.text || this.#isAllowed(job, was, is)) continue;
      if (this.#isAlsoReleased(jobs.slice(0, index + 1), is)) continue;
      const call = job.original === undefined ? "encode(grammar" : `rewrite(grammar, ${showData(job.original)}`;
      const lines = [
        `call:    ${call}, ${show(copy.valueFor(job))}${job.options ? `, ${show(job.options)}` : ""})`,
        `state:   ${ENGINES[policy]}, ${index === 0 ? "cold" : `after ${index} calls`}${inPlace ? ", each with the same objects changed in place" : ""}`,
        `release: ${was.text}`,
        `today:   ${is.text}`,
      ];
      this.#differences.push(new Difference(classOf(was, is), lines));
      if (was.kind !== "refused" || is.kind !== "refused") return;
    }
    const [then, now] = copy.overwritten() ?? [];
    if (then) this.#differences.push(new Difference("bytes", [`a later call changed the result ${then} to ${now}`]));
  }

  /** The gravest difference, so that a reworded error hides no wrong byte. */
  run(): Difference | undefined {
    const { random } = this;
    const expected = this.#expectations();
    const jobs = [...expected.keys()];
    tally.grammars++;
    // Junctions are worth more in number than in depth.
    if (this.subject.value) this.#check(random.pick(["never", "always"] as const), jobs, expected);
    else this.#checkEveryState(jobs, expected);
    const find = (name: string) => this.#differences.find(({ differsIn }) => differsIn === name);
    return find("bytes") ?? find("what is refused") ?? find("the error") ?? find("samples");
  }

  #checkEveryState(jobs: Job[], expected: Map<Job, Outcome>): void {
    const { random } = this;
    for (const policy of ["never", "always"] as const) {
      this.#check(policy, [random.pick(jobs)], expected);
      this.#check(policy, [...jobs, ...jobs.filter(() => random.oneIn(3)).reverse()], expected, random.oneIn(3));
    }
    const written = jobs.filter((job) => job.original === undefined && expected.get(job).kind === "written");
    if (written.length > 0 && random.oneIn(8)) {
      const warmUp = random.list(CALLS_TO_GET_HOT, CALLS_TO_GET_HOT, () => random.pick(written));
      this.#check("hot", [...warmUp, ...jobs], expected);
    }
  }
}
