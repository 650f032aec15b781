export type { ChunkSource } from "./chunks.js";
export { createDecoder, type Decoder } from "./decoder.js";
export type { Chunk } from "./feed.js";
export { createReader, parseStream, type Reader } from "./reader.js";
export type { Skip, StreamOptions } from "./records.js";
export { toTransformStream } from "./transform.js";
