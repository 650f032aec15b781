import { describe, escapeControls, hexOf, plural } from "../core/describe.js";
import { bitPattern, isPrintable, summaryOf, unitOf } from "./preview.js";
import { checkReport, type Report } from "./report.js";
import { type DumpRow, rowsOf } from "./rows.js";

/**
 * How `formatHex` draws.
 *
 * @example
 * const everything: HexOptions = { maxBytes: Infinity, maxItems: Infinity };
 */
export interface HexOptions {
  /** Whether to add ANSI colours. Off by default. */
  color?: boolean;
  /** The most bytes shown of one field; an unread range gets four times as many. 32 by default. */
  maxBytes?: number;
  /** The most items shown of one list, and the most unread ranges. 50 by default. */
  maxItems?: number;
}

const BYTES_PER_LINE = 8;
const CHARACTERS_PER_LINE = 16;
const DATA_WIDTH = BYTES_PER_LINE * 3 - 1;
const MOST_LABEL_WIDTH = 44;

const DIM = "2";
const COLORS: Record<DumpRow["kind"], string> = {
  field: "36",
  framing: DIM,
  unread: "33",
  omitted: DIM,
  error: "1;31",
};

type Line = [offset: number, data: string, label: string, note: string];

const asciiOf = (bytes: Uint8Array): string =>
  Array.from(bytes, (byte) => (isPrintable(byte) ? String.fromCharCode(byte) : ".")).join("");

function linesOf(row: DumpRow, report: Report, maxBytes: number): Line[] {
  const { data, base } = report.input;
  const { kind, start, end, label, note, bits } = row;
  if (start === end) return [[start, kind === "omitted" ? "..." : "", label, note]];
  if (bits && typeof data !== "string" && end - start <= 2) {
    return [[start, bitPattern(data.subarray(start - base, end - base), bits), label, note]];
  }
  const lines: Line[] = [];
  const stop = Math.min(end, start + maxBytes * (kind === "unread" ? 4 : 1));
  let at = start;
  while (at < stop) {
    let next = Math.min(stop, at + (typeof data === "string" ? CHARACTERS_PER_LINE : BYTES_PER_LINE));
    let shown: string;
    let remark = at === start ? note : "";
    if (typeof data === "string") {
      if (next < end && (data.codePointAt(next - base - 1) as number) > 0xffff) next++;
      shown = escapeControls(data.slice(at - base, next - base));
    } else {
      const bytes = data.subarray(at - base, next - base);
      shown = hexOf(bytes);
      const isWord = kind === "framing" && end - start > 1 && bytes.every(isPrintable);
      if (kind === "unread" || isWord) remark = `|${asciiOf(bytes)}| ${remark}`;
      if (bits && at === start) remark += ` (${plural(bits.length, "bit")} from bit ${bits.offset})`;
    }
    lines.push([at, shown, at === start ? label : "", remark]);
    at = next;
  }
  if (at < end) lines.push([at, `... ${plural(end - at, `more ${unitOf(report)}`)}`, "", ""]);
  return lines;
}

function checkMost(name: string, most: number): void {
  if (most >= 1 && (Number.isInteger(most) || most === Number.POSITIVE_INFINITY)) return;
  throw new RangeError(`${name} must be a whole number of 1 or more, or Infinity, not ${describe(most)}`);
}

/**
 * Draws a report for a terminal: offset, bytes, field path and value, in the order of the input. Unread ranges and the
 * failure are marked, long runs are shortened, and no control character from the input or from a name gets through.
 *
 * @example
 * console.log(formatHex(inspect(struct({ size: leU16 }), Uint8Array.of(5, 0)), { color: true }));
 */
export function formatHex(report: Report, { color = false, maxBytes = 32, maxItems = 50 }: HexOptions = {}): string {
  checkReport("formatHex", report);
  checkMost("maxBytes", maxBytes);
  checkMost("maxItems", maxItems);
  const paint = (code: string, text: string): string => (color && text.trim() ? `\x1b[${code}m${text}\x1b[0m` : text);
  const offsetOf = (offset: number): string => paint(DIM, offset.toString(16).padStart(8, "0"));
  const rows = rowsOf(report, maxItems);
  const widest = rows.reduce((most, { label }) => Math.max(most, label.length), 0);
  const labelWidth = Math.min(widest, MOST_LABEL_WIDTH);

  const lines = rows.flatMap((row) => {
    const code = COLORS[row.kind];
    if (row.kind === "error") return `${offsetOf(row.start)}  ${paint(code, `!! ${row.note}`)}`;
    const tint = (text: string): string => (row.kind === "field" ? text : paint(code, text));
    return linesOf(row, report, maxBytes).map(([offset, data, label, note]) => {
      const dataCell = tint(data) + " ".repeat(Math.max(0, DATA_WIDTH - data.length));
      const labelCell = paint(code, label) + " ".repeat(Math.max(0, labelWidth - label.length));
      return `${offsetOf(offset)}  ${dataCell}  ${labelCell}  ${tint(note.trimEnd())}`.trimEnd();
    });
  });
  return [...lines, paint(DIM, summaryOf(report))].join("\n");
}
