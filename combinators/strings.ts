import { nulSize, paddedCodec, stringCodec } from "../src/codecs/encodings.js";
import type { Parser, Size } from "../src/core/types.js";
import { literalNode } from "../src/kinds/literal.js";
import { pick } from "../src/kinds/sequence.js";
import { takeNode } from "../src/kinds/take.js";
import { untilNode } from "../src/kinds/until.js";
import { checkCount, parserOf, sizeNode } from "./build.js";

/**
 * Reads `size` bytes as text, UTF-8 unless a WHATWG label or "latin1" says otherwise. Invalid text is a mismatch.
 *
 * @example
 * parse(string(u8), Uint8Array.of(2, 104, 105)); // "hi"
 */
export function string(size: Size, encoding?: string): Parser<string> {
  return parserOf(takeNode(sizeNode(size), stringCodec(encoding)));
}

/**
 * Reads a field of `size` bytes whose text ends at the first NUL, or fills it. What follows the NUL is ignored.
 *
 * @example
 * parse(paddedString(4), Uint8Array.of(104, 105, 0, 0)); // "hi"
 */
export function paddedString(size: Size, encoding?: string): Parser<string> {
  return parserOf(takeNode(sizeNode(size), paddedCodec(encoding)));
}

/**
 * Reads text and the NUL that ends it. Fails without one, or if the text before it is longer than `max` bytes.
 *
 * @example
 * parse(cString(), Uint8Array.of(104, 105, 0)); // "hi"
 */
export function cString({ encoding, max }: { encoding?: string; max?: number } = {}): Parser<string> {
  const codec = stringCodec(encoding);
  const stride = nulSize(codec.encoding);
  const nul = literalNode("a NUL", new Uint8Array(stride));
  const bound = max === undefined ? {} : { max: checkCount("max", max) };
  return parserOf(pick(0, [untilNode(nul, { codec, stride, ...bound }), nul]));
}
