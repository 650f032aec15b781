import { lowBitFirst } from "../src/codecs/crc.js";
import type { AnyParser, Infer, Parser, SourceOf } from "../src/core/types.js";
import { checksumNode } from "../src/kinds/checksum.js";
import { callback, checkBytes, nodeOf, parserOf } from "./build.js";

type Sum = number | bigint | string | Uint8Array;

/**
 * Reads `body`, then the `stored` checksum (or with `before`, the checksum first), and gives the body's value. It is a
 * mismatch unless `compute` of the body's bytes equals the stored value.
 *
 * @example
 * const sum = (bytes: Uint8Array) => bytes.reduce((a, b) => (a + b) & 255, 0);
 * parse(checksummed(tuple(u8, u8), u8, sum), Uint8Array.of(1, 2, 3)); // [1, 2]
 */
export function checksummed<P extends AnyParser, C extends AnyParser<Sum>>(
  body: P,
  stored: C,
  compute: (bytes: Uint8Array) => NoInfer<Infer<C>>,
  { before = false }: { before?: boolean } = {},
): Parser<Infer<P>, Extract<SourceOf<P | C>, Uint8Array>> {
  return parserOf(checksumNode(nodeOf(body), nodeOf(stored), callback("compute", compute), before));
}

const updateCrc32 = /* @__PURE__ */ lowBitFirst(0xedb88320);

/**
 * The CRC-32 of PNG, zip and Ethernet.
 *
 * @example
 * crc32(new TextEncoder().encode("123456789")); // 0xcbf43926
 */
export function crc32(input: Uint8Array | ArrayBufferLike | DataView): number {
  return ~updateCrc32(-1, checkBytes("crc32", input)) >>> 0;
}
