import { escapeControls, plural } from "../../core/describe.js";
import type { Source } from "../../core/source.js";
import { detailsOf, shownValueOf } from "../details.js";
import { divide, type Outline, outlineOf, type Run, runsOf } from "../outline.js";
import { bitPattern, preview } from "../preview.js";
import type { Field, Report } from "../report.js";

/** Data that the hex pane can show: the input, or what a field was decoded to. Positions count from `base`. */
export interface LayerData {
  /** Bytes in Base64, or the text itself. */
  readonly input: string;
  readonly isText: boolean;
  readonly base: number;
  /** The field that it was decoded from; -1 for the input. */
  readonly host: number;
  readonly runStarts: number[];
  readonly runOwners: number[];
}

/** What the page's script is given. Each list about fields has one entry a field, and each record has some. */
export interface PageData {
  /** The input comes first. */
  readonly layers: LayerData[];
  /** What `names`, `values` and `notes` are indexes into, since most of them repeat. */
  readonly strings: string[];
  readonly names: number[];
  readonly values: number[];
  readonly notes: number[];
  readonly parents: readonly number[];
  /** The layer that each field lies in, which `starts` and `sizes` refer to. */
  readonly homes: number[];
  readonly starts: number[];
  readonly sizes: number[];
  readonly bitSizes: Record<number, number>;
  readonly targets: number[];
  readonly decoded: number[];
  readonly deferred: number[];
  /** Why a deferred part has no value, and where in its layer. */
  readonly faults: Record<number, { message: string; at: number }>;
  readonly failed: number[];
  /** -1 without a failure. */
  readonly errorAt: number;
}

const CHUNK = 0x2000;
const MOST_BYTES_AS_BITS = 8;
/** A small file may inflate to more than a page can hold. Fields in data past this are shown on their source. */
const MOST_DECODED = 2 ** 25;

function base64Of(bytes: Uint8Array): string {
  let binary = "";
  for (let at = 0; at < bytes.length; at += CHUNK) binary += String.fromCharCode(...bytes.subarray(at, at + CHUNK));
  return btoa(binary);
}

function layerOf({ data, base }: Report["input"], host: number, runs: Run[]): LayerData {
  return {
    input: typeof data === "string" ? data : base64Of(data),
    isText: typeof data === "string",
    base,
    host,
    runStarts: runs.map(({ start }) => start - base),
    runOwners: runs.map(({ owner }) => owner),
  };
}

/** The decoded data that the page has room for, each with its layer's number, its host and the fields in it. */
function decodedIn({ fields }: Outline): Map<Source | undefined, { layer: number; host: number; members: number[] }> {
  const found: ReturnType<typeof decodedIn> = new Map();
  let room = MOST_DECODED;
  for (const [index, field] of fields.entries()) {
    const { within, decoded } = detailsOf(field);
    found.get(within)?.members.push(index);
    if (!decoded || found.has(decoded) || decoded.data.length > room) continue;
    room -= decoded.data.length;
    found.set(decoded, { layer: found.size + 1, host: index, members: [] });
  }
  return found;
}

function noteOf(field: Field, input: Report["input"], isInLayer: boolean): string {
  const { bits, derived } = field;
  if (derived && !isInLayer) return `at ${derived.start} to ${derived.end} of the data made from these`;
  const { data, base } = detailsOf(field).within ?? input;
  const { start, end } = derived ?? field;
  if (!bits || typeof data === "string") return "";
  const place = `${plural(bits.length, "bit")} from bit ${bits.offset}`;
  if (end - start > MOST_BYTES_AS_BITS) return place;
  return `${place}: ${bitPattern(data.subarray(start - base, end - base), bits)}`;
}

const nameOf = ({ name }: Field): string => (typeof name === "number" ? `[${name}]` : escapeControls(name));

export function pageDataOf(report: Report): PageData {
  const { input, error } = report;
  const outline = outlineOf(report.root);
  const { fields, parents } = outline;
  const decoded = decodedIn(outline);
  const layers = [layerOf(input, -1, runsOf(outline, report))];
  for (const [source, { host, members }] of decoded) {
    const { data } = source as Source;
    const parts = members.map((owner) => ({ ...(fields[owner].derived as Run), owner }));
    layers.push(layerOf({ data, base: 0 }, host, divide({ data, base: 0 }, host, parts)));
  }
  const homes = fields.map((field) => decoded.get(detailsOf(field).within)?.layer ?? 0);
  const spans = fields.map((field, index) => (homes[index] > 0 && field.derived) || field);

  const indexes = new Map<string, number>();
  const intern = (text: string): number => {
    if (!indexes.has(text)) indexes.set(text, indexes.size);
    return indexes.get(text) as number;
  };
  const names = fields.map((field) => intern(nameOf(field)));
  const values = fields.map((field) => intern(preview(shownValueOf(field))));
  const notes = fields.map((field, index) => intern(noteOf(field, input, homes[index] > 0)));
  const where = (test: (field: Field) => unknown): number[] => [...fields.keys()].filter((id) => test(fields[id]));
  const faults: PageData["faults"] = {};
  for (const [id, field] of fields.entries()) {
    const fault = detailsOf(field).deferred?.fault;
    if (fault) faults[id] = { message: escapeControls(fault.message), at: fault.offset - layers[homes[id]].base };
  }
  return {
    layers,
    strings: [...indexes.keys()],
    names,
    values,
    notes,
    parents,
    homes,
    starts: spans.map(({ start }, index) => start - layers[homes[index]].base),
    sizes: spans.map(({ start, end }) => end - start),
    bitSizes: Object.fromEntries(fields.flatMap(({ bits }, index) => (bits ? [[index, bits.length]] : []))),
    targets: where((field) => detailsOf(field).isTarget),
    decoded: where((field) => detailsOf(field).decoded),
    deferred: where((field) => detailsOf(field).deferred),
    faults,
    failed: where((field) => field.failed),
    errorAt: error ? error.offset - input.base : -1,
  };
}
