import { Cursor, FAIL } from "../../core/cursor.js";
import { ParseError, unburdened } from "../../core/error.js";
import { checkLimit, type Limits, limited, NO_BYTES, Source } from "../../core/source.js";
import { Tracker } from "../../core/tracker.js";
import type { AnyParser, Infer, SourceOf } from "../../core/types.js";
import type { Node } from "../../kinds/node.js";
import { interpretTracked } from "../../kinds/support/interpret.js";
import { AT_THE_END, type Ending } from "../../run/endings.js";
import { checkEnding } from "../../run/execute.js";
import { nodeOf } from "../../run/parser.js";
import { verdictOf, withInput } from "./errors.js";
import { type FileSource, openFile } from "./open.js";
import { Pages, unlessAborted } from "./pages.js";
import { FileRun } from "./run.js";
import { taskFor } from "./tasks.js";

/**
 * Options for `parseFile`. They also hold for each `load()` of the handles that it gives.
 *
 * @example
 * const options: FileOptions = { pageSize: 4096, signal: AbortSignal.timeout(5000) };
 */
export interface FileOptions extends Limits {
  /** How many bytes are read at a time. 64 KiB by default. */
  pageSize?: number;
  /** The most that the cache of pages holds. 8 MiB by default. */
  maxCacheBytes?: number;
  /** The longest field that is brought into memory. 1 GiB by default, and never less than a page. */
  maxFieldBytes?: number;
  /** Stops reading and throws the signal's reason. */
  signal?: AbortSignal;
  /** Called after each read, with the total so far. */
  onProgress?: (bytesRead: number) => void;
}

/** Runs a node from where `place` stands, which may be in a window. A failure is explained by a second pass. */
async function read(pages: Pages, maxFieldBytes: number, node: Node, place: Cursor, ending?: Ending): Promise<unknown> {
  const [pos, end] = [place.offsetOf(place.pos), place.offsetOf(place.end)];
  const pass = async (tracker?: Tracker): Promise<[Cursor, unknown]> => {
    pages.settings.signal?.throwIfAborted();
    const { regionStart, frame } = place;
    const cursor = Object.assign(new Cursor(pages.source), { pos, end, regionStart, frame, tracker });
    const [value] = await new FileRun(pages, cursor, maxFieldBytes, taskFor).finish(node);
    return [cursor, checkEnding(cursor, pos, ending, value)];
  };
  const [first, value] = await pass();
  if (value !== FAIL) return value;
  const refusal = first.stop === "limit" && first.work?.refusal;
  if (refusal) throw unburdened(ParseError.of("limit", await withInput(pages, refusal)));
  const [second, again] = await pass(new Tracker(interpretTracked));
  const failure = await withInput(pages, verdictOf(second, pos, again));
  throw unburdened(ParseError.of(second.stop ?? "mismatch", failure, second.needed));
}

/**
 * Parses a whole file of any size, and gives the value or the error that `parse` would. It reads only the pages that
 * it needs: `skip`, a hidden `rest` and `deferred` read nothing. It does not close the file.
 *
 * @example
 * await parseFile(preceded(skip(2), u8), new Blob([Uint8Array.of(0, 0, 7)])); // 7
 */
export async function parseFile<P extends AnyParser>(
  parser: P,
  file: Uint8Array extends SourceOf<P> ? FileSource : AnyParser extends P ? FileSource : never,
  options: FileOptions = {},
): Promise<Infer<P>> {
  const node = nodeOf(parser);
  const { pageSize = 2 ** 16, signal, onProgress } = options;
  if (!Number.isInteger(pageSize) || pageSize < 1 || pageSize > 2 ** 30)
    throw new RangeError(`pageSize must be a whole number from 1 to 2^30, not ${String(pageSize)}`);
  const maxCacheBytes = checkLimit("maxCacheBytes", options.maxCacheBytes ?? 2 ** 23);
  const maxFieldBytes = Math.max(pageSize, Math.floor(checkLimit("maxFieldBytes", options.maxFieldBytes ?? 2 ** 30)));
  const source = limited(new Source(NO_BYTES), options);
  const opened = await unlessAborted(signal, () => openFile(file));
  const pages = new Pages(opened, source, { pageSize, maxCacheBytes, signal, onProgress });
  source.end = opened.size;
  source.load = (inner, place) => read(pages, maxFieldBytes, inner, place);
  return (await read(pages, maxFieldBytes, node, new Cursor(source), AT_THE_END)) as Infer<P>;
}
