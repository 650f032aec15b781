import { describe } from "../src/core/describe.js";
import { dataOf } from "../src/core/source.js";
import type { AnyParser, Infer, Parser, SourceOf } from "../src/core/types.js";
import { checksumNode } from "../src/kinds/checksum.js";
import { callback, nodeOf, parserOf } from "./build.js";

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

let crcTable: Int32Array | undefined;

/** Four tables in a row: entry `256 * n + byte` is the remainder of that byte followed by `n` zeros. */
function makeCrcTable(): Int32Array {
  const table = new Int32Array(1024);
  for (let index = 0; index < table.length; index++) {
    let crc = index < 256 ? index : table[index - 256];
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
    table[index] = crc;
  }
  return table;
}

/**
 * The CRC-32 of PNG, zip and Ethernet.
 *
 * @example
 * crc32(new TextEncoder().encode("123456789")); // 0xcbf43926
 */
export function crc32(input: Uint8Array | ArrayBufferLike | DataView): number {
  const bytes = Array.isArray(input) ? Uint8Array.from(input) : dataOf(input);
  if (!(bytes instanceof Uint8Array)) throw new TypeError(`crc32 takes bytes, not ${describe(input)}`);
  crcTable ??= makeCrcTable();
  const table = crcTable;
  let crc = -1;
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4) {
    crc =
      table[768 + ((crc ^ bytes[at]) & 255)] ^
      table[512 + (((crc >>> 8) ^ bytes[at + 1]) & 255)] ^
      table[256 + (((crc >>> 16) ^ bytes[at + 2]) & 255)] ^
      table[(crc >>> 24) ^ bytes[at + 3]];
  }
  for (; at < bytes.length; at++) crc = (crc >>> 8) ^ table[(crc ^ bytes[at]) & 255];
  return ~crc >>> 0;
}
