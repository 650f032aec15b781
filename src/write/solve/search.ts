// The search for a value that meets a goal and that a node can write.

import { dependsOnFieldsAlone, readsAlike } from "../../analysis/facts.js";
import { BYTES, FAIL } from "../../core/cursor.js";
import { describe } from "../../core/describe.js";
import type { Node } from "../../kinds/node.js";
import { rangeOf } from "../../kinds/support/integers.js";
import { seededDice } from "../choices.js";
import type { MakeUp } from "../planner.js";
import { readAhead, readBack, startOf } from "../read-back.js";
import { type Refusal, unsolved } from "../refusal.js";
import type { Part, Write, Writer } from "../writer.js";
import { attempting, exceptions, type Goal, passes, spellingsOf } from "./goal.js";
import { guessesLike, hasOneAnswer } from "./guesses.js";
import { adjustFields } from "./records.js";
import { canMeet, checksOn, integerIn, unionOfBits, wordLike } from "./words.js";

/** A guess costs about this much of what writing a node does. */
const GUESS_EFFORT = 1 / 8;
const MOST_FAILED_SEARCHES = 3;
/** One search, with all those inside it, ends after this many guesses. A sample counts as several. */
const MOST_GUESSES = 100_000;
const GUESSES_PER_SAMPLE = 100;
/** Guesses that meet the goal but cannot be written. */
const MOST_MISSES = 300;
const PROBES = [0, 1, 2, 255, 256, 4097, 65_535, 2 ** 31 - 1, 2 ** 32 - 1];
/** An exception costs as much as a thousand guesses, and a function that throws this often takes no integer. */
const MOST_THROWN = 1500;

/** A node that the solver looks for a value for, with the two ways to write it. */
export interface Solvable {
  readonly node: Node;
  readonly write: Write;
  readonly makeUp: MakeUp;
  /** For a `peek`, the node that it looks at. */
  readonly peeked?: Solvable;
  /** For a pointer: its target, and how to write the pointer to whatever a part writes. */
  readonly pointer?: { readonly target: Solvable; readonly write: (writer: Writer, target: Part) => boolean };
}

/** Whether a sample that a node has read on its own is sure to be read the same in its place. */
function isSureSample({ out, frame, choices }: Writer, node: Node, mark: number, isSimplest: boolean): boolean {
  // Follow sets take the discarded parts of a node to be the simplest, which those of a random sample are not.
  if (isSimplest && readsAlike(node)) return true;
  const isReadable = !choices.generation && out.unit === BYTES && dependsOnFieldsAlone(node);
  return isReadable && readAhead(node, out.since(mark), frame) === out.pos - mark && out.isPlain;
}

/** One search for a value that meets a goal and that a node can write. Without a node, any value can be written. */
class Search {
  found: unknown = FAIL;
  /** Why the first value that met the goal could not be written. That is the real reason of a failure. */
  unwritable: Refusal | undefined;
  /** The costs of nested searches multiply, so this one ends once a few inside it have failed. */
  #failedInside = 0;
  /** The last value that the node was seen to give. Guesses take its type, and without one the search stays short. */
  #sample: unknown;
  #knowsType: boolean;
  /** How many bits the node has, if it is an integer. */
  readonly #width: number;

  constructor(
    private readonly writer: Writer,
    private readonly solvable: Solvable | undefined,
    private readonly goal: Goal,
  ) {
    const integer = integerIn(solvable?.node);
    this.#knowsType = solvable === undefined;
    this.#width = integer ? rangeOf(integer).bits : Number.POSITIVE_INFINITY;
    this.#sample = goal.sample ?? 0;
  }

