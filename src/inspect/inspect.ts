import { FAIL } from "../core/cursor.js";
import { ParseError } from "../core/error.js";
import { Slice } from "../core/slice.js";
import { viewOf } from "../core/source.js";
import { type Failure, pathOf, tiesOf } from "../core/tracker.js";
import type { AnyParser, InputFor } from "../core/types.js";
import { runTracked } from "../run/execute.js";
import { nodeOf } from "../run/parser.js";
import { type FieldLog, type Mark, unwind } from "./log.js";
import { FieldRecorder } from "./recorder.js";
import type { Report } from "./report.js";
import { intoShortRegions } from "./short-region.js";
import { gapsIn } from "./spans.js";
import { callStep } from "./steps.js";

/** Of the failures that got equally far, the latest one on the error's path, so that tree and message agree. */
function logOf(failure: Failure, { path }: ParseError): FieldLog {
  const isOnPath = ({ trail }: Failure): boolean => {
    const own = pathOf(trail);
    return own.length === path.length && own.every((name, index) => name === path[index]);
  };
  return (tiesOf(failure).findLast(isOnPath) ?? failure).log as FieldLog;
}

/**
 * Runs a parser on the start of an input, and tells which part became which field, how far the parse got and what
 * nothing read. Hidden fields are in the tree and abandoned branches are not. A failure is reported, not thrown.
 *
 * @example
 * const { root, unread } = inspect(struct({ size: leU16 }), Uint8Array.of(5, 0, 9));
 * root.children[0]; // { name: "size", start: 0, end: 2, value: 5, children: [] }
 * unread; // [{ start: 2, end: 3 }]
 */
export function inspect<P extends AnyParser>(parser: P, input: InputFor<P>): Report {
  const node = nodeOf(parser);
  const cursor = Slice.open(input);
  const { source } = cursor;
  const whole = { start: cursor.offsetOf(cursor.pos), end: cursor.offsetOf(cursor.end) };
  const recorder = new FieldRecorder(callStep, source);
  cursor.tracker = recorder;

  const opened = recorder.open(cursor, "field");
  const value = runTracked(node, cursor);
  let error: ParseError | undefined;
  let mark: Mark;
  if (value === FAIL) {
    const failure = recorder.verdict(cursor);
    error = ParseError.of(cursor.stop ?? "mismatch", failure, cursor.needed);
    const log = logOf(failure, error) ?? opened;
    mark = unwind(intoShortRegions(recorder, log), failure.offset, log);
  } else {
    recorder.end(cursor, opened, value);
    mark = recorder.log?.entry as Mark;
  }

  const data = typeof source.data === "string" ? source.data.slice(0, source.end) : viewOf(source.data, 0, source.end);
  return { root: mark.fields[0], error, unread: gapsIn(whole, mark.reads), input: { data, base: source.base } };
}
