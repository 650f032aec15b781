import { type Cursor, FAIL, type Step } from "../core/cursor.js";
import { DeferredError, settled } from "../core/deferred.js";
import { ParseError } from "../core/error.js";
import { Slice } from "../core/slice.js";
import type { Failure, Tracker } from "../core/tracker.js";
import type { Kind } from "./node.js";
import { nest } from "./support/nesting.js";

/** A parser written by hand, as a function from a `Slice` to `[rest, value]`. */
export interface PlainNode extends Kind<"plain"> {
  readonly parse: (input: Slice<never>) => unknown;
}

export const plainNode = (parse: PlainNode["parse"]): PlainNode => ({
  kind: "plain",
  step: plainStep,
  children: [],
  parse,
});

/** Reports a failure in other data as one at `pos`, since its offset means nothing in this input. */
export function adopt(
  cursor: Cursor,
  tracker: Tracker,
  pos: number,
  error: ParseError,
  trail = tracker.trail,
): Failure {
  const finding = { found: error.found, cause: settled(error) };
  return { ...tracker.failure(cursor, error.expected.join(" or "), pos, finding), trail };
}

function report(cursor: Cursor, tracker: Tracker, error: ParseError, before: Failure | undefined): void {
  const deferred = error instanceof DeferredError ? error : undefined;
  let failure = deferred?.explain();
  if (failure?.source !== cursor.source) {
    const trail = error.path.reduce<Tracker["trail"]>((parent, name) => ({ name, parent }), tracker.trail);
    failure = adopt(cursor, tracker, cursor.pos, error, trail);
    tracker.best = before;
  }
  if (deferred?.rejects) tracker.best = before;
  if (error.kind === "incomplete" || error.kind === "limit") tracker.fatal = failure;
  else tracker.absorb(failure);
}

function plainStep({ parse }: PlainNode): Step {
  const call: Step = (cursor) => {
    const { pos, tracker } = cursor;
    const before = tracker?.best;
    const trail = tracker?.trail;
    let result: unknown;
    try {
      result = parse(Slice.at(cursor.fork(pos), pos));
    } catch (error) {
      if (!(error instanceof ParseError)) throw error;
      if (error.kind !== "mismatch") cursor.stop = error.kind;
      cursor.needed = error.needed ?? 0;
      if (!tracker) return FAIL;
      // An error thrown by a callback has skipped the steps that would have left their names.
      tracker.trail = trail;
      report(cursor, tracker, error, before);
      return FAIL;
    }
    cursor.pos = Array.isArray(result) ? Slice.positionIn(cursor, result[0]) : -1;
    if (cursor.pos >= pos) return (result as unknown[])[1];
    if (typeof result === "function") throw new TypeError(`${parse.name} makes a parser, so call it: ${parse.name}()`);
    throw new TypeError("a plain function must return [rest, value], where rest is what is left of its input");
  };
  return (cursor) => nest(cursor, call);
}
