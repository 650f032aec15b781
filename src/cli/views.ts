import type { Parser } from "nomkit";
import { formatHex, formatHtml, inspect } from "nomkit/inspect";
import { writeText } from "./files.js";
import { clearProgress, hasColors, print, showStatus } from "./terminal.js";

interface Views {
  readonly hex?: boolean;
  /** Where the page is written. */
  readonly html?: string;
  readonly title: string;
}

/** Prints the annotated hex of an input, or writes its page, or both. */
export async function showViews(
  parser: Parser<unknown, Uint8Array | string>,
  input: Uint8Array | string,
  { hex, html, title }: Views,
): Promise<void> {
  showStatus(`Inspecting ${title}`);
  const report = inspect(parser, input);
  const dump = hex && formatHex(report, { color: hasColors() });
  const page = html === undefined ? "" : formatHtml(report, { title });
  clearProgress();
  if (dump) await print(dump);
  if (html !== undefined) await writeText(html, page);
}
