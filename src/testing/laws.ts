import { FAIL, type Step } from "../core/cursor.js";
import { describe, describePath } from "../core/describe.js";
import { areLikeClosures, differenceOf } from "../core/difference.js";
import { ParseError } from "../core/error.js";
import { Slice } from "../core/slice.js";
import type { AnyParser } from "../core/types.js";
import type { Node } from "../kinds/node.js";
import { someNode } from "../kinds/support/analysis.js";
import { needsString } from "../output/facts.js";
import { iterate, parse, safeParse } from "../run/calls.js";
import { engines } from "../run/engines.js";
import { execute } from "../run/execute.js";
import { interpret } from "../run/interpret.js";
import { nodeOf } from "../run/parser.js";
import { createDecoder } from "../stream/decoder.js";
import { encode } from "../write/encode.js";
import { EncodeError } from "../write/error.js";

type Input = Uint8Array | string;

/** One trial: a valid input, a damaged copy of it, and the places at which a stream cuts them. */
export interface Trial {
  readonly valid: Input;
  readonly damaged: Input;
  readonly cuts: readonly number[];
}

export interface Law {
  readonly name: string;
  readonly on: readonly ("valid" | "damaged")[];
  /** Throws if the law is broken. */
  readonly check: (input: Input, cuts: readonly number[]) => void;
}

function assertSame(left: unknown, right: unknown, leftName: string, rightName: string): void {
  const difference = differenceOf(left, right, areLikeClosures);
  if (!difference) return;
  const place = difference.path.length > 0 ? `at ${describePath(difference.path)}, ` : "";
  throw new Error(
    `${place}${leftName} gives ${describe(difference.left)} but ${rightName} gives ${describe(difference.right)}`,
  );
}

/** The records that `read` delivers, and where it fails. */
function outcomeOf(read: (deliver: (record: unknown) => void) => void): { records: unknown[]; error?: unknown } {
  const records: unknown[] = [];
  try {
    read((record) => records.push(record));
    return { records };
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    return { records, error: { kind: error.kind, offset: error.offset, path: error.path, expected: error.expected } };
  }
}

function checkChunking(parser: AnyParser, input: Input, cuts: readonly number[]): void {
  const whole = outcomeOf((deliver) => {
    for (const record of iterate(parser, input as never)) deliver(record);
  });
  // How much work the limits allow depends on how much input has arrived.
  if ((whole.error as ParseError | undefined)?.kind === "limit") return;
  const everywhere = Array.from({ length: Math.min(input.length, 256) }, (_, index) => index);
  for (const places of [cuts.map((cut) => cut % (input.length + 1)).sort((a, b) => a - b), everywhere]) {
    const streamed = outcomeOf((deliver) => {
      const decoder = createDecoder(parser, deliver, { maxRecordBytes: Number.POSITIVE_INFINITY });
      for (const [index, start] of [0, ...places].entries()) decoder.push(input.slice(start, places[index]));
      decoder.end();
    });
    // A stream has dropped what lies before the record, so a pointer cannot go there.
    if ((streamed.error as ParseError | undefined)?.expected.includes("an offset inside the current record")) return;
    assertSame(
      whole,
      streamed,
      "the whole input",
      `cutting it at ${places === everywhere ? "every offset" : places.join(", ")}`,
    );
  }
}

function checkRoundTrip(parser: AnyParser, input: Input, isExcused: (error: EncodeError) => boolean): void {
  const value = parse(parser, input as never);
  try {
    encode(parser, value);
  } catch (error) {
    if (!(error instanceof EncodeError && isExcused(error))) throw error;
  }
}

export function lawsFor(parser: AnyParser, mustWrite: boolean): Law[] {
  const node = nodeOf(parser);
  const compiled = new Map<number, Step | undefined>();
  const runOn = (engine: "interpreter" | "compiler", input: Input): unknown => {
    const cursor = Slice.open(input);
    if (!compiled.has(cursor.unit)) compiled.set(cursor.unit, engines.compile?.(node, cursor.unit));
    const value = execute((engine === "compiler" && compiled.get(cursor.unit)) || interpret(node, cursor.unit), cursor);
    return value === FAIL ? { failure: cursor.stop ?? "mismatch" } : { value, end: cursor.pos };
  };
  const both = ["valid", "damaged"] as const;
  const laws: Law[] = [
    { name: "valid input parses", on: ["valid"], check: (input) => parse(parser, input as never) },
    {
      name: "damaged input gives a value or a ParseError",
      on: ["damaged"],
      check: (input) => safeParse(parser, input as never),
    },
    {
      name: "both engines agree",
      on: both,
      check: (input) =>
        assertSame(runOn("interpreter", input), runOn("compiler", input), "the interpreter", "the compiler"),
    },
  ];
  // These two are documented to treat partial input differently.
  const streams = !needsString(node) && !someNode(node, (inner) => inner.kind === "complete");
  if (streams)
    laws.push({
      name: "chunking changes nothing",
      on: both,
      check: (input, cuts) => checkChunking(parser, input, cuts),
    });
  // Offsets in a value belong to one input, and the same value may well be written shorter.
  const holdsOffsets = (inner: Node): boolean =>
    inner.kind === "span" ? inner.gives === "offsets" : inner.kind === "measure" && inner.what === "position";
  const hasOffsets = someNode(node, holdsOffsets);
  // A part that cannot be reversed, or a hidden field that cannot be derived, is no fault in a grammar that only reads.
  const isExcused = ({ irreversible }: EncodeError): boolean => !mustWrite && (irreversible || hasOffsets);
  const check = (input: Input): void => checkRoundTrip(parser, input, isExcused);
  return [...laws, { name: "what can be written reads back", on: ["valid"], check }];
}
