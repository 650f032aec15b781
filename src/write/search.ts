import { FAIL } from "../core/cursor.js";
import { describe } from "../core/describe.js";
import type { Node } from "../kinds/node.js";
import { adjustFields, combineBits, type Goal, guessesLike, passes, spellingsOf } from "./guesses.js";
import { readBack } from "./read-back.js";
import { seededDice } from "./samples.js";
import { ANY, type Writer } from "./writer.js";

/** A guess costs about this much of what writing a node does. */
const GUESS_EFFORT = 1 / 8;
const MOST_FAILED_SEARCHES = 3;
/** One search, with all those inside it, ends after this many guesses. A sample or a changed field counts as several. */
const MOST_GUESSES = 100_000;
const GUESSES_PER_SAMPLE = 100;
const GUESSES_PER_FIELD = 5;

/** Writes a node with some value that meets a goal, and returns that value or `FAIL`. */
export function writeSome(writer: Writer, node: Node | undefined, goal: Goal): unknown {
  const { dice, numberBound, generation } = writer;
  let found: unknown = FAIL;
  const writeOne = (candidates: readonly unknown[]): boolean =>
    writer.firstOf(candidates.length, (index) => {
      found = candidates[index];
      return passes(goal, found) && (!node || writer.write(writer, node, found));
    });
  let lastSample: unknown = 0;
  // Without a sample the type is a guess too, which is not worth a long search.
  let knowsType = node === undefined;
  // Searches inside searches would multiply, so one that keeps failing inside ends this one too.
  let failedSearches = 0;
  const isFutile = (): boolean => writer.hopeless || failedSearches >= MOST_FAILED_SEARCHES;
  const affords = (guesses: number): boolean => {
    writer.guesses += guesses;
    return generation !== undefined || writer.guesses <= MOST_GUESSES;
  };
  const sample = (tries: number, largest = Number.POSITIVE_INFINITY): boolean =>
    node !== undefined &&
    writer.firstOf(tries, (attempt) => {
      if (isFutile() || !affords(GUESSES_PER_SAMPLE)) return false;
      if (goal.small || attempt % 3 === 2)
        writer.numberBound = writer.sated ? 1 + attempt : (generation?.maxLength ?? 0) + 1 + attempt;
      if (!generation && tries > 1) writer.dice = seededDice(attempt);
      const mark = writer.out.mark();
      const written = writer.write(writer, node, ANY);
      Object.assign(writer, { dice, numberBound });
      if (!written && writer.refusal?.underivable) failedSearches++;
      found = written ? readBack(writer, node, mark) : FAIL;
      if (found === FAIL) return false;
      lastSample = found;
      knowsType = true;
      return !(typeof found === "number" && found > largest) && passes(goal, found);
    });
  const guess = (): boolean => {
    const adjusted = goal.parts ? adjustFields(lastSample, goal.parts, () => affords(GUESSES_PER_FIELD)) : FAIL;
    if (adjusted !== FAIL) return writeOne([adjusted]);
    const combined = goal.parts && goal.packed ? combineBits(lastSample, goal.parts) : FAIL;
    if (combined !== FAIL && writeOne([combined])) return true;
    let misses = 0;
    for (const candidate of guessesLike(lastSample, goal.near, knowsType)) {
      writer.effort += GUESS_EFFORT;
      if (!affords(1)) break;
      if (passes(goal, candidate) && (writeOne([candidate]) || ++misses > 300)) return misses <= 300;
    }
    return false;
  };

  if (writer.deriving++ === 0) writer.guesses = 0;
  let done = goal.wanted.length > 0 && (writeOne(goal.wanted) || writeOne(goal.wanted.flatMap(spellingsOf)));
  // A value that is known to be right but cannot be written is the real reason.
  const direct = writer.refusal;
  const mayExist = goal.wanted.length === 0 || goal.packed || generation !== undefined;
  if (!done && mayExist) {
    // A size with several forms has some that hold large numbers only.
    const largest = generation && goal.small ? 2 * generation.maxLength + 12 : undefined;
    done = sample(generation ? 12 : 1, largest) || (!isFutile() && (guess() || sample(60)));
  }
  writer.deriving--;
  if (done) return found;
  if (goal.wanted.length > 0 && direct) writer.refusal = direct;
  else if (goal.wanted.length > 1)
    writer.refuse(() => `it would have to be ${goal.wanted.map(describe).join(" and ")} at once`);
  else if (!isFutile() && !writer.refusal?.irreversible) {
    const reason = (): string =>
      "no value was found that fits; make the field visible, give its ref.map an inverse, or use writable";
    writer.refusal = { reason, path: [], underivable: true };
  }
  return FAIL;
}
