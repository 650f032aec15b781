import { factsOf } from "../analysis/facts.js";
import { type Cursor, FAIL } from "../core/cursor.js";
import { describe } from "../core/describe.js";
import { isEqual } from "../core/difference.js";
import { Slice, slice } from "../core/slice.js";
import { dataOf } from "../core/source.js";
import type { AnyParser, Infer, InputFor } from "../core/types.js";
import { type Visit, workOf } from "../core/work.js";
import { parse } from "../run/calls.js";
import { AT_THE_END } from "../run/endings.js";
import { runnerOf } from "../run/parser.js";
import { run, takeError } from "../run/run.js";
import { planOf } from "./engines.js";
import { EncodeError, errorFor } from "./error.js";
import { type CheckedOptions, checkOptions, type Encodable, type EncodeOptions } from "./options.js";
import { Changes } from "./original/changes.js";
import { type Edit, editOf } from "./original/editor.js";
import { bytesOf, charsOf, firstEnding, tailIn, textureOf } from "./original/lines.js";
import { Original, readOpened } from "./original/original.js";
import { Origins } from "./original/origins.js";
import { guideFor } from "./original/rewriters.js";
import { attemptRewriting } from "./original/strategies.js";
import { Visits } from "./original/visits.js";
import { textOf } from "./read-back.js";
import { attempting } from "./solve/goal.js";

type Data = Uint8Array | string;

/** An original that has been parsed, with where its pointers lead. */
interface Reading {
  readonly data: Data;
  readonly root: Original;
  readonly visits: Visits;
}

const inputOf = (data: Data, options: EncodeOptions): Slice =>
  slice(data as Uint8Array, { ...options, partial: false });

function readOriginal(parser: AnyParser, data: Data, options: EncodeOptions): Reading {
  const [runner, input, visits] = [runnerOf(parser), inputOf(data, options), [] as Visit[]];
  function open(): Cursor {
    const cursor = Slice.open(input);
    visits.length = 0;
    if (factsOf(runner.node).points) workOf(cursor).visits = visits;
    return cursor;
  }
  let root = readOpened(runner.node, open());
  if (!root) {
    const cursor = open();
    const value = run(runner, cursor, input, AT_THE_END);
    if (value === FAIL) throw takeError();
    root = new Original(runner.node, value, Slice.open(input), cursor.pos);
  }
  return { data, root, visits: new Visits(visits) };
}

function rewrittenOnce(
  parser: AnyParser,
  { data, root, visits }: Reading,
  value: unknown,
  options: CheckedOptions,
  origins?: Origins,
): Data {
  const [onString, changes] = [typeof data === "string", new Changes(origins)];
  let edit: Edit;
  try {
    origins?.review();
    edit = editOf({ changes }, root, value, false);
  } catch (error) {
    throw errorFor(error);
  }
  if (edit.isUnchanged) return onString ? data : new Uint8Array(data as Uint8Array);
  const bytes = attemptRewriting({ parser, plan: planOf(runnerOf(parser)), value, options }, root, (strategy) => ({
    onString,
    run: guideFor({ strategy, visits, changes }, edit, options.round),
  }));
  return onString ? (textOf(bytes) as string) : bytes;
}

/** The same original with its last line ended, if it lacks that and gives the same value with it. */
function withLastLineEnded(parser: AnyParser, { data, root }: Reading, options: CheckedOptions): Reading | undefined {
  const { isText, seesEnd, literals } = textureOf(root.node);
  if (!isText || !seesEnd || !literals.includes("\n") || tailIn(root).endsWith("\n")) return undefined;
  const ending = firstEnding(root);
  const ended = typeof data === "string" ? data + ending : bytesOf(charsOf(data) + ending);
  const reading = attempting(() => readOriginal(parser, ended, options), undefined);
  return reading && isEqual(reading.root.value, root.value) ? reading : undefined;
}

/** A last line may end at the end of the input, where nothing can follow it until it has a line ending. */
function rewritten(
  parser: AnyParser,
  reading: Reading,
  value: unknown,
  options: CheckedOptions,
  origins?: Origins,
): Data {
  try {
    return rewrittenOnce(parser, reading, value, options, origins);
  } catch (error) {
    const ended = error instanceof EncodeError ? withLastLineEnded(parser, reading, options) : undefined;
    const retry = (other: Reading): Data => rewrittenOnce(parser, other, value, options, origins?.rebased(other.root));
    const result = ended && attempting(() => retry(ended), undefined);
    if (result === undefined) throw error;
    return result;
  }
}

/**
 * Like `encode`, but changes as little of `original` as it can. Whatever has the same value keeps its bytes, and so
 * does whatever the grammar passes over. Lengths, checksums and hidden offsets follow the change. `original` is not
 * changed, and a string gives a string. Throws a `ParseError` if the original does not parse, and an `EncodeError` if
 * the result would not read back as `value`.
 *
 * @example
 * const save = struct({ _reserved: take(2), gold: u8 });
 * rewrite(save, Uint8Array.of(0xde, 0xad, 1), { gold: 99 }); // <de ad 63>
 */
export function rewrite<P extends AnyParser, I extends Exclude<InputFor<P>, Slice<unknown>>>(
  parser: P,
  original: I,
  value: NoInfer<Infer<P> | Encodable<Infer<P>>>,
  options: EncodeOptions = {},
): I extends string ? string : Uint8Array<ArrayBuffer> {
  const data = dataOf(original);
  if (data === undefined)
    throw new TypeError(`rewrite takes a parser, the original bytes or string, and a value; not ${describe(original)}`);
  const checked = checkOptions(options);
  return rewritten(parser, readOriginal(parser, data, options), value, checked) as never;
}

/**
 * Parses a copy of `original`, has `change` alter the value in place, and gives what `rewrite` would. What `change`
 * returns is ignored. Each object keeps its own hidden bytes, among equal ones too, however it is changed or moved.
 *
 * @example
 * const scores = untilEnd(struct({ points: u8, _reserved: take(1) }));
 * edit(scores, Uint8Array.of(5, 0xaa, 5, 0xbb), (all) => all.shift()); // <05 bb>
 */
export function edit<P extends AnyParser, I extends Exclude<InputFor<P>, Slice<unknown>>>(
  parser: P,
  original: I,
  change: (value: Infer<P>) => unknown,
  options: EncodeOptions = {},
): I extends string ? string : Uint8Array<ArrayBuffer> {
  const data = dataOf(original);
  if (data === undefined || typeof change !== "function") {
    const wrong = describe(data === undefined ? original : change);
    throw new TypeError(`edit takes a parser, the original bytes or string, and a function; not ${wrong}`);
  }
  const checked = checkOptions(options);
  const reading = readOriginal(parser, data, options);
  // The bytes in a value are views of its input, so that must be a copy.
  const value = parse(parser, inputOf(typeof data === "string" ? data : new Uint8Array(data), options) as never);
  const origins = new Origins(reading.root, value);
  change(value as Infer<P>);
  return rewritten(parser, reading, value, checked, origins) as never;
}
