// The integers to try for a value that no inverse gives. The first that fits is taken, so their order decides the
// bytes.

import { bisect, firstPassing } from "./bisect.js";
import { attempting, type Goal, passes } from "./goal.js";
import { solveLine } from "./line.js";

/** A function that looks up a table need not be monotone, so up to here the lowest input is found by trying each. */
const LONGEST_TABLE = 32;
const SWEPT = 65_536;

/**
 * The likeliest values first: every byte, then sums, products and quotients of the size, then powers of two and the escapes just below them.
 */
function* likely(size: number | undefined): Generator<number> {
  const near = Number.isInteger(size) ? size : undefined;
  for (let value = 0; value < 256; value++) yield value;
  for (let k = 0; near !== undefined && k <= 256; k++)
    yield* [near + k, Math.max(near - k, 0), near * k, Math.floor(near / (k + 1))];
  for (let bit = 8; bit < 53; bit++) yield* [2 ** bit, 2 ** bit - 1];
  for (let value = 1; value <= 128; value++) yield -value;
}

type Spell = (integer: number) => unknown;

function spellingFor(sample: unknown): Spell | undefined {
  if (typeof sample === "string") return /^-?\d+$/.test(sample) ? String : undefined;
  return typeof sample === "number" ? Number : typeof sample === "bigint" ? BigInt : undefined;
}

/** A goal's function, from integers to numbers. Where it gives no number, the result is NaN. */
const numericOf =
  ({ measure }: Goal, spell: Spell) =>
  (input: number): number => {
    const result = attempting(() => measure?.(spell(input)), undefined);
    return typeof result === "number" || typeof result === "bigint" ? Number(result) : Number.NaN;
  };

/** The one input that gives a size, of either sign, if the function is seen to be a straight line. */
function* onLine(goal: Goal, spell: Spell): Generator<number> {
  const input = goal.size === undefined ? undefined : solveLine(numericOf(goal, spell), goal.size);
  if (input === undefined) return;
  yield Math.round(input) + 0;
  if (spell === Number && !Number.isInteger(input)) yield input;
}

/** The negative input that bisecting finds for a size, as a difference may need. */
function* bisectedBelowZero(goal: Goal, spell: Spell): Generator<number> {
  const numeric = numericOf(goal, spell);
  const found = goal.size === undefined ? undefined : bisect((input) => numeric(0 - input), goal.size);
  if (found) yield 0 - found.least;
}

/** The input that bisecting finds for a size. Of several, it is the one that guessing would find first. */
function* bisected(goal: Goal, spell: Spell): Generator<number> {
  const { size, measure } = goal;
  if (size === undefined || !measure) return;
  const numeric = numericOf(goal, spell);
  const found = bisect(numeric, size);
  if (!found || found.least < LONGEST_TABLE) return;
  const { least, most } = found;
  if (numeric(0) === size) yield 0;
  if (least < most) for (const guess of likely(size)) if (guess >= least && guess <= most) return yield guess;
  yield least;
}

/** Each byte, and then the least that is large enough, with those just above it in case that cannot be written. */
function* leastMeeting(parts: readonly Goal[], spell: Spell): Generator<number> {
  const isEnough = (input: number): boolean => parts.every((part) => !part.isBound || passes(part, spell(input)));
  for (let value = 0; value < 256; value++) yield value;
  let high = 512;
  while (high < 2 ** 52 && !isEnough(high)) high *= 2;
  const least = firstPassing(255, high, isEnough);
  for (let more = 0; more < 256; more++) yield least + more;
  yield high;
}

function* integersFor(goal: Goal, spell: Spell, thorough: boolean): Generator<number> {
  const parts = goal.parts ?? [goal];
  if (parts.some(({ isBound }) => isBound)) return yield* leastMeeting(parts, spell);
  if (parts.length === 1) yield* onLine(parts[0], spell);
  if (parts.length === 1) yield* bisected(parts[0], spell);
  yield* likely(parts.find(({ size }) => size !== undefined)?.size);
  if (parts.length > 1) for (const part of parts) yield* bisected(part, spell);
  const hints = parts.flatMap((part) => part.hints ?? []);
  yield* hints;
  for (const part of parts) yield* bisectedBelowZero(part, spell);
  if (!thorough) return;
  for (let value = 256; value < SWEPT; value++) yield value;
  for (const hint of hints) yield* likely(hint);
}

/** The values of the same type as `sample` to try for a goal. Only a `thorough` search tries every 16-bit number. */
export function* guessesLike(sample: unknown, goal: Goal, thorough: boolean): Generator<unknown> {
  if (typeof sample === "boolean") yield* [false, true];
  const spell = spellingFor(sample);
  if (spell) for (const integer of integersFor(goal, spell, thorough)) yield spell(integer);
  if (spell === BigInt) yield 2n ** 64n - 1n;
}

/** Whether a goal's function is seen to be a sloping line, so that only one value can meet it. */
export function hasOneAnswer(sample: unknown, goal: Goal): boolean {
  const spell = spellingFor(sample);
  return spell !== undefined && !onLine(goal, spell).next().done;
}
