import { FAIL } from "../core/cursor.js";
import type { Codec } from "./codec.js";

/** Decodes from `start` as far as the text is valid. */
export type PrefixDecoder = (bytes: Uint8Array, start: number, end: number) => { text: string; stop: number };

export const wholly =
  (decode: PrefixDecoder): Codec["decode"] =>
  (bytes, start, end) => {
    const { text, stop } = decode(bytes, start, end);
    return stop === end ? text : FAIL;
  };
