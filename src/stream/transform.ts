import type { AnyParser, Infer } from "../core/types.js";
import { Items } from "../run/items.js";
import { itemRunnerOf } from "../run/parser.js";
import type { Chunk } from "./feed.js";
import { Records, type StreamOptions } from "./records.js";
import { WAITING } from "./resumption.js";

/** How many unread records are parsed to learn how the input ends. One large chunk may hold millions. */
const READ_AHEAD = 1024;

type Ending = "clean" | { readonly error: unknown };

/** The two sides of a transform. A transformer cannot serve, since its error would discard the records before it. */
class Pipe {
  readonly readable: ReadableStream<unknown>;
  readonly writable: WritableStream<Chunk>;
  readonly #items: Items;
  readonly #records: Records;
  readonly #signal: AbortSignal | undefined;
  readonly #unread: unknown[] = [];
  #output!: ReadableStreamDefaultController<unknown>;
  #input!: WritableStreamDefaultController;
  /** Whether a read is waiting for a record. */
  #isWanted = false;
  /** Whether the writer has closed or aborted. */
  #afterChunks: Ending | undefined;
  /** What follows the unread records, once it is known. */
  #afterRecords: Ending | undefined;
  /** What the reader has been told, or its reason for cancelling. */
  #outcome: Ending | undefined;
  /** Resumes the write or the close that is waiting. A writable stream runs one at a time. */
  #wake: (() => void) | undefined;
  readonly #onSignal = (): void => this.#finish({ error: this.#signal?.reason });

  constructor(items: Items, options: StreamOptions) {
    this.#items = items;
    this.#records = new Records(options, items.runner.node);
    this.#signal = options.signal;
    this.writable = new WritableStream({
      start: (controller) => {
        this.#input = controller;
        // `abort` is called only after a waiting write has finished, which may be never.
        controller.signal?.addEventListener("abort", () => this.#endChunks({ error: controller.signal.reason }));
      },
      write: (chunk) => this.#write(chunk),
      close: () => this.#close(),
      abort: (error) => this.#endChunks({ error }),
    });
    this.readable = new ReadableStream(
      {
        start: (controller) => {
          this.#output = controller;
        },
        pull: () => {
          this.#isWanted = true;
          this.#advance();
        },
        cancel: (error) => this.#release(this.#afterChunks ?? { error }),
      },
      { highWaterMark: 0 },
    );
    if (this.#signal?.aborted) this.#onSignal();
    else this.#signal?.addEventListener("abort", this.#onSignal);
  }

  async #write(chunk: Chunk): Promise<void> {
    await this.#until(() => this.#isWanted);
    this.#throwIfFailed();
    this.#advance(() => this.#records.push(chunk));
    this.#throwIfFailed();
  }

  /** An error waits for the records before it to be read, because Node's `pipeline` stops at either side's error. */
  async #close(): Promise<void> {
    this.#endChunks("clean");
    await this.#until(() => this.#afterRecords === "clean");
    this.#throwIfFailed();
  }

  async #until(isReady: () => boolean): Promise<void> {
    while (!isReady() && !this.#outcome && typeof this.#afterChunks !== "object") {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
  }

  #throwIfFailed(): void {
    for (const ending of [this.#outcome, this.#afterChunks]) if (typeof ending === "object") throw ending.error;
  }

  #endChunks(ending: Ending): void {
    this.#afterChunks = ending;
    this.#advance();
  }

  #advance(feed?: () => void): void {
    try {
      feed?.();
      this.#parse();
    } catch (error) {
      this.#afterRecords = { error };
    }
    if (this.#isWanted && this.#unread.length > 0 && !this.#outcome) {
      this.#isWanted = false;
      this.#output.enqueue(this.#unread.shift());
    }
    if (this.#afterRecords && this.#unread.length === 0) this.#finish(this.#afterRecords);
    this.#wake?.();
  }

  #parse(): void {
    const records = this.#records;
    const wanted = this.#afterChunks ? READ_AHEAD : Number(this.#isWanted);
    while (this.#unread.length < wanted && !this.#afterRecords && !this.#outcome) {
      const record = records.next(this.#items);
      if (record !== WAITING) this.#unread.push(record);
      else if (records.hasEnded) this.#afterRecords = "clean";
      else if (!this.#afterChunks) return;
      else if (this.#afterChunks === "clean") records.end();
      else {
        records.reportDamage();
        this.#afterRecords = this.#afterChunks;
      }
    }
  }

  #finish(outcome: Ending): void {
    if (this.#outcome) return;
    if (outcome === "clean") this.#output.close();
    else this.#output.error(outcome.error);
    this.#release(outcome);
  }

  /** Tells the writer the outcome. One that has closed learns it from its close, and one that has aborted knows. */
  #release(outcome: Ending): void {
    this.#outcome = outcome;
    this.#unread.length = 0;
    this.#signal?.removeEventListener("abort", this.#onSignal);
    if (outcome !== "clean" && !this.#afterChunks) this.#input.error(outcome.error);
    this.#wake?.();
  }
}

/**
 * A transform from chunks to records, for `pipeThrough` and Node's `pipeline`. An error, an abort or a cancel reaches
 * both of its sides with its reason.
 *
 * @example
 * const records = new Blob([Uint8Array.of(1, 2)]).stream().pipeThrough(toTransformStream(beU16));
 */
export function toTransformStream<P extends AnyParser>(
  parser: P,
  options: StreamOptions = {},
): TransformStream<Chunk, Infer<P>> {
  const { readable, writable } = new Pipe(new Items(itemRunnerOf(parser)), options);
  return Object.defineProperties(new TransformStream(), {
    readable: { value: readable },
    writable: { value: writable },
  });
}
