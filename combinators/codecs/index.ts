export type { Encoding } from "../../src/codecs/encoding.js";
export * from "./crc.js";
export * from "./encodings.js";
export * from "./sums.js";
