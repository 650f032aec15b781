import { codePointAt } from "./code-points.js";
import { describePath, escapeControls, hexOf, quote } from "./describe.js";
import { locate } from "./location.js";
import type { Source } from "./source.js";
import { type Failure, type Finding, pathOf, tiesOf } from "./tracker.js";

/**
 * Why a parse failed. Only a "mismatch" backtracks.
 *
 * @example
 * const retry = (kind: ParseErrorKind) => kind === "incomplete";
 */
export type ParseErrorKind = "mismatch" | "cut" | "incomplete" | "limit";

/** A copy of the input around an error, for `formatError`. */
export interface Excerpt {
  readonly data: Uint8Array | string;
  readonly base: number;
}

export const EXCERPT: unique symbol = /* @__PURE__ */ Symbol("excerpt");

/**
 * Says where and why input was refused. A plain function makes one with `input.error(expected)`.
 *
 * @example
 * const result = safeParse(struct({ size: leU16 }), Uint8Array.of(1));
 * if (!result.ok) result.error.path; // ["size"]
 */
export class ParseError extends Error {
  declare readonly kind: ParseErrorKind;
  /** Where the failing primitive or the rejected value begins, from the start of the input. */
  declare readonly offset: number;
  declare readonly expected: readonly string[];
  declare readonly found: string;
  /** Field names, indexes and `context` labels, outermost first. */
  declare readonly path: readonly (string | number)[];
  /** For "incomplete": at least this much more input is needed. */
  declare readonly needed: number | undefined;
  /** For text, from 1. */
  declare readonly line: number | undefined;
  /** For text, from 1, in characters. */
  declare readonly column: number | undefined;
  /** @internal */
  declare readonly [EXCERPT]: Excerpt;

  override get name(): string {
    return "ParseError";
  }

  private constructor(message: string, options?: ErrorOptions) {
    super(message, options);
  }

  /** @internal */
  static of(kind: ParseErrorKind, failure: Failure, neededIfIncomplete = 0, traced = true): ParseError {
    const { source, offset } = failure;
    const ties = tiesOf(failure);
    const expected = [...new Set(ties.map((tied) => tied.expected))];
    const finding = ties.find((tied) => tied.finding?.cause !== undefined)?.finding ?? fullest(ties, failure);
    const textual = typeof source.data === "string" || ties.some((tied) => tied.textual);
    const found = finding?.found ?? foundAt(failure, textual);
    const path = pathOf(mostTelling(ties).trail);
    const needed = kind === "incomplete" ? neededIfIncomplete : undefined;
    const { line, column } = textual ? locate(source, offset) : ({} as Partial<ParseError>);
    const cause = finding?.cause;

    const shown = expected.length > 12 ? [...expected.slice(0, 11), "others"] : expected;
    const message = [
      `${kind} at ${textual ? `line ${line}, column ${column} (offset ${offset})` : `offset ${offset}`}`,
      path.length > 0 ? ` in ${describePath(path)}` : "",
      `: expected ${shown.map(clip).join(" or ")}, found ${clip(found)}${asText(found)}`,
      needed ? ` (needs at least ${needed} more)` : "",
      cause instanceof Error ? ` (${summaryOf(cause, expected)})` : "",
    ].join("");
    const safeMessage = escapeControls(message);
    // A stack trace costs several times what the rest of a failure does.
    const frames = traced ? undefined : Reflect.get(Error, "stackTraceLimit");
    if (frames) Reflect.set(Error, "stackTraceLimit", 0);
    const error = new ParseError(safeMessage, cause === undefined ? undefined : { cause });
    if (frames) Reflect.set(Error, "stackTraceLimit", frames);
    Object.defineProperty(error, EXCERPT, { value: excerptOf(source, offset, textual ? 200 : 32) });
    return Object.assign(error, { kind, offset, expected, found, path, needed, line, column });
  }
}

/** Where several tags fail in one place, the one that matched longest shows the most of the input. */
function fullest(ties: readonly Failure[], last: Failure): Finding | undefined {
  let best = last.finding;
  for (const { offset, finding } of ties) {
    if (offset === last.offset && (finding?.matched ?? 0) > (best?.matched ?? 0)) best = finding;
  }
  return best;
}

/** The text of bytes that are shown in hex, if all of them are printable. */
function asText(found: string): string {
  const hex = /<(?:(?!7f)[2-7]\w ?)+(?=>$| \.\.\.>$)/.exec(found);
  return hex ? ` ${quote(decodeURIComponent(hex[0].replace(/[< ]/g, "%")))}` : "";
}

/** A long tag is known by its start. The advice of a limit must fit whole. */
const clip = (text: string): string => (text.length > 80 ? text.replace(/^(["<].{79}|.{200}).+/su, "$1...") : text);

/** Copied, so that an error neither keeps its input alive nor changes with it. A slice of a string would hold it too. */
function excerptOf({ data, base, end }: Source, offset: number, reach: number): Excerpt {
  const from = Math.max(0, offset - base - reach);
  const to = Math.min(end, offset - base + reach);
  const copy = typeof data === "string" ? [...data.slice(from, to)].join("") : new Uint8Array(data.subarray(from, to));
  return { data: copy, base: base + from };
}

/** Until its stack trace is first read, an error holds the closures and objects on that stack, and so their input. */
export function unburdened(error: ParseError): ParseError {
  void error.stack;
  return error;
}

/** A failure in other data has lent its words to the error around it, so only its place is news. */
function summaryOf(cause: Error, expected: string[]): string {
  const isAdopted = cause instanceof ParseError && expected.includes(cause.expected.join(" or "));
  if (!isAdopted) return cause.message.slice(0, 200);
  const reason = cause.cause instanceof Error ? `: ${cause.cause.message.slice(0, 200)}` : "";
  return `at offset ${cause.offset} of the inner data${reason}`;
}

/** The last failure is the one that ended the parse, but an earlier one inside it names the field. */
function mostTelling(ties: readonly Failure[]): Failure {
  const last = ties[ties.length - 1];
  const path = pathOf(last.trail);
  const isInside = (inner: (string | number)[]) => inner.length > path.length && path.every((n, i) => n === inner[i]);
  return ties.find((tied) => isInside(pathOf(tied.trail))) ?? last;
}

function foundAt({ source, offset, end }: Failure, textual: boolean): string {
  const { data, base } = source;
  const index = offset - base;
  if (offset >= end) return end - base < source.end ? "end of region" : "end of input";
  const code = typeof data === "string" ? data.codePointAt(index) : textual ? codePointAt(data, index, end - base) : -1;
  if ((code as number) >= 0) return quote(String.fromCodePoint(code as number));
  return `<${hexOf((data as Uint8Array).subarray(index, Math.min(index + 4, end - base)))}>`;
}
