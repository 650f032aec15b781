import { escapeControls, plural } from "../../core/describe.js";
import { outlineOf, runsOf } from "../outline.js";
import { bitPattern, preview } from "../preview.js";
import type { Field, Report } from "../report.js";

/** What the page's script is given. Each list about fields has one entry a field, and positions count from `base`. */
export interface PageData {
  /** Bytes in Base64, or the text itself. */
  readonly input: string;
  readonly isText: boolean;
  readonly base: number;
  /** What `names`, `values` and `notes` are indexes into, since most of them repeat. */
  readonly strings: string[];
  readonly names: number[];
  readonly values: number[];
  readonly notes: number[];
  readonly parents: readonly number[];
  readonly starts: number[];
  readonly sizes: number[];
  /** The length of each bit field, by index. */
  readonly bitSizes: Record<number, number>;
  readonly failed: number[];
  readonly runStarts: number[];
  readonly runOwners: number[];
  /** -1 without a failure. */
  readonly errorAt: number;
}

const CHUNK = 0x2000;
const MOST_BYTES_AS_BITS = 8;

function base64Of(bytes: Uint8Array): string {
  let binary = "";
  for (let at = 0; at < bytes.length; at += CHUNK) binary += String.fromCharCode(...bytes.subarray(at, at + CHUNK));
  return btoa(binary);
}

function noteOf({ start, end, bits, derived }: Field, { data, base }: Report["input"]): string {
  if (derived) return `at ${derived.start} to ${derived.end} of the data made from these`;
  if (!bits || typeof data === "string") return "";
  const place = `${plural(bits.length, "bit")} from bit ${bits.offset}`;
  if (end - start > MOST_BYTES_AS_BITS) return place;
  return `${place}: ${bitPattern(data.subarray(start - base, end - base), bits)}`;
}

const nameOf = ({ name }: Field): string => (typeof name === "number" ? `[${name}]` : escapeControls(name));

export function pageDataOf(report: Report): PageData {
  const { input, error } = report;
  const { data, base } = input;
  const outline = outlineOf(report.root);
  const { fields, parents } = outline;
  const runs = runsOf(outline, report);

  const indexes = new Map<string, number>();
  const intern = (text: string): number => {
    if (!indexes.has(text)) indexes.set(text, indexes.size);
    return indexes.get(text) as number;
  };
  const names = fields.map((field) => intern(nameOf(field)));
  const values = fields.map((field) => intern(preview(field.value)));
  const notes = fields.map((field) => intern(noteOf(field, input)));
  return {
    input: typeof data === "string" ? data : base64Of(data),
    isText: typeof data === "string",
    base,
    strings: [...indexes.keys()],
    names,
    values,
    notes,
    parents,
    starts: fields.map(({ start }) => start - base),
    sizes: fields.map(({ start, end }) => end - start),
    bitSizes: Object.fromEntries(fields.flatMap(({ bits }, index) => (bits ? [[index, bits.length]] : []))),
    failed: fields.flatMap(({ failed }, index) => (failed ? [index] : [])),
    runStarts: runs.map(({ start }) => start - base),
    runOwners: runs.map(({ owner }) => owner),
    errorAt: error ? error.offset - base : -1,
  };
}
