import { describePath, escapeControls, plural } from "../core/describe.js";
import { detailsOf, shownValueOf } from "./details.js";
import { type Outline, outlineOf, pathAt, type Run, runsOf, UNREAD } from "./outline.js";
import { preview, unitOf } from "./preview.js";
import type { BitSpan, Report, Span } from "./report.js";
import { totalOf } from "./spans.js";

/** One entry of the dump. Its span is the input to print, which is empty for a remark. */
export interface DumpRow extends Span {
  readonly kind: "field" | "framing" | "unread" | "omitted" | "error";
  readonly label: string;
  readonly note: string;
  readonly bits?: BitSpan;
}

/** What is left out of a long list: the indexes of the first and last of those items. */
type Omissions = Map<number, { first: number; last: number }>;

const labelOf = (path: (string | number)[]): string => describePath(path) || "(root)";

const remark = (kind: DumpRow["kind"], start: number, label: string, note: string): DumpRow => ({
  kind,
  start,
  end: start,
  label,
  note,
});

/** Leaves out the middle of each long list. The last item stays, since a failure is always in it. */
function omit({ fields, parents }: Outline, maxItems: number): { isOmitted: Uint8Array; omissions: Omissions } {
  const isOmitted = new Uint8Array(fields.length);
  const omissions: Omissions = new Map();
  for (let index = 1; index < fields.length; index++) {
    const field = fields[index];
    const parent = parents[index];
    const isLate = typeof field.name === "number" && field.name >= maxItems - 1;
    if (isOmitted[parent]) isOmitted[index] = 1;
    else if (isLate && field !== fields[parent].children.at(-1)) {
      isOmitted[index] = 1;
      omissions.set(parent, { first: omissions.get(parent)?.first ?? index, last: index });
    }
  }
  return { isOmitted, omissions };
}

function unreadRows(report: Report, maxItems: number): DumpRow[] {
  const { unread, error } = report;
  const sizeOf = (spans: readonly Span[]): string => plural(totalOf(spans), unitOf(report));
  const rowOf = (span: Span): DumpRow => ({ ...span, kind: "unread", label: "(unread)", note: sizeOf([span]) });
  const omitted = unread.slice(maxItems - 1, -1);
  const kept = omitted.length === 0 ? unread : [...unread.slice(0, maxItems - 1), ...unread.slice(-1)];
  // The bytes at a failure must be seen, however far into a range they lie.
  const at = error?.offset ?? -1;
  const parts = kept.flatMap(({ start, end }) => {
    return at > start && at < end
      ? [
          { start, end: at },
          { start: at, end },
        ]
      : [{ start, end }];
  });
  if (omitted.length === 0) return parts.map(rowOf);
  const note = `${plural(omitted.length, "more range")}, ${sizeOf(omitted)}`;
  return [...parts.map(rowOf), remark("omitted", omitted[0].start, "(unread)", note)];
}

/** The rows for fields without children, and for those whose value says more than their children's. */
function fieldRows(outline: Outline, runs: Run[], isOmitted: Uint8Array): DumpRow[] {
  const unreadFrom = new Map(runs.filter((run) => run.owner === UNREAD).map((run) => [run.end, run.start]));
  return outline.fields.flatMap((field, index): DumpRow[] => {
    const { start, end, children, derived, bits } = field;
    const value = shownValueOf(field);
    const isLeaf = children.length === 0;
    const isNews = value !== undefined && typeof value !== "object" && value !== children.at(-1)?.value;
    if (isOmitted[index] || !(isLeaf || isNews) || (start === end && (value === undefined || index === 0))) return [];
    const row = remark("field", start, labelOf(pathAt(outline, index)), preview(value));
    // What a region left over has a row of its own.
    return [isLeaf && !derived ? { ...row, end: Math.max(start, unreadFrom.get(end) ?? end), bits } : row];
  });
}

/** Everything that the dump shows, in the order of the input. */
export function rowsOf(report: Report, maxItems: number): DumpRow[] {
  const outline = outlineOf(report.root);
  const { fields } = outline;
  const runs = runsOf(outline, report);
  const { isOmitted, omissions } = omit(outline, maxItems);

  // Tags, length prefixes and separators belong to a field, but to none of its children.
  const framing = runs.flatMap(({ start, end, owner }): DumpRow[] => {
    if (owner < 0 || isOmitted[owner] || fields[owner].children.length === 0) return [];
    const gap = omissions.get(owner);
    if (gap && start >= fields[gap.first].start && end <= fields[gap.last].end) return [];
    return [{ kind: "framing", start, end, label: labelOf(pathAt(outline, owner)), note: "" }];
  });
  const omitted = [...omissions].map(([parent, { first, last }]) => {
    const [from, to] = [fields[first].name as number, fields[last].name as number];
    const label = `${describePath(pathAt(outline, parent))}[${from}..${to}]`;
    return remark("omitted", fields[first].start, label, plural(to - from + 1, "more item"));
  });
  const named = fieldRows(outline, runs, isOmitted);
  const faults = fields.flatMap((field, index) => {
    const fault = detailsOf(field).deferred?.fault;
    if (!fault) return [];
    const note = `${labelOf(pathAt(outline, index))} fails when loaded: ${escapeControls(fault.message)}`;
    return remark("error", field.derived ? field.start : fault.offset, "", note);
  });
  const rows = [...faults.slice(0, maxItems), ...named, ...framing, ...omitted, ...unreadRows(report, maxItems)].sort(
    (a, b) => a.start - b.start,
  );

  const { error } = report;
  if (!error) return rows;
  // The marker points down at the first row that begins at the failure, after any bits read from the same byte.
  const next = rows.findIndex((row) => row.start > error.offset || (row.start === error.offset && !row.bits));
  rows.splice(next < 0 ? rows.length : next, 0, remark("error", error.offset, "", error.message));
  return rows;
}
