import type { Source } from "../core/source.js";
import type { Log } from "../observe/recorder.js";
import { type Details, detailsOf, setDetails } from "./details.js";
import type { BitSpan, Field, Span } from "./report.js";
import { hullOf, merge, roundOut } from "./spans.js";

/** The name of what a pointer leads to, where the field around it has bytes of its own. */
export const TARGET = "(target)";

/** A part of the grammar that has begun. Places are offsets, with eighths for bits. */
export interface Opening {
  readonly role: "field" | "target" | "other data" | "group" | "separator" | "permutation" | "plain";
  readonly from: number;
  readonly name: string | number;
  readonly order: BitSpan["order"] | undefined;
  /** In data that `mapParser` made, the input it was made from. */
  readonly origin: Span | undefined;
  /** That data. */
  readonly within: Source | undefined;
}

/** A part of the grammar that has ended, with all that it found. */
export interface Mark {
  readonly role: Opening["role"] | "read";
  readonly name: Opening["name"];
  readonly from: number;
  readonly to: number;
  readonly fields: readonly Field[];
  readonly reads: readonly Span[];
  /** For the field around it. */
  readonly details?: Details;
}

/** The parts that have begun and those that have ended, newest first. */
export type FieldLog = Log<Opening | Mark>;

export const NO_FIELDS: readonly Field[] = /* @__PURE__ */ Object.freeze([]);

const isMark = (entry: Opening | Mark): entry is Mark => "reads" in entry;

const isElsewhere = ({ role }: Mark): boolean => role === "target" || role === "other data";

/** The marks that `log` has gained since it was `earlier`, oldest first. */
export function marksSince(log: FieldLog, earlier: FieldLog): Mark[] {
  const marks: Mark[] = [];
  for (let cell = log; cell && cell !== earlier; cell = cell.before) if (isMark(cell.entry)) marks.push(cell.entry);
  return marks.reverse();
}

/** A permutation tries a member that matched nothing again in each round. Only its last try counts. */
function lastTries(marks: Mark[]): Mark[] {
  const last = new Map(marks.map((mark) => [mark.name, mark]));
  return marks.filter((mark) => last.get(mark.name) === mark);
}

/** A plain function that calls a parser where an earlier call began has gone back on all since then. */
function withoutRetries(calls: Mark[]): Mark[] {
  const kept: Mark[] = [];
  const indexes = new Map<number, number>();
  for (const call of calls) {
    const index = indexes.get(call.from) ?? -1;
    if (kept[index]?.from === call.from) kept.length = index;
    if (call.to > call.from) indexes.set(call.from, kept.length);
    kept.push(call);
  }
  return kept;
}

function fieldOf(opening: Opening, inside: Mark, value: unknown, failed: boolean): Field {
  const { name, from, order, origin, within } = opening;
  const isEmpty = inside.to <= from;
  const target =
    isEmpty && inside.fields.length === 1 && inside.fields[0].name === TARGET ? inside.fields[0] : undefined;
  const looked = isEmpty && !origin ? hullOf([...inside.reads, ...inside.fields]) : undefined;
  const own = roundOut(from, inside.to);
  const { start, end } = origin ?? target ?? looked ?? own;
  const children = target?.children ?? inside.fields;
  const field: { -readonly [K in keyof Field]: Field[K] } = { name, start, end, value, children };
  if (failed) field.failed = true;
  if (origin) field.derived = target?.derived ?? own;
  if (order && !looked) field.bits = { offset: (from % 1) * 8, length: (inside.to - from) * 8, order };
  const details = target
    ? detailsOf(target)
    : opening.role === "target"
      ? { ...inside.details, isTarget: true }
      : inside.details;
  if (details || within) setDetails(field, { ...details, within });
  return field;
}

function gather(marks: Mark[], own: Span | undefined): Pick<Mark, "fields" | "reads" | "details"> {
  const reads = own ? [own] : [];
  // A memo gives the same fields to a peek and to the parse after it.
  const fields = new Set<Field>();
  let details: Details | undefined;
  for (const mark of marks) {
    if (mark.details) details = { ...details, ...mark.details };
    for (const read of mark.reads) reads.push(read);
    for (const field of mark.fields) fields.add(field);
  }
  return { fields: fields.size === 0 ? NO_FIELDS : [...fields], reads: merge(reads), details };
}

/** Ends a part at `to`, and sums up the marks made inside it. */
export function close(opening: Opening, all: Mark[], to: number, value: unknown, failed = false): Mark {
  const { role, name, from, origin } = opening;
  const marks = role === "permutation" ? lastTries(all) : role === "plain" ? withoutRetries(all) : all;
  const own = role === "plain" && to > from && !origin ? roundOut(from, to) : undefined;
  // Most parts hold one mark, and sharing its lists saves most of the memory.
  const { fields, reads, details } = marks.length === 1 && !own ? marks[0] : gather(marks, own);
  const inside: Mark = { role, name, from, to, fields, reads, details };
  if (role === "other data") return { ...inside, details: { ...details, decoded: opening.within } };
  if (role !== "field" && role !== "target") return inside;
  return { role, name, from, to, fields: [fieldOf(opening, inside, value, failed)], reads };
}

/**
 * Ends every part that a failure at `offset` left open, and gives the outermost. Those opened after `atFailure` lie in
 * a region that is cut short, and so are not on the way to the failure.
 */
export function unwind(log: FieldLog, offset: number, atFailure: FieldLog): Mark {
  let failed = false;
  let marks: Mark[] = [];
  let reached = offset;
  for (let cell = log; cell; cell = cell.before) {
    const { entry } = cell;
    failed ||= cell === atFailure;
    if (isMark(entry)) {
      marks.push(entry);
      continue;
    }
    // The offset is one in the input, so it says nothing about other data.
    const least = entry.origin ? entry.from : Math.max(entry.from, reached);
    const to = marks.reduce((most, mark) => (isElsewhere(mark) ? most : Math.max(most, mark.to)), least);
    marks = [close(entry, marks.reverse(), to, undefined, failed)];
    reached = 0;
  }
  return marks[0];
}
