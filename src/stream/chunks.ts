import { describe } from "../core/describe.js";
import { dataOf } from "../core/source.js";
import type { Chunk } from "./feed.js";

/**
 * Where chunks come from: any iterable or async iterable, such as a Node stream, or a web `ReadableStream`.
 *
 * @example
 * const source: ChunkSource = [Uint8Array.of(1), Uint8Array.of(2)];
 */
export type ChunkSource = Iterable<Chunk> | AsyncIterable<Chunk> | ReadableStream<Chunk>;

type Pulled = { done?: boolean; value?: Chunk };

/** One face for every kind of source. */
export interface Chunks {
  pull(): Pulled | Promise<Pulled>;
  /** Lets go of the source and tells it why. `interrupts` says that a pull is still under way. */
  close(reason: unknown, interrupts: boolean): Promise<void>;
}

interface NodeStream {
  destroy(reason: unknown): void;
  on?(event: "error", listener: () => void): void;
}

export function openChunks(source: ChunkSource): Chunks {
  const whole = dataOf(source);
  const open = (whole === undefined ? source : [whole]) as
    | Partial<ReadableStream<Chunk> & Iterable<Chunk> & NodeStream>
    | undefined;
  if (typeof open?.getReader === "function") {
    const reader = (open as ReadableStream<Chunk>).getReader();
    const pull = async (): Promise<Pulled> => {
      const pulled = await reader.read();
      if (pulled.done) reader.releaseLock();
      return pulled;
    };
    const close = (reason: unknown): Promise<void> => {
      const cancelling = reader.cancel(reason);
      reader.releaseLock();
      return cancelling;
    };
    return { pull, close };
  }
  const iterator =
    (open as AsyncIterable<Chunk> | undefined)?.[Symbol.asyncIterator]?.() ?? open?.[Symbol.iterator]?.();
  if (!iterator)
    throw new TypeError(
      `a source is an iterable, an async iterable or a ReadableStream of chunks, not ${describe(source)}`,
    );
  const stream = typeof open?.destroy === "function" ? (open as NodeStream) : undefined;
  // An error without a listener ends the process, and the iterator listens only from its first pull, which rethrows it.
  stream?.on?.("error", () => {});
  return {
    pull: () => iterator.next(),
    async close(reason, interrupts) {
      // An iterator that has not started, or is waiting, does not close the Node stream behind it.
      stream?.destroy(reason);
      const closing = Promise.resolve(iterator.return?.(reason));
      // A generator finishes its pull before it returns, and that may be never.
      if (interrupts) closing.catch(() => {});
      else await closing;
    },
  };
}
