export type { ChunkSource } from "./chunks.js";
export { createDecoder, type Decoder } from "./decoder.js";
export type { Chunk } from "./feed.js";
export type { FileSource } from "./file/open.js";
export { type FileOptions, parseFile } from "./file/parse-file.js";
export { createReader, parseStream, type Reader } from "./reader.js";
export type { Skip, StreamOptions } from "./records.js";
export { toTransformStream } from "./transform.js";
