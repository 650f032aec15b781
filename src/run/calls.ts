import { BYTES, type Cursor, FAIL, isValue } from "../core/cursor.js";
import { DeferredError } from "../core/deferred.js";
import type { ParseError } from "../core/error.js";
import { Slice } from "../core/slice.js";
import type { AnyParser, DataOf, Infer, InputFor } from "../core/types.js";
import { AT_THE_END } from "./endings.js";
import { engines, type Runner } from "./engines.js";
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

/** Copying more bytes than this costs more than explaining a failure is likely to. */
const LONGEST_COPIED = 4096;

/**
 * The result of a run that failed. On the input of a parse around it the error stays deferred, so that a plain function
 * can throw it on. On other data it is a real error, made when it is first read, from a copy of that data.
 */
function refusalOf(cursor: Cursor): { ok: false; error: ParseError } {
  const error = takeError();
  if (!(error instanceof DeferredError) || cursor.isJoined) return { ok: false, error };
  const { origin } = error;
  if (!origin || origin.bytes.length > LONGEST_COPIED) return { ok: false, error: error.settle(false) };
  if (origin.bytes.length > 0) {
    origin.bytes = new Uint8Array(origin.bytes);
    origin.source = Object.assign(origin.source.copy(), { data: origin.bytes });
  }
  return {
    ok: false,
    get error() {
      return error.settle(false);
    },
    set error(value) {
      Object.defineProperty(this, "error", { value, writable: true });
    },
  };
}

/** The value of all of an input, if compiled code has a shortcut to it. Otherwise `FAIL`. */
function readWhole(runner: Runner, input: unknown): unknown {
  const whole = runner.shortcuts?.whole;
  return whole === undefined ? FAIL : whole(input);
}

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
  const runner = runnerOf(parser);
  const result = runner.shortcuts?.prefix?.(input);
  if (result) return { ok: true, rest: result[0] as Slice<never>, value: result[1] as Infer<P> };
  const cursor = Slice.open(input);
  const value = run(runner, cursor, input, undefined, false) as Infer<P>;
  return value === FAIL ? refusalOf(cursor) : { ok: true, rest: Slice.at(cursor, cursor.pos), value };
}

/**
 * Parses a whole input and gives the value. Throws a `ParseError` if it does not match or input is left over.
 *
 * @example
 * parse(beU16, Uint8Array.of(1, 2)); // 258
 */
export function parse<P extends AnyParser>(parser: P, input: InputFor<P>): Infer<P> {
  const runner = runnerOf(parser);
  const whole = readWhole(runner, input);
  if (isValue(whole)) return whole as Infer<P>;
  const value = run(runner, Slice.open(input), input, AT_THE_END);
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
  const runner = runnerOf(parser);
  // Failures are common here, and a first try would call each callback once more. A twin has none.
  const whole = runner.shortcuts?.fixed ? readWhole(runner, input) : FAIL;
  if (isValue(whole)) return { ok: true, value: whole as Infer<P> };
  const cursor = Slice.open(input);
  const value = run(runner, cursor, input, AT_THE_END, false) as Infer<P>;
  return value === FAIL ? refusalOf(cursor) : { ok: true, value };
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
  const hasCode = runner.compiled?.some(Boolean) || engines.attached?.readers.has(runner.node);
  return hasCode && engines.policy !== "never" ? "compiled" : "interpreted";
}
