import type { AnyParser, Infer } from "../core/types.js";
import { Items } from "../run/items.js";
import { itemRunnerOf } from "../run/parser.js";
import type { Chunk } from "./feed.js";
import { Records, type StreamOptions } from "./records.js";
import { WAITING } from "./resumption.js";

/**
 * Takes chunks as they come. After it has thrown, every call throws the same error.
 *
 * @example
 * const decoder: Decoder = createDecoder(u8, console.log);
 */
export interface Decoder {
  /** Delivers every record that this chunk completes. The chunk is copied, so the caller may reuse it. */
  push(chunk: Chunk): void;
  /** Drops a half-read record, as after a gap on a serial line, and reports it to `onSkip`. The next chunk starts a record. */
  resync(): void;
  /** Delivers a last record that waited for the end, and throws if the stream ended inside one. */
  end(): void;
}

/**
 * A decoder that calls `onRecord` with each record as soon as its last byte is pushed.
 *
 * @example
 * const decoder = createDecoder(beU16, (record) => console.log(record));
 * decoder.push(Uint8Array.of(1));
 * decoder.push(Uint8Array.of(2)); // logs 258
 * decoder.end();
 */
export function createDecoder<P extends AnyParser>(
  parser: P,
  onRecord: (record: Infer<P>) => void,
  options: StreamOptions = {},
): Decoder {
  if (typeof onRecord !== "function")
    throw new TypeError("createDecoder takes a parser, then a function for its records");
  const items = new Items(itemRunnerOf(parser));
  const records = new Records(options, items.runner.node);
  const { signal } = options;
  let failure: { error: unknown } | undefined;

  function deliver(change: () => void): void {
    if (failure) throw failure.error;
    try {
      signal?.throwIfAborted();
      change();
      for (let record = records.next(items); record !== WAITING; record = records.next(items)) {
        onRecord(record as Infer<P>);
        signal?.throwIfAborted();
      }
    } catch (error) {
      failure = { error };
      records.release();
      throw error;
    }
  }

  return {
    push(chunk) {
      if (records.hasEnded && !failure) throw new TypeError("cannot push after end()");
      deliver(() => records.push(chunk));
    },
    resync: () => deliver(() => records.resync()),
    end: () => deliver(() => records.end()),
  };
}
