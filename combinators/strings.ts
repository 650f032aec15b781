import type { Encoding } from "../src/codecs/encoding.js";
import { isCharset, nulSize, paddedCodec, stringCodec } from "../src/codecs/encodings.js";
import type { Parser, Size } from "../src/core/types.js";
import { literalNode } from "../src/kinds/literal.js";
import { pick } from "../src/kinds/sequence.js";
import { takeNode } from "../src/kinds/take.js";
import { untilNode } from "../src/kinds/until.js";
import { checkCount, fillOf, parserOf, sizeNode } from "./build.js";

/**
 * Reads `size` bytes as text, UTF-8 unless a WHATWG label, "latin1" or an `Encoding` says otherwise. Invalid text is a
 * mismatch.
 *
 * @example
 * parse(string(u8), Uint8Array.of(2, 104, 105)); // "hi"
 */
export function string(size: Size, encoding?: string | Encoding): Parser<string> {
  return parserOf(takeNode(sizeNode(size), stringCodec(encoding)));
}

/**
 * Reads a field of `size` bytes whose text ends at the first NUL, or fills it. What follows the NUL is ignored.
 * With a `fill` other than 0, that byte is trimmed from the end instead. An encoding alone may stand for the options.
 *
 * @example
 * parse(paddedString(4), Uint8Array.of(104, 105, 0, 0)); // "hi"
 * parse(paddedString(4, { fill: 0x20 }), Uint8Array.of(104, 105, 32, 32)); // "hi"
 */
export function paddedString(
  size: Size,
  options?: string | Encoding | { encoding?: string | Encoding; fill?: number },
): Parser<string> {
  const isEncoding = typeof options !== "object" || options === null || isCharset(options);
  const settings = (isEncoding ? { encoding: options } : options) as { encoding?: string | Encoding; fill?: number };
  return parserOf(takeNode(sizeNode(size), paddedCodec(settings.encoding, fillOf(settings))));
}

/**
 * Reads text and the NUL that ends it. Fails without one, or if the text before it is longer than `max` bytes.
 *
 * @example
 * parse(cString(), Uint8Array.of(104, 105, 0)); // "hi"
 */
export function cString(options: { encoding?: string | Encoding; max?: number } = {}): Parser<string> {
  if (isCharset(options)) throw new TypeError("cString takes its encoding as an option: cString({ encoding })");
  const { encoding, max } = options;
  const codec = stringCodec(encoding);
  const stride = nulSize(codec.encoding);
  const nul = literalNode("a NUL", new Uint8Array(stride));
  const bound = max === undefined ? {} : { max: checkCount("max", max) };
  return parserOf(pick(0, [untilNode(nul, { codec, stride, ...bound }), nul]));
}
