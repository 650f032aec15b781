import { factsOf } from "../analysis/facts.js";
import { FAIL } from "../core/cursor.js";
import { describe } from "../core/describe.js";
import { Slice, slice } from "../core/slice.js";
import { dataOf } from "../core/source.js";
import type { AnyParser, Infer, InputFor } from "../core/types.js";
import { type Visit, workOf } from "../core/work.js";
import { handlerFor, type Walk } from "../kinds/support/walk.js";
import { AT_THE_END } from "../run/endings.js";
import { runnerOf } from "../run/parser.js";
import { run, takeError } from "../run/run.js";
import { attemptRewriting } from "./attempts.js";
import { rewriteTake } from "./constructs/bytes.js";
import { rewriteChecksum } from "./constructs/checksum.js";
import { oldBranchFirst } from "./constructs/choice.js";
import { rewriteDispatch } from "./constructs/dispatch.js";
import { rewriteEach } from "./constructs/each.js";
import { rewriteFlatMap } from "./constructs/flat-map.js";
import { rewriteCount, rewriteRepeat } from "./constructs/list.js";
import { rewritePermutation } from "./constructs/permutation.js";
import { rewritePointer } from "./constructs/pointer.js";
import { rewriteReparse } from "./constructs/region.js";
import { rewriteTaggedFields } from "./constructs/tagged-fields.js";
import { rewriteRepeated } from "./constructs/value.js";
import { closurePlanner, planOf } from "./engines.js";
import { checkOptions, type Encodable, type EncodeOptions } from "./options.js";
import {
  copyFrom,
  type Edit,
  type Editor,
  editOf,
  rewriteAnew,
  rewriteConverted,
  rewriteGuided,
  type Strategy,
} from "./original/editor.js";
import { writeGuided } from "./original/guided.js";
import { canKeep } from "./original/keep.js";
import { Original } from "./original/original.js";
import { Visits } from "./original/visits.js";
import { textOf } from "./read-back.js";
import type { Writer } from "./writer.js";

/** How each kind is written where its old bytes cannot simply be copied. */
const REWRITERS: Walk<[editor: Editor, writer: Writer, edit: Edit, value: unknown], boolean> = {
  leaf: rewriteAnew,
  wrapper: rewriteGuided,
  value: rewriteRepeated,
  take: rewriteTake,
  scan: rewriteGuided,
  echo: rewriteRepeated,
  sequence: rewriteGuided,
  struct: rewriteGuided,
  choice: (_, editor, writer, edit, value) => oldBranchFirst(editor, writer, edit, value),
  permutation: rewritePermutation,
  dispatch: rewriteDispatch,
  taggedFields: rewriteTaggedFields,
  repeat: rewriteRepeat,
  count: rewriteCount,
  each: rewriteEach,
  map: rewriteConverted,
  flatMap: rewriteFlatMap,
  span: rewriteConverted,
  lazy: rewriteGuided,
  region: rewriteGuided,
  reparse: rewriteReparse,
  pointer: rewritePointer,
  deferred: rewriteGuided,
  bits: rewriteGuided,
  peek: rewriteAnew,
  not: rewriteAnew,
  writable: rewriteConverted,
  checksum: rewriteChecksum,
};

function newEditor(strategy: Strategy, visits: Visits, round: boolean): Editor {
  function write(writer: Writer, edit: Edit, value: unknown): boolean {
    const { original, isUnchanged } = edit;
    if (isUnchanged && canKeep(writer, original)) return copyFrom(writer, original);
    const byParts = (): boolean => handlerFor(REWRITERS, original.node)(original.node, editor, writer, edit, value);
    if (!isUnchanged) return byParts();
    // An unchanged part that cannot be written, such as a one-way `map`, may still be right as it was, and the
    // read-back will tell. A hidden part that reads changed fields is not copied, so that it is made up anew instead.
    if (edit.isHidden && factsOf(original.node).fields.length > 0) return byParts();
    return writer.firstOf(2, (attempt) => (attempt === 0 ? byParts() : copyFrom(writer, original)));
  }
  const editor: Editor = {
    strategy,
    visits,
    write,
    planner: ({ out }) => closurePlanner(round).in(out.unit),
    guided: (...rest) => writeGuided(editor, ...rest),
  };
  return editor;
}

/** Parses the original, and notes where its pointers lead. */
function readOriginal(parser: AnyParser, data: Uint8Array | string, options: EncodeOptions): [Original, Visits] {
  const runner = runnerOf(parser);
  const input = slice(data as Uint8Array, { ...options, partial: false });
  const cursor = Slice.open(input);
  const visits: Visit[] = [];
  if (factsOf(runner.node).points) workOf(cursor).visits = visits;
  const value = run(runner, cursor, input, AT_THE_END);
  if (value === FAIL) throw takeError();
  return [new Original(runner.node, value, Slice.open(input), cursor.pos), new Visits(visits)];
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
  const [root, visits] = readOriginal(parser, data, options);
  const onString = typeof data === "string";
  const edit = editOf(root, value, false);
  if (edit.isUnchanged) return (onString ? data : new Uint8Array(data)) as never;
  const bytes = attemptRewriting({ parser, plan: planOf(runnerOf(parser)), value, options: checked }, (strategy) => {
    const editor = newEditor(strategy, visits, checked.round);
    return { onString, run: (writer) => writer.doubt() && editor.write(writer, edit, value) };
  });
  return (onString ? textOf(bytes) : bytes) as never;
}