  /** Whether some use is not met, and gives the same for values all over the range, as if it did not read the field. */
  get isIgnored(): boolean {
    const spell = typeof this.#sample === "bigint" ? BigInt : typeof this.#sample === "number" ? Number : undefined;
    const isFlat = (part: Goal): boolean =>
      new Set(PROBES.map((probe) => attempting(() => part.measure?.(spell?.(probe)), FAIL))).size === 1 &&
      !passes(part, this.#sample);
    return spell !== undefined && (this.goal.parts ?? []).some(isFlat);
  }

  /** Whether a failure shows that there is no such value, so that naming one would not help. */
  get isConclusive(): boolean {
    const sample = this.#sample;
    const parts = this.goal.parts ?? [this.goal];
    const word = wordLike(sample, this.solvable?.node);
    const areBitFields = word !== undefined && parts.length > 1 && parts.every((part) => canMeet(word, part));
    return (
      areBitFields ||
      this.#width <= 8 ||
      typeof sample === "boolean" ||
      parts.some((part) => hasOneAnswer(sample, part))
    );
  }

  get isFutile(): boolean {
    return this.writer.hopeless || this.#failedInside >= MOST_FAILED_SEARCHES;
  }

  #affords(guesses: number): boolean {
    const { writer } = this;
    writer.search.guesses += guesses;
    return writer.choices.generation !== undefined || writer.search.guesses <= MOST_GUESSES;
  }

  /** Writes the first of some values that meets the goal and can be written. */
  tryValues(candidates: readonly unknown[]): boolean {
    const { writer, solvable, goal } = this;
    const done = writer.firstOf(candidates.length, (index) => {
      this.found = candidates[index];
      return passes(goal, this.found) && (!solvable || solvable.write(writer, this.found));
    });
    if (!done) this.unwritable ??= writer.refusal;
    return done;
  }

