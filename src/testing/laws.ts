import { factsOf, needsString } from "../analysis/facts.js";
import { FAIL, type Step } from "../core/cursor.js";
import { describe, describePath, plural } from "../core/describe.js";
import { areLikeClosures, differenceOf } from "../core/difference.js";
import { ParseError } from "../core/error.js";
import { Slice } from "../core/slice.js";
import type { AnyParser } from "../core/types.js";
import type { Node } from "../kinds/node.js";
import { someNode } from "../kinds/support/analysis.js";
import { interpret } from "../kinds/support/interpret.js";
import { parse, safeParse } from "../run/calls.js";
import { engines } from "../run/engines.js";
import { execute } from "../run/execute.js";
import { iterate } from "../run/iterate.js";
import { nodeOf } from "../run/parser.js";
import { createDecoder } from "../stream/decoder.js";
import { encode } from "../write/encode.js";
import { EncodeError } from "../write/error.js";
import { rewrite } from "../write/rewrite.js";
import { edited } from "./edits.js";

type Input = Uint8Array | string;

/** One trial: a valid input, a damaged copy of it, and the places at which a stream cuts them. */
export interface Trial {
  readonly valid: Input;
  readonly damaged: Input;
  readonly cuts: readonly number[];
}

/**
 * The name of one of the laws.
 *
 * @example
 * const law: LawName = "both engines agree";
 */
export type LawName =
  | "valid input parses"
  | "damaged input gives a value or a ParseError"
  | "both engines agree"
  | "chunking changes nothing"
  | "what can be written reads back"
  | "an unchanged value rewrites to the same input"
  | "a changed value rewrites and reads back, or is refused";

export interface Law {
  readonly name: LawName;
  readonly on: readonly ("valid" | "damaged")[];
  /** Throws if the law is broken. Gives `PASSED_OVER` if it says nothing about this input. */
  readonly check: (input: Input, cuts: readonly number[]) => unknown;
}

export const PASSED_OVER: unique symbol = Symbol("passed over");

function assertSame(left: unknown, right: unknown, leftName: string, rightName: string): void {
  const difference = differenceOf(left, right, areLikeClosures);
  if (!difference) return;
  const place = difference.path.length > 0 ? `at ${describePath(difference.path)}, ` : "";
  throw new Error(
    `${place}${leftName} gives ${describe(difference.left)} but ${rightName} gives ${describe(difference.right)}`,
  );
}

/** The records of an input, and the error that ends them. */
interface Outcome {
  readonly records: unknown[];
  readonly error?: ParseError;
}

function outcomeOf(read: (deliver: (record: unknown) => void) => void): Outcome {
  const records: unknown[] = [];
  try {
    read((record) => records.push(record));
    return { records };
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    return { records, error };
  }
}

/** What an error found depends on how much input had arrived, so that is not compared. */
const verdictOf = ({ records, error }: Outcome): unknown => [
  records.length,
  error && [error.kind, error.offset, error.path, error.expected],
];

const describeOutcome = ({ records, error }: Outcome): string =>
  `${plural(records.length, "record")} and ${error ? `an error of kind "${error.kind}" (${error.message})` : "no error"}`;

function checkChunking(parser: AnyParser, input: Input, cuts: readonly number[]): unknown {
  const whole = outcomeOf((deliver) => {
    for (const record of iterate(parser, input as never)) deliver(record);
  });
  const everywhere = Array.from({ length: Math.min(input.length, 256) }, (_, index) => index);
  for (const places of [cuts.map((cut) => cut % (input.length + 1)).sort((a, b) => a - b), everywhere]) {
    const streamed = outcomeOf((deliver) => {
      const decoder = createDecoder(parser, deliver, { maxRecordBytes: Number.POSITIVE_INFINITY });
      for (const [index, start] of [0, ...places].entries()) decoder.push(input.slice(start, places[index]));
      decoder.end();
    });
    // A stream has dropped what lies before the record, so a pointer cannot go there.
    if (streamed.error?.expected.includes("an offset inside the current record")) return PASSED_OVER;
    const offsets = places === everywhere ? `every offset below ${places.length}` : `offset ${places.join(", ")}`;
    const stream = places.length === 0 ? "a stream of one chunk" : `a stream cut at ${offsets}`;
    if (differenceOf(verdictOf(whole), verdictOf(streamed), areLikeClosures)) {
      throw new Error(
        `the whole input gives ${describeOutcome(whole)}, but ${stream} gives ${describeOutcome(streamed)}`,
      );
    }
    assertSame({ records: whole.records }, { records: streamed.records }, "the whole input", stream);
  }
  return undefined;
}

