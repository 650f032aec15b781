import type { AnyParser, Infer } from "../core/types.js";
import type { Node } from "../kinds/node.js";
import { Items } from "../run/items.js";
import { itemRunnerOf, runnerOf } from "../run/parser.js";
import { type ChunkSource, type Chunks, openChunks } from "./chunks.js";
import type { Chunk } from "./feed.js";
import { Records, type StreamOptions } from "./records.js";
import { WAITING } from "./resumption.js";

/**
 * Reads a stream with one parser after another. An error closes the source.
 *
 * @example
 * const reader: Reader = createReader([Uint8Array.of(1, 2)]);
 */
export interface Reader {
  /** Reads one value. Calls that overlap are served in order. */
  read<P extends AnyParser>(parser: P): Promise<Infer<P>>;
  /** Reads records to the end of the stream. Leaving the loop closes the source. */
  records<P extends AnyParser>(parser: P): AsyncIterableIterator<Infer<P>>;
  /** Closes the source, for a caller that stops before the end. */
  close(): Promise<void>;
}

const DONE: IteratorReturnResult<undefined> = Object.freeze({ done: true, value: undefined });

/** Gives a source one turn of the event loop to close. A branch of a tee would wait for the other branch. */
function briefly(closing: Promise<void>): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve);
    const settle = (): void => {
      clearTimeout(timer);
      resolve();
    };
    // The first error is the one that matters, not one from closing after it.
    closing.then(settle, settle);
  });
}

class StreamReader implements Reader {
  readonly #records: Records;
  readonly #chunks: Chunks;
  readonly #signal: AbortSignal | undefined;
  /** The last call that had to wait. Later calls queue behind it. */
  #busy: Promise<unknown> | undefined;
  /** Rejects the pull that is under way. */
  #interrupt: ((reason: unknown) => void) | undefined;
  #closed: { error: unknown; done: Promise<void> } | undefined;
  readonly #onAbort = (): void => void this.#close(this.#signal?.reason, true);

  constructor(source: ChunkSource, options: StreamOptions, grammar?: Node) {
    this.#records = new Records(options, grammar);
    this.#chunks = openChunks(source);
    this.#signal = options.signal;
    if (this.#signal?.aborted) this.#onAbort();
    else this.#signal?.addEventListener("abort", this.#onAbort);
  }

  read<P extends AnyParser>(parser: P): Promise<Infer<P>> {
    return this.#enqueue(() => this.#await(new Items(runnerOf(parser)), true)) as Promise<Infer<P>>;
  }

  records<P extends AnyParser>(parser: P): AsyncIterableIterator<Infer<P>> {
    const items = new Items(itemRunnerOf(parser));
    let finished = false;
    const failed = async (error: unknown): Promise<IteratorResult<Infer<P>>> => {
      if (finished) return DONE;
      finished = true;
      return this.#fail(error);
    };
    const resultOf = (value: unknown): IteratorResult<Infer<P>> =>
      value === WAITING ? DONE : { done: false, value: value as Infer<P> };
    // Written by hand, because an async generator costs several promises for a record that has already arrived.
    const iterator: AsyncIterableIterator<Infer<P>> = {
      [Symbol.asyncIterator]: () => iterator,
      next: () => {
        if (finished) return Promise.resolve(DONE);
        try {
          const value = this.#busy || this.#closed ? WAITING : this.#records.next(items);
          if (value !== WAITING) return Promise.resolve(resultOf(value));
        } catch (error) {
          return failed(error);
        }
        return this.#enqueue(() => this.#await(items, false)).then(resultOf, failed);
      },
      return: async () => {
        finished = true;
        await this.close();
        return DONE;
      },
    };
    return iterator;
  }

  close(): Promise<void> {
    return this.#close(new TypeError("the reader is closed"), false);
  }

  #close(error: unknown, hasFailed: boolean): Promise<void> {
    this.#signal?.removeEventListener("abort", this.#onAbort);
    if (!this.#closed) {
      // It is noted first, since closing runs the source's code, which may call this reader.
      this.#closed = { error, done: Promise.resolve() };
      if (!this.#records.hasEnded) {
        const closing = this.#chunks.close(hasFailed ? error : undefined, this.#interrupt !== undefined);
        this.#closed.done = hasFailed ? briefly(closing) : closing;
      }
    }
    this.#interrupt?.(error);
    return this.#closed.done;
  }

  async #fail(error: unknown): Promise<never> {
    if (!this.#closed) await this.#close(error, true);
    throw error;
  }

  #enqueue(job: () => Promise<unknown>): Promise<unknown> {
    const result = (this.#busy ? this.#busy.then(job, job) : job()).finally(() => {
      if (this.#busy === result) this.#busy = undefined;
    });
    this.#busy = result;
    return result;
  }

  /** Pulls chunks until there is a record, or gives `WAITING` at the end of the stream. */
  async #await(items: Items, single: boolean): Promise<unknown> {
    const records = this.#records;
    try {
      for (;;) {
        if (this.#closed) throw this.#closed.error;
        const value = records.next(items, single);
        if (value !== WAITING) return value;
        if (records.hasEnded) break;
        const { done, value: chunk } = await this.#pull().catch((error) => {
          if (!this.#closed) records.reportDamage();
          throw error;
        });
        if (done) records.end();
        else records.push(chunk as Chunk);
      }
    } catch (error) {
      return this.#fail(error);
    }
    this.#signal?.removeEventListener("abort", this.#onAbort);
    return WAITING;
  }

  async #pull(): Promise<Awaited<ReturnType<Chunks["pull"]>>> {
    try {
      return await new Promise((resolve, reject) => {
        this.#interrupt = reject;
        Promise.resolve(this.#chunks.pull()).then(resolve, reject);
      });
    } finally {
      this.#interrupt = undefined;
    }
  }
}

/**
 * A reader for a stream whose parts need different parsers, such as a header and then records.
 *
 * @example
 * const reader = createReader([Uint8Array.of(2, 104), Uint8Array.of(105)]);
 * const size = await reader.read(u8);
 * for await (const name of reader.records(string(size))) console.log(name); // "hi"
 */
export function createReader(source: ChunkSource, options: StreamOptions = {}): Reader {
  return new StreamReader(source, options);
}

/**
 * The records of a stream, each as soon as its last byte arrives. Chunks are pulled only as records are asked for.
 * Leaving the loop, an error or `signal` closes the source.
 *
 * @example
 * for await (const record of parseStream(beU16, [Uint8Array.of(1), Uint8Array.of(2)])) console.log(record); // 258
 */
export function parseStream<P extends AnyParser>(
  parser: P,
  source: ChunkSource,
  options: StreamOptions = {},
): AsyncIterableIterator<Infer<P>> {
  return new StreamReader(source, options, itemRunnerOf(parser).node).records(parser);
}
