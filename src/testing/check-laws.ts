import fc from "fast-check";
import { encodeUtf8 } from "../codecs/utf8.js";
import { hexOf, quote } from "../core/describe.js";
import { dataOf } from "../core/source.js";
import type { AnyParser, SourceOf } from "../core/types.js";
import { CallbackThrew, CannotGenerate } from "./generate.js";
import { type ArbitraryOptions, Inputs } from "./inputs.js";
import { type Law, lawsFor, type Trial } from "./laws.js";

type Input = Uint8Array | string;

/**
 * Options for `checkLaws`.
 *
 * @example
 * const options: LawOptions = { examples: [Uint8Array.of(1, 2)], numRuns: 500, seed: 1 };
 */
export interface LawOptions<I = Uint8Array> extends ArbitraryOptions {
  /** Valid inputs of your own. They are enough for a grammar that cannot be generated. */
  examples?: readonly I[];
  /** How many inputs to generate, and how many damaged copies of the examples to try. 100 by default. */
  numRuns?: number;
  /** Every value must be written. Otherwise one that needs a part that cannot be reversed is passed over. */
  mustWrite?: boolean;
  /** Repeats the run that a failure names. Random by default. */
  seed?: number;
}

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

interface Breach {
  readonly law: Law;
  readonly input: Input;
  readonly cause: unknown;
}

function breachOf(laws: readonly Law[], trial: Trial): Breach | undefined {
  for (const law of laws) {
    for (const input of law.on.map((which) => trial[which])) {
      try {
        law.check(input, trial.cuts);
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

function report({ law, input, cause }: Breach, seed: number): Error {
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

function checkOn(laws: readonly Law[], inputs: fc.Arbitrary<Input>, numRuns: number, seed: number): void {
  const trials = fc
    .tuple(inputs, damages, fc.array(fc.nat(2 ** 24), { maxLength: 4 }))
    .map(([valid, changes, cuts]): Trial => ({ valid, damaged: changes.reduce(damage, valid), cuts }));
  let broken: Law | undefined;
  const { counterexample, errorInstance } = fc.check(
    fc.property(trials, (trial) => {
      // Shrinking stays with the law that broke first.
      const breach = breachOf(broken ? [broken] : laws, trial);
      broken ??= breach?.law;
      if (breach) throw breach;
    }),
    { numRuns, seed },
  );
  if (counterexample) throw report(trimmed(errorInstance as Breach, counterexample[0]), seed);
}

/**
 * Checks a grammar on generated inputs and on `examples`: valid input parses; damaged input gives a value or a
 * `ParseError`; both engines agree; chunking changes nothing; what can be written reads back. Throws an error that
 * shows the broken law, the shrunk input and the seed.
 *
 * @example
 * test("the packet grammar obeys the laws", () => checkLaws(packet));
 */
export function checkLaws<P extends AnyParser>(parser: P, options: LawOptions<Extract<SourceOf<P>, Input>> = {}): void {
  const { numRuns = 100, seed = Math.floor(Math.random() * 2 ** 31) } = options;
  const laws = lawsFor(parser, options.mustWrite === true);
  const examples = (options.examples ?? []).map((example) => {
    const data = dataOf(example);
    if (data === undefined) throw new TypeError("examples are inputs: bytes or strings");
    return typeof data === "string" ? data : new Uint8Array(data);
  });
  for (const example of examples) checkOn(laws, fc.constant(example), Math.ceil(numRuns / examples.length), seed);
  try {
    checkOn(laws, new Inputs(parser, options), numRuns, seed);
  } catch (error) {
    if (error instanceof CallbackThrew) throw report({ law: laws[0], input: error.soFar, cause: error }, seed);
    if (!(error instanceof CannotGenerate)) throw error;
    if (examples.length === 0) throw new Error(`${error.message}, or give checkLaws some examples`, { cause: error });
  }
}
