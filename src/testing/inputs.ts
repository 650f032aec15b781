import fc from "fast-check";
import { needsString } from "../analysis/facts.js";
import { encodeUtf8 } from "../codecs/utf8.js";
import { FAIL } from "../core/cursor.js";
import type { AnyParser } from "../core/types.js";
import type { Node } from "../kinds/node.js";
import { safeParse } from "../run/calls.js";
import { nodeOf } from "../run/parser.js";
import type { Dice } from "../write/choices.js";
import { textOf } from "../write/read-back.js";
import type { EmptyLists } from "./empty-lists.js";
import { CallbackThrew, CannotGenerate, generate, type Spent } from "./generate.js";
import { type Obstacles, obstaclesIn } from "./obstacles.js";
import { recoveryTest } from "./recoveries.js";

/**
 * Options for generating inputs.
 *
 * @example
 * const options: ArbitraryOptions = { maxLength: 3, parts: [[uuid, fc.constant(new Uint8Array(16))]] };
 */
export interface ArbitraryOptions {
  /** The usual greatest length of a list or a string. 8 by default. */
  maxLength?: number;
  /** How often a recursive parser nests in itself before it is steered to an end. 3 by default. */
  maxRecursion?: number;
  /** Parsers inside the grammar, each with an arbitrary of the input (bytes or text) to use for it. */
  parts?: readonly (readonly [parser: AnyParser, input: fc.Arbitrary<Uint8Array | string>])[];
}

type Input = Uint8Array | string;

/** The rolls of the dice that made an input. Shrinking changes these, so every smaller input is laid out afresh. */
type Tape = readonly number[];

interface Origin {
  readonly tape: Tape;
  readonly maxLength: number;
  /** The work that has gone into shrinking to this input. */
  readonly rollsReplayed: number;
}

/** Shrinking stops after about a second's work. */
const MOST_ROLLS_REPLAYED = 3_000_000;
const MOST_TRIES = 300;
/** Some grammars recover on every input, in a branch that they then give up. */
const TRIES_WITHOUT_RECOVERY = 100;
/** Tries that each search long and in vain stop sooner. */
const MOST_EFFORT = 500_000;

/** Changes to large stretches come first, so that a long tape shrinks in a few steps. */
function* simplerTapes(tape: Tape): Generator<Tape> {
  const without = (at: number, size: number): number[] => [...tape.slice(0, at), ...tape.slice(at + size)];
  const holdsRolls = (at: number, size: number): boolean => tape.slice(Math.max(0, at), at + size).some(Boolean);
  function* removals(size: number, stride: number): Generator<Tape> {
    for (let at = 0; at + size <= tape.length; at += stride) {
      // Amid zeros, one place serves as well as the next.
      if (!holdsRolls(at - size, 3 * size)) continue;
      yield without(at, size);
      // Dropping an item's rolls only helps together with lowering the count before them.
      if (size <= 8 && tape[at - 1] > 0)
        yield without(at, size).map((roll, index) => (index === at - 1 ? roll - 1 : roll));
    }
  }
  for (let size = tape.length; size > 4; size >>= 1) {
    for (let at = 0; at < tape.length; at += size) if (holdsRolls(at, size)) yield [...tape].fill(0, at, at + size);
    yield* removals(size, size);
  }
  for (let size = 4; size > 0; size--) yield* removals(size, 1);
  for (const [at, roll] of tape.entries()) {
    for (let gap = roll; gap > 0; gap >>= 1) yield [...tape].fill(roll - gap, at, at + 1);
  }
}

function isSimpler(tape: Tape, than: Tape): boolean {
  const differsAt = tape.findIndex((roll, index) => roll !== than[index]);
  return tape.length === than.length ? differsAt >= 0 && tape[differsAt] < than[differsAt] : tape.length < than.length;
}

/** Inputs that a parser reads whole. One on which a callback crashes counts, so that a test can find it. */
export class Inputs extends fc.Arbitrary<Input> {
  readonly #root: Node;
  readonly #parts: Map<Node, fc.Arbitrary<Input>>;
  readonly obstacles: Obstacles;
  readonly #recoversOn: (input: Input) => boolean;

