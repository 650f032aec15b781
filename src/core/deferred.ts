import type { Cursor } from "./cursor.js";
import { EXCERPT, ParseError, type ParseErrorKind } from "./error.js";
import type { Failure } from "./tracker.js";

/**
 * The error of a parser that was called from inside another parse. Most are caught and dropped, so its details are
 * worked out only when read. That keeps a failure linear however deeply plain functions nest.
 */
export class DeferredError {
  #error: ParseError | undefined;

  constructor(
    readonly kind: ParseErrorKind,
    readonly needed: number | undefined,
    readonly explain: () => Failure,
    /** Made by `input.error`: it rejects a value, so it replaces the failures inside that value. */
    readonly rejects: boolean,
    /** The cursor that `explain` will run from, if it has yet to run. */
    readonly origin?: Cursor,
  ) {}

  settle(traced = true): ParseError {
    this.#error ??= ParseError.of(this.kind, this.explain(), this.needed, traced);
    return this.#error;
  }

  toJSON(): ParseError {
    return this.settle();
  }
}

let disguised = false;

export function defer(
  kind: ParseErrorKind,
  needed: number,
  explain: () => Failure,
  rejects = false,
  origin?: Cursor,
): ParseError {
  if (!disguised) {
    disguised = true;
    // It passes for a ParseError without paying for the Error constructor.
    const prototype = Object.setPrototypeOf(DeferredError.prototype, ParseError.prototype);
    const keys = [
      "offset",
      "expected",
      "found",
      "path",
      "line",
      "column",
      "cause",
      "message",
      "stack",
      EXCERPT,
    ] as const;
    for (const key of keys) {
      Object.defineProperty(prototype, key, {
        get(this: DeferredError) {
          return this.settle()[key];
        },
        set(this: DeferredError, value: unknown) {
          Object.defineProperty(this, key, { value, writable: true });
        },
      });
    }
  }
  return new DeferredError(kind, kind === "incomplete" ? needed : undefined, explain, rejects, origin) as never;
}

/** The real error behind a deferred one. Anything else is returned as it is. */
export const settled = <E>(error: E): E => (error instanceof DeferredError ? (error.settle() as E) : error);
