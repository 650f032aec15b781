import { FAIL } from "../core/cursor.js";
import { describe } from "../core/describe.js";
import type { Node } from "../core/nodes.js";
import { seededDice } from "./samples.js";
import { ANY, type Writer } from "./writer.js";

/** What a derived value must be. */
export interface Goal {
  readonly accepts: (value: unknown) => boolean;
  /** Values known to be right, up to their type: 1 may stand for 1n, true or "1". */
  readonly wanted: readonly unknown[];
  /** A size that the value is probably close to, or a multiple or a fraction of. */
  readonly near?: number;
  /** The value will be a size, so random numbers should be small. */
  readonly small?: boolean;
}

function spellingsOf(key: unknown): unknown[] {
  if (key === "true" || key === "false") return [key, key === "true"];
  if (typeof key === "string" && /^-?\d+$/.test(key)) return [key, BigInt(key)];
  if (!Number.isInteger(key)) return [key];
  return [key, BigInt(key as number), ...(key === 0 || key === 1 ? [key === 1] : []), String(key)];
}

/** The integers to try where no inverse tells which is right: flags, then what arithmetic on `near` gives. */
function* guesses(near: number | undefined, thorough: boolean): Generator<number> {
  for (let value = 0; value < 256; value++) yield value;
  for (let k = 0; near !== undefined && k <= 256; k++)
    yield* [near + k, near - k, near * k, Math.floor(near / (k + 1))];
  for (let bit = 8; bit < 53; bit++) yield* [2 ** bit, 2 ** bit - 1];
  for (let value = 1; value <= 128; value++) yield -value;
  for (let value = 256; thorough && value < 65536; value++) yield value;
}

/** Runs a callback on a value of perhaps the wrong type, which is no reason to fail. */
function passes({ accepts }: Goal, candidate: unknown): boolean {
  try {
    return accepts(candidate);
  } catch {
    return false;
  }
}

/** Writes a node with some value that meets a goal, and returns that value or `FAIL`. */
export function writeSome(writer: Writer, node: Node | undefined, goal: Goal): unknown {
  const { dice, numberBound, generation } = writer;
  let found: unknown = FAIL;
  const writeOne = (candidates: readonly unknown[]): boolean =>
    writer.firstOf(candidates.length, (index) => {
      found = candidates[index];
      return passes(goal, found) && (!node || writer.write(writer, node, found));
    });
  let sampleType = "number";
  const sample = (tries: number): boolean =>
    node !== undefined &&
    writer.firstOf(tries, (attempt) => {
      if (goal.small || attempt % 3 === 2)
        writer.numberBound = writer.sated ? 1 + attempt : (generation?.maxLength ?? 0) + 1 + attempt;
      if (!generation && tries > 1) writer.dice = seededDice(attempt);
      const mark = writer.out.mark();
      const written = writer.write(writer, node, ANY);
      Object.assign(writer, { dice, numberBound });
      found = written ? writer.readBack(node, mark) : FAIL;
      if (found !== FAIL) sampleType = typeof found;
      return written && found !== FAIL && passes(goal, found);
    });
  const guess = (): boolean => {
    const spell = { number: Number, bigint: BigInt, boolean: Boolean, string: String }[sampleType];
    let misses = 0;
    for (const integer of spell ? guesses(goal.near, sampleType !== "boolean") : []) {
      const candidate = spell?.(integer);
      if (passes(goal, candidate) && (writeOne([candidate]) || ++misses > 300)) return misses <= 300;
    }
    return false;
  };

  writer.deriving++;
  let done = goal.wanted.length > 0 && (writeOne(goal.wanted) || writeOne(goal.wanted.flatMap(spellingsOf)));
  // A value that is known to be right but cannot be written is the real reason.
  const direct = writer.refusal;
  const mayExist = goal.wanted.length === 0 || generation !== undefined;
  if (!done && mayExist) done = sample(generation ? 12 : 1) || guess() || sample(60);
  writer.deriving--;
  if (done) return found;
  if (goal.wanted.length > 0 && direct) writer.refusal = direct;
  else if (goal.wanted.length > 1)
    writer.refuse(() => `it would have to be ${goal.wanted.map(describe).join(" and ")} at once`);
  else if (!writer.hopeless && !writer.refusal?.irreversible) {
    const reason = (): string =>
      "no value was found that fits; make the field visible, give its ref.map an inverse, or use writable";
    writer.refusal = { reason, path: [], underivable: true };
  }
  return FAIL;
}