function checkRoundTrip(parser: AnyParser, input: Input, isExcused: (error: EncodeError) => boolean): unknown {
  const value = parse(parser, input as never);
  try {
    return encode(parser, value);
  } catch (error) {
    if (error instanceof EncodeError && isExcused(error)) return PASSED_OVER;
    throw error;
  }
}

function checkUnchanged(parser: AnyParser, input: Input): unknown {
  const value = parse(parser, input as never);
  // A value that holds new functions each time is never seen to be unchanged.
  if (differenceOf(value, parse(parser, input as never))) return PASSED_OVER;
  return assertSame(input, rewrite(parser, input as never, value), "the original", "rewrite");
}

function checkChanged(parser: AnyParser, input: Input, choices: readonly number[]): unknown {
  let [value, result]: unknown[] = [];
  try {
    value = edited(parse(parser, input as never), choices);
    result = rewrite(parser, input as never, value, { maxBytes: 4 * input.length + 2 ** 16 });
  } catch (error) {
    // A deferred part that is damaged has no value to change.
    if (error instanceof EncodeError || error instanceof ParseError) return PASSED_OVER;
    throw error;
  }
  return assertSame(value, parse(parser, result as never), "the changed value", "what was rewritten");
}

export function lawsFor(parser: AnyParser, mustWrite: boolean): Law[] {
  const node = nodeOf(parser);
  const compiled = new Map<number, Step | undefined>();
  const resultOf = (step: Step, input: Input): unknown => {
    const cursor = Slice.open(input);
    const value = execute(step, cursor);
    return value === FAIL ? { failure: cursor.stop ?? "mismatch" } : { value, end: cursor.pos };
  };
  const checkEngines = (input: Input): unknown => {
    const { unit } = Slice.open(input);
    if (!compiled.has(unit)) compiled.set(unit, engines.compile?.(node, unit)?.step);
    const [interpreted, step] = [interpret(node, unit), compiled.get(unit)];
    // Where there is no compiler, a second run still shows a callback that is not pure.
    assertSame(resultOf(interpreted, input), resultOf(step ?? interpreted, input), "the interpreter", "the compiler");
    return step ? undefined : PASSED_OVER;
  };
  // These two are documented to treat partial input differently.
  const streams = !needsString(node) && !someNode(node, (inner) => inner.kind === "complete");
  const both = ["valid", "damaged"] as const;
  // Offsets in a value belong to one input, and the same value may well be written shorter.
  const holdsOffsets = (inner: Node): boolean =>
    inner.kind === "span" ? inner.gives === "offsets" : inner.kind === "measure" && inner.what === "position";
  const hasOffsets = someNode(node, holdsOffsets);
  // A part that cannot be reversed, a hidden field that cannot be derived, or targets that cannot be laid out are no fault
  // in a grammar that only reads.
  const isExcused = ({ irreversible }: EncodeError): boolean =>
    !mustWrite && (irreversible || hasOffsets || factsOf(node).points);
  return [
    { name: "valid input parses", on: ["valid"], check: (input) => parse(parser, input as never) },
    {
      name: "damaged input gives a value or a ParseError",
      on: ["damaged"],
      check: (input) => safeParse(parser, input as never),
    },
    { name: "both engines agree", on: both, check: checkEngines },
    {
      name: "chunking changes nothing",
      on: both,
      check: (input, cuts) => (streams ? checkChunking(parser, input, cuts) : PASSED_OVER),
    },
    {
      name: "what can be written reads back",
      on: ["valid"],
      check: (input) => checkRoundTrip(parser, input, isExcused),
    },
    {
      name: "an unchanged value rewrites to the same input",
      on: ["valid"],
      check: (input) => checkUnchanged(parser, input),
    },
    {
      name: "a changed value rewrites and reads back, or is refused",
      on: ["valid"],
      check: (input, cuts) => checkChanged(parser, input, cuts),
    },
  ];
}
