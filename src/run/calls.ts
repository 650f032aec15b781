import { BYTES, FAIL } from "../core/cursor.js";
import type { ParseError } from "../core/error.js";
import { Slice } from "../core/slice.js";
import type { AnyParser, DataOf, Infer, InputFor } from "../core/types.js";
import { engines } from "./engines.js";
import { runnerOf } from "./parser.js";
import { run, takeError } from "./run.js";

/**
 * What `attempt` gives.
 *
 * @example
 * const result: AttemptResult<number> = attempt(u8, Uint8Array.of(1));
 */
export type AttemptResult<T, D = Uint8Array> =
  { ok: true; rest: Slice<D>; value: T } | { ok: false; error: ParseError };

/**
 * What `safeParse` gives.
 *
 * @example
 * const result: ParseResult<number> = safeParse(u8, Uint8Array.of(1));
 */
export type ParseResult<T> = { ok: true; value: T } | { ok: false; error: ParseError };

/**
 * Runs a parser on the start of an input, and returns a failure instead of throwing it.
 *
 * @example
 * attempt(u8, Uint8Array.of(1, 2)); // { ok: true, rest: 1 byte, value: 1 }
 */
export function attempt<P extends AnyParser, I extends InputFor<P>>(
  parser: P,
  input: I,
): AttemptResult<Infer<P>, DataOf<I>> {
  const cursor = Slice.open(input);
  const value = run(runnerOf(parser), cursor, input, "anywhere", false) as Infer<P>;
  return value === FAIL ? { ok: false, error: takeError() } : { ok: true, rest: Slice.at(cursor, cursor.pos), value };
}

/**
 * Parses a whole input and gives the value. Throws a `ParseError` if it does not match or input is left over.
 *
 * @example
 * parse(beU16, Uint8Array.of(1, 2)); // 258
 */
export function parse<P extends AnyParser>(parser: P, input: InputFor<P>): Infer<P> {
  const value = run(runnerOf(parser), Slice.open(input), input, "at the end");
  if (value === FAIL) throw takeError();
  return value as Infer<P>;
}

/**
 * Parses a whole input, and returns a failure instead of throwing it.
 *
 * @example
 * safeParse(beU16, Uint8Array.of(1)); // { ok: false, error }
 */
export function safeParse<P extends AnyParser>(parser: P, input: InputFor<P>): ParseResult<Infer<P>> {
  const value = run(runnerOf(parser), Slice.open(input), input, "at the end", false) as Infer<P>;
  return value === FAIL ? { ok: false, error: takeError() } : { ok: true, value };
}

/**
 * Reads one record after another, each when it is asked for, to the end of the input. A bad record throws.
 *
 * @example
 * [...iterate(beU16, Uint8Array.of(0, 1, 0, 2))]; // [1, 2]
 */
export function iterate<P extends AnyParser>(parser: P, input: InputFor<P>): IterableIterator<Infer<P>> {
  const runner = runnerOf(parser);
  const cursor = Slice.open(input);
  return (function* () {
    while (cursor.pos < cursor.end) {
      cursor.memos = cursor.tracker = cursor.root = undefined;
      cursor.depth = 0;
      const value = run(runner, cursor, input, "further on");
      if (value === FAIL) throw takeError();
      yield value as Infer<P>;
    }
  })();
}

/**
 * Which engine runs a parser at present.
 *
 * @example
 * engineOf(tuple(u8, u8)); // "interpreted" until it is hot
 */
export function engineOf(parser: AnyParser): "compiled" | "interpreted" {
  const runner = runnerOf(parser);
  if (engines.policy === "always") runner.step(BYTES, 1);
  return runner.isCompiled ? "compiled" : "interpreted";
}