  /** Makes up input for the node and reads it, until its value meets the goal. */
  trySamples(tries: number, largest = Number.POSITIVE_INFINITY): boolean {
    const { writer, goal } = this;
    const { choices, unsure } = writer;
    const { dice, numberBound, generation } = choices;
    // A `peek` writes nothing, so its sample is one of what it looks at, which is then taken back.
    const peeked = generation ? undefined : this.solvable?.peeked;
    const solvable = peeked ?? this.solvable;
    if (!solvable) return false;
    const { node } = solvable;
    const { mark } = writer.out;
    const done = writer.firstOf(tries, (attempt) => {
      if (this.isFutile || !this.#affords(GUESSES_PER_SAMPLE)) return false;
      if (goal.small || attempt % 3 === 2)
        choices.numberBound = (choices.sated ? 0 : (generation?.maxLength ?? 0)) + 1 + attempt;
      if (!generation && tries > 1) choices.dice = seededDice(attempt);
      const start = startOf(writer);
      const written = solvable.makeUp(writer);
      Object.assign(choices, { dice, numberBound });
      if (!written && writer.refusal?.underivable) this.#failedInside++;
      const found = written ? readBack(writer, node, start) : FAIL;
      if (found === FAIL) return false;
      this.found = this.#sample = found;
      this.#knowsType = true;
      return !(typeof found === "number" && found > largest) && passes(goal, found);
    });
    writer.unsure = unsure || (done && (peeked !== undefined || !isSureSample(writer, node, mark, tries === 1)));
    if (peeked) writer.out.rewind(mark);
    return done;
  }

  /** Tries guesses, and then random values. Each pass of each attempt may ask again, so a futile sweep is not repeated. */
  tryOthers(): boolean {
    const { search } = this.writer;
    const { isBrief, ignored } = search;
    const node = this.solvable?.node;
    if (ignored?.has(node) && this.isIgnored) {
      // Such a failure proves nothing, so it must not be kept.
      exceptions.count++;
      const word = wordLike(this.#sample, node);
      const bits = unionOfBits(word, this.goal.parts ?? [], false);
      return bits !== FAIL && this.tryValues([bits]);
    }
    if (this.tryGuesses() || (!isBrief && this.trySamples(60))) return true;
    if (!isBrief && this.#width > 8 && ignored && this.isIgnored) ignored.add(node);
    return false;
  }

  /** Works from the last sample: field by field, bit by bit, or through the integers. */
  tryGuesses(): boolean {
    const { writer, goal } = this;
    const { parts, packed } = goal;
    const { isBrief } = writer.search;
    const word = wordLike(this.#sample, (this.solvable?.peeked ?? this.solvable)?.node);
    const combined = packed || (parts?.length ?? 1) === 1 ? unionOfBits(word, parts ?? [goal], !isBrief) : FAIL;
    if (combined !== FAIL && this.tryValues([combined])) return true;
    const checks = combined === FAIL ? [] : checksOn(this.solvable?.node);
    const checked = checks.length > 0 ? unionOfBits(word, [...(parts ?? [goal]), ...checks], !isBrief) : FAIL;
    if (checked !== FAIL && this.tryValues([checked])) return true;
    const adjusted = parts ? adjustFields(this.#sample, parts, (guesses) => this.#affords(guesses)) : FAIL;
    if (adjusted !== FAIL) return this.tryValues([adjusted]);
    const thrown = exceptions.count;
    let misses = 0;
    for (const candidate of guessesLike(this.#sample, goal, this.#knowsType && !isBrief && this.#width > 8)) {
      writer.choices.effort += GUESS_EFFORT;
      if (!this.#affords(1) || exceptions.count - thrown > MOST_THROWN) break;
      if (!passes(goal, candidate)) continue;
      if (this.tryValues([candidate])) return true;
      if (++misses > MOST_MISSES) break;
    }
    return false;
  }
}

/** A pointer cannot be read back before its region has ended, so the search is for its target. */
function writeSomeTarget(writer: Writer, { target, write }: NonNullable<Solvable["pointer"]>, goal: Goal): unknown {
  let found: unknown = FAIL;
  const run = (): boolean => {
    found = writeSome(writer, target, goal);
    return found !== FAIL;
  };
  return write(writer, { run }) ? found : FAIL;
}

/**
 * Writes a node with some value that meets a goal, and gives that value or `FAIL`. It tries what inverses gave, then
 * the node's simplest value, then guesses, then random values.
 */
export function writeSome(writer: Writer, solvable: Solvable | undefined, goal: Goal): unknown {
  if (solvable?.pointer) return writeSomeTarget(writer, solvable.pointer, goal);
  const { generation } = writer.choices;
  const { wanted } = goal;
  const search = new Search(writer, solvable, goal);
  if (writer.search.depth++ === 0) writer.search.guesses = 0;
  let done = wanted.length > 0 && (search.tryValues(wanted) || search.tryValues(wanted.flatMap(spellingsOf)));
  if (!done && (wanted.length === 0 || goal.packed || generation)) {
    // A size with several forms, as Bitcoin's has, would otherwise often be generated in one that holds only huge
    // numbers.
    const largest = generation && goal.small ? 2 * generation.maxLength + 12 : undefined;
    done = search.trySamples(generation ? 12 : 1, largest) || (!search.isFutile && search.tryOthers());
  }
  writer.search.depth--;
  if (done) return search.found;
  if (writer.hopeless) return FAIL;
  const isSize = (goal.parts ?? [goal]).some(({ size }) => size !== undefined);
  if (search.unwritable && (wanted.length > 0 || isSize)) writer.refusal = search.unwritable;
  else if (new Set(wanted).size > 1) {
    const claim = `it would have to be ${[...new Set(wanted)].slice(0, 4).map(describe).join(" and ")} at once`;
    writer.refusal = unsolved(claim, "make the parts that it describes agree", [], false);
  } else if (!search.isFutile && !writer.refusal?.irreversible) {
    const needed = (goal.parts ?? [goal])
      .flatMap((part) => part.wanted.slice(0, 1))
      .slice(0, 4)
      .map(describe);
    const remedy = search.isConclusive
      ? `there is none, so ${needed.length > 1 ? "make those parts agree" : "change the data"}`
      : remedyFor(goal);
    writer.refusal = unsolved("no value was found that fits", remedy, needed, true);
  }
  return FAIL;
}

/** Only a field of a struct has parts, and only such a field can be given a rule. */
const remedyFor = ({ parts }: Goal): string =>
  parts
    ? "state it with .written or .computed, make the field visible, or give its ref.map an inverse"
    : "give its map an inverse, or keep its value";

/** Writes any input for a node and gives the value that it reads, or `FAIL`. No guess stands in for that value. */
export function writeSample(writer: Writer, solvable: Solvable, small: boolean, retries = 60): unknown {
  const search = new Search(writer, solvable, { wanted: [], accepts: () => true, small });
  const { generation } = writer.choices;
  if (writer.search.depth++ === 0) writer.search.guesses = 0;
  const done =
    search.trySamples(generation ? 12 : 1, generation && small ? 2 * generation.maxLength + 12 : undefined) ||
    search.trySamples(retries);
  writer.search.depth--;
  return done ? search.found : FAIL;
}