  constructor(
    private readonly parser: AnyParser,
    private readonly options: ArbitraryOptions,
    private readonly lists?: EmptyLists,
  ) {
    super();
    this.#root = nodeOf(parser);
    this.#parts = new Map(options.parts?.map(([part, input]) => [nodeOf(part), input]));
    this.obstacles = obstaclesIn(this.#root, (node) => this.#parts.has(node));
    this.#recoversOn = recoveryTest(this.#root);
  }

  #make(
    source: Dice,
    maxLength: number,
    spent: Spent = { effort: 0 },
    mayRecover = false,
  ): fc.Value<Input> | CannotGenerate {
    const tape: number[] = [];
    const dice: Dice = (bound) => {
      if (bound <= 1) return 0;
      tape.push(source(bound));
      return tape[tape.length - 1];
    };
    const supply = (node: Node, roll: Dice): Uint8Array | undefined => {
      const part = this.#parts.get(node);
      const [input] = part ? fc.sample(part, { seed: roll(2 ** 30), numRuns: 1 }) : [];
      return typeof input === "string" ? encodeUtf8(input) : input;
    };
    const bytes = generate(
      this.#root,
      dice,
      {
        maxLength,
        maxRecursion: this.options.maxRecursion ?? 3,
        covers: dice(2) === 1,
        supply,
        watch: this.lists?.watch.bind(this.lists),
      },
      spent,
    );
    if (bytes instanceof CannotGenerate) return bytes;
    const input = needsString(this.#root) ? textOf(bytes) : bytes;
    if (input === FAIL) return new CannotGenerate("what was made is not text", []);
    try {
      const result = safeParse(this.parser, input as never);
      if (!result.ok)
        return new CannotGenerate(`what was made does not parse (${result.error.message})`, result.error.path);
      if (!mayRecover && this.#recoversOn(input))
        return new CannotGenerate("what was made has an error to recover from", []);
    } catch {
      // Whoever parses this input next meets the same exception, with the input at hand.
    }
    return new fc.Value(input, { tape, maxLength, rollsReplayed: 0 } satisfies Origin);
  }

  generate(random: fc.Random): fc.Value<Input> {
    const { maxLength = 8 } = this.options;
    const spent = { effort: 0 };
    for (let tries = 1; ; tries++) {
      // The smaller an input, the likelier that all its parts are valid together.
      const made = this.#make(
        (bound) => random.nextInt(0, bound - 1),
        tries % 4 === 0 ? Math.min(maxLength, 1 + (tries % 3)) : maxLength,
        spent,
        tries > TRIES_WITHOUT_RECOVERY,
      );
      this.lists?.settle(made instanceof fc.Value);
      if (made instanceof fc.Value) return made;
      if (tries === MOST_TRIES || spent.effort > MOST_EFFORT) throw made;
    }
  }

  canShrinkWithoutContext(_value: unknown): _value is Input {
    return false;
  }

  shrink(_value: Input, context: unknown): fc.Stream<fc.Value<Input>> {
    return new fc.Stream(context ? this.#simpler(context as Origin) : [].values());
  }

  *#simpler({ tape, maxLength, rollsReplayed }: Origin): Generator<fc.Value<Input>> {
    let replayed = rollsReplayed;
    for (const rolls of simplerTapes(tape)) {
      replayed += tape.length + 20;
      if (replayed > MOST_ROLLS_REPLAYED) return;
      let next = 0;
      try {
        const made = this.#make((bound) => Math.min(rolls[next++] ?? 0, bound - 1), maxLength);
        if (made instanceof CannotGenerate) continue;
        const { tape: used } = made.context as Origin;
        // A removal that leaves as many rolls in use has only shifted them, which can go on for thousands of steps.
        const isProgress = rolls.length < tape.length ? used.length < tape.length : isSimpler(used, tape);
        if (isProgress) yield new fc.Value(made.value, { tape: used, maxLength, rollsReplayed: replayed });
      } catch (error) {
        // That is another failure than the one being shrunk.
        if (!(error instanceof CallbackThrew)) throw error;
      }
    }
  }
}
