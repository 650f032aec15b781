// Puts inputs and damaged copies of them to the laws, and shrinks one that breaks a law.
import fc from "fast-check";
import { encodeUtf8 } from "../codecs/utf8.js";
import { hexOf, quote } from "../core/describe.js";
import { CallbackThrew } from "./generate.js";
import { type Law, PASSED_OVER, type Trial } from "./laws.js";

type Input = Uint8Array | string;

interface Damage {
  readonly how: "cut" | "replace" | "remove" | "insert";
  readonly at: number;
  readonly byte: number;
}

const damages = fc.array(
  fc.record<Damage>({
    how: fc.constantFrom("cut", "replace", "replace", "remove", "insert"),
    at: fc.noBias(fc.nat(2 ** 24)),
    byte: fc.oneof(fc.constantFrom(0, 0x7f, 0x80, 0xff), fc.noBias(fc.nat(255))),
  }),
  { minLength: 1, maxLength: 3 },
);

function damage(input: Input, { how, at, byte }: Damage): Input {
  const place = at % (input.length + (how === "insert" || input.length === 0 ? 1 : 0));
  if (how === "cut") return input.slice(0, place);
  const added = how === "remove" ? [] : [byte];
  const tail = input.slice(how === "insert" ? place : place + 1);
  if (typeof input === "string") return input.slice(0, place) + String.fromCharCode(...added) + tail;
  const result = new Uint8Array(place + added.length + tail.length);
  result.set(input.subarray(0, place));
  result.set(added, place);
  result.set(tail as Uint8Array, place + added.length);
  return result;
}

export interface Breach {
  readonly law: Law;
  readonly input: Input;
  readonly cause: unknown;
}

/** The first law that a trial breaks. Those that it tests and that hold are added to `held`. */
function breachOf(laws: readonly Law[], trial: Trial, held?: Set<Law>): Breach | undefined {
  for (const law of laws) {
    for (const input of law.on.map((which) => trial[which])) {
      try {
        if (law.check(input, trial.cuts) !== PASSED_OVER) held?.add(law);
      } catch (cause) {
        return { law, input, cause };
      }
    }
  }
  return undefined;
}

/** A damaged input need not stay valid, so it shrinks further by dropping whatever the breach can do without. */
function trimmed(breach: Breach, trial: Trial): Breach {
  if (breach.input === trial.valid) return breach;
  const law = { ...breach.law, on: ["damaged"] as const };
  let best = breach;
  let budget = 2000;
  for (let size = best.input.length; size > 0; size >>= 1) {
    for (let at = 0; at < best.input.length && budget-- > 0; ) {
      const { input } = best;
      const damaged =
        typeof input === "string"
          ? input.slice(0, at) + input.slice(at + size)
          : input.filter((_, index) => index < at || index >= at + size);
      const smaller = breachOf([law], { ...trial, damaged });
      if (smaller) best = smaller;
      else at += size;
    }
  }
  return best;
}

export function errorOf({ law, input, cause }: Breach, seed: number): Error {
  const bytes = typeof input === "string" ? encodeUtf8(input) : input;
  const shown =
    bytes.length === 0
      ? "(empty)"
      : hexOf(bytes.subarray(0, 1024)) + (bytes.length > 1024 ? ` ... (${bytes.length} bytes)` : "");
  const text = typeof input === "string" ? [`text: ${quote(input.slice(0, 1024))}`] : [];
  return new Error([`law broken: ${law.name}`, `input: ${shown}`, ...text, `seed: ${seed}`, String(cause)].join("\n"), {
    cause,
  });
}

/** Gives the breach of a law, if there is one. `onTrial` gets each valid input that passed, with the laws that it tested. */
export function runTrials(
  laws: readonly Law[],
  inputs: fc.Arbitrary<Input>,
  { numRuns, seed }: { numRuns: number; seed: number },
  onTrial: (input: Input, held: Set<Law>) => void,
): Breach | undefined {
  const trials = fc
    .tuple(inputs, damages, fc.array(fc.nat(2 ** 24), { maxLength: 4 }))
    .map(([valid, changes, cuts]): Trial => ({ valid, damaged: changes.reduce(damage, valid), cuts }));
  let last: { breach: Breach; trial: Trial } | undefined;
  const property = fc.property(trials, (trial) => {
    const held = new Set<Law>();
    // Shrinking stays with the law that broke first.
    const breach = breachOf(last ? [last.breach.law] : laws, trial, held);
    if (breach) last = { breach, trial };
    else if (!last) onTrial(trial.valid, held);
    return !breach;
  });
  let result: fc.RunDetails<[Trial]>;
  try {
    // Global examples are meant for properties with other arguments.
    result = fc.check(property, { numRuns, seed, examples: [] });
  } catch (error) {
    if (error instanceof CallbackThrew) return { law: laws[0], input: error.soFar, cause: error };
    throw error;
  }
  if (last) return trimmed(last.breach, last.trial);
  if (result.counterexample) throw result.errorInstance;
  if (!result.failed && result.numRuns > 0) return undefined;
  throw new Error(
    `the laws were not checked: fast-check stopped after ${result.numRuns} of ${numRuns} runs. Look for a time limit in fc.configureGlobal`,
  );
}
