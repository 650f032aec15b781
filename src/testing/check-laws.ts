import fc from "fast-check";
import { dataOf } from "../core/source.js";
import type { AnyParser, SourceOf } from "../core/types.js";
import type { Node } from "../kinds/node.js";
import { nodeOf } from "../run/parser.js";
import { Coverage, type Unreached } from "./coverage.js";
import { EmptyLists } from "./empty-lists.js";
import { CannotGenerate } from "./generate.js";
import { type ArbitraryOptions, Inputs } from "./inputs.js";
import { type Law, type LawName, lawsFor } from "./laws.js";
import { errorOf, runTrials } from "./trials.js";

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
  /** Told what was covered, once no law has been broken. */
  onReport?: (report: LawReport) => void;
  /** Repeats the run that a failure names. Random by default. */
  seed?: number;
}

/**
 * What a call of `checkLaws` covered.
 *
 * @example
 * checkLaws(packet, { onReport: ({ unreached }: LawReport) => expect(unreached).toEqual([]) });
 */
export interface LawReport {
  /** For each law, the runs that tested it. It is 0 for a law that passed over every input. */
  runs: Record<LawName, number>;
  /** The branches that no valid input took, whether generated or an example. */
  unreached: Unreached[];
  /** The parts for which no input could be generated. */
  ungenerated: { path: (string | number)[]; reason: string }[];
  seed: number;
}

/** How many more inputs are generated in search of an item for a list that has been empty so far. */
const MOST_EXTRA_RUNS = 200;
const EXTRA_RUNS_AT_ONCE = 10;

type Check = (inputs: fc.Arbitrary<Input>, numRuns: number, seed: number) => void;

/** What generating could not do. */
interface Gaps {
  readonly parts: readonly CannotGenerate[];
  readonly items: ReadonlyMap<Node, CannotGenerate>;
}

function checkGenerated(
  parser: AnyParser,
  options: ArbitraryOptions,
  numRuns: number,
  seed: number,
  check: Check,
): Gaps {
  const lists = new EmptyLists(nodeOf(parser));
  const inputs = new Inputs(parser, options, lists);
  const { all, unavoidable } = inputs.obstacles;
  if (unavoidable || numRuns === 0) return { parts: all, items: new Map() };
  try {
    check(inputs, numRuns, seed);
    for (let extra = 0; extra < MOST_EXTRA_RUNS && lists.isUndecided; extra += EXTRA_RUNS_AT_ONCE)
      check(inputs, EXTRA_RUNS_AT_ONCE, seed + 1 + extra);
    return { parts: all, items: lists.failures };
  } catch (error) {
    if (!(error instanceof CannotGenerate)) throw error;
    return { parts: [...all, error], items: lists.failures };
  }
}

function copyOf(example: unknown): Input {
  const data = dataOf(example);
  if (data === undefined) throw new TypeError("examples are inputs: bytes or strings");
  return typeof data === "string" ? data : new Uint8Array(data);
}

/** The gap that fails a check. Examples stand in for what cannot be generated, unless their list is empty too. */
function untested(root: Node, examples: readonly Input[], { parts, items }: Gaps): Error | undefined {
  const withAdvice = (cause: CannotGenerate | undefined, advice: string): Error | undefined =>
    cause && new Error(`${cause.message}, or give checkLaws ${advice}`, { cause });
  if (examples.length === 0) return withAdvice([...parts, ...items.values()][0], "some examples");
  if (items.size === 0) return undefined;
  const coverage = new Coverage(root);
  for (const example of examples) coverage.add(example);
  const failures = coverage.missed().map(({ node }) => items.get(node));
  return withAdvice(failures.find(Boolean), "examples in which the list has an item");
}

/**
 * Checks a grammar on generated inputs and on `examples`: valid input parses; damaged input gives a value or a
 * `ParseError`; both engines agree; chunking changes nothing; what can be written or rewritten reads back. Throws
 * an error that shows the broken law, the shrunk input and the seed, or one that names the part which it could not test.
 *
 * @example
 * test("the packet grammar obeys the laws", () => checkLaws(packet));
 */
export function checkLaws<P extends AnyParser>(parser: P, options: LawOptions<Extract<SourceOf<P>, Input>> = {}): void {
  const { numRuns = 100, seed = Math.floor(Math.random() * 2 ** 31), onReport } = options;
  const examples = (options.examples ?? []).map(copyOf);
  if (!Number.isSafeInteger(numRuns) || numRuns < (examples.length > 0 ? 0 : 1))
    throw new RangeError(`numRuns must be a whole number above 0, or 0 with examples, not ${numRuns}`);
  const root = nodeOf(parser);
  const laws = lawsFor(parser, options.mustWrite === true);
  const runs = Object.fromEntries(laws.map(({ name }) => [name, 0])) as LawReport["runs"];
  const coverage = onReport && new Coverage(root);
  let latest: Input | undefined;
  const onTrial = (input: Input, held: Set<Law>): void => {
    for (const { name } of held) runs[name]++;
    if (input !== latest) coverage?.add(input);
    latest = input;
  };
  const check: Check = (inputs, count, ownSeed) => {
    const breach = runTrials(laws, inputs, { numRuns: count, seed: ownSeed }, onTrial);
    if (breach) throw errorOf(breach, seed);
  };

  for (const example of examples) check(fc.constant(example), Math.ceil(numRuns / examples.length) || 1, seed);
  const gaps = checkGenerated(parser, options, numRuns, seed, check);
  onReport?.({
    runs,
    unreached: (coverage as Coverage).missed().map(({ path, branch }) => ({ path, branch })),
    ungenerated: [...gaps.parts, ...gaps.items.values()].map(({ path, reason }) => ({ path: [...path], reason })),
    seed,
  });
  const error = untested(root, examples, gaps);
  if (error) throw error;
}
