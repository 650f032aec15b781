import type { AnyParser, Infer } from "../core/types.js";
import type { Chunk } from "./feed.js";
import { parseStream } from "./reader.js";
import type { StreamOptions } from "./records.js";

/**
 * A transform from chunks to records, for `pipeThrough` and Node's `pipeline`.
 *
 * @example
 * const records = new Blob([Uint8Array.of(1, 2)]).stream().pipeThrough(toTransformStream(beU16));
 */
export function toTransformStream<P extends AnyParser>(
  parser: P,
  options: StreamOptions = {},
): TransformStream<Chunk, Infer<P>> {
  // An error in a transformer would discard the records queued before it, so records are pulled one by one instead.
  const stream = new TransformStream<Chunk, Chunk>();
  const records = parseStream(parser, stream.readable, options);
  const readable = new ReadableStream<Infer<P>>(
    {
      async pull(controller) {
        const { done, value } = await records.next();
        if (done) controller.close();
        else controller.enqueue(value);
      },
      cancel: async () => void (await records.return?.()),
    },
    { highWaterMark: 0 },
  );
  return Object.defineProperty(stream, "readable", { value: readable }) as never;
}
