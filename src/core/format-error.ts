import { escapeControls, hexOf } from "./describe.js";
import { EXCERPT, type Excerpt, ParseError } from "./error.js";

const ROW = 16;
/** Characters of a long line that are shown on each side of the error. */
const REACH = 48;
// As literals these would have their Unicode properties looked up on every import.
const WIDE =
  "[\\p{Emoji_Presentation}\\u1100-\\u115f\\u2e80-\\ua4cf\\uac00-\\ud7a3\\uf900-\\ufaff\\ufe30-\\ufe6f\\uff00-\\uff60\\uffe0-\\uffe6\\u{20000}-\\u{3fffd}]";
const UNSEEN = "[\\p{Mn}\\p{Me}\\p{Cf}]";

function hexRows({ data, base }: Excerpt, offset: number): string[] {
  const marked = offset - (offset % ROW);
  const rows: string[] = [];
  for (const row of [marked - ROW, marked, marked + ROW]) {
    const from = Math.max(row, base);
    const to = Math.min(row + ROW, base + data.length);
    if (from >= to && row !== marked) continue;
    const label = `${row.toString(16).padStart(8, "0")}  `;
    const bytes = (data as Uint8Array).subarray(from - base, to - base);
    rows.push((label + "   ".repeat(from - row) + hexOf(bytes)).trimEnd());
    if (row === marked) rows.push(`${" ".repeat(label.length + 3 * (offset - row))}^^`);
  }
  return rows;
}

/** The terminal cells that text takes. */
function widthOf(text: string): number {
  const [unseen, wide] = [UNSEEN, WIDE].map((source) => new RegExp(source, "u"));
  return [...text].reduce((sum, char) => sum + (unseen.test(char) ? 0 : wide.test(char) ? 2 : 1), 0);
}

function markedLine({ data, base }: Excerpt, offset: number, line: number): string[] {
  const text = (from: number, to: number): string =>
    typeof data === "string" ? data.slice(from, to) : new TextDecoder().decode(data.subarray(from, to));
  const index = offset - base;
  const window = (REACH + 2) * 4;
  const before = [
    ...(text(Math.max(0, index - window), index)
      .split("\n")
      .pop() as string),
  ];
  const after = [...text(index, index + window).split(/\r?\n/)[0]];
  const show = (chars: string[]): string => chars.join("").split("\t").map(escapeControls).join("\t");
  const left = (before.length > REACH ? "..." : "") + show(before.slice(-REACH));
  const right = show(after.slice(0, REACH)) + (after.length > REACH ? "..." : "");
  // Tabs stay tabs under the line, so the caret lines up wherever the tab stops are.
  const indent = left.replace(/[^\t]+/g, (run) => " ".repeat(widthOf(run)));
  return [`${line} | ${left}${right}`, `${" ".repeat(String(line).length)} | ${indent}^`];
}

/**
 * The error's message, and under it the input around the error: bytes in hex, or the line with a caret.
 *
 * @example
 * const result = safeParse(tag("PK"), Uint8Array.of(0x50, 0x4c));
 * if (!result.ok) console.error(formatError(result.error));
 */
export function formatError(error: ParseError): string {
  if (!(error instanceof ParseError)) throw new TypeError("formatError takes a ParseError");
  const { offset, line, message } = error;
  const excerpt = error[EXCERPT];
  return [message, ...(line === undefined ? hexRows(excerpt, offset) : markedLine(excerpt, offset, line))].join("\n");
}
