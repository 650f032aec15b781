import { describe, hexOf } from "../src/core/describe.js";
import type { Node } from "../src/core/nodes.js";
import { Rejection } from "../src/core/tracker.js";
import type { AnyParser, Infer, Parser, SourceOf } from "../src/core/types.js";
import { spanStep } from "../src/interpret/control.js";
import { callback, checked, guard, nodeOf, parserOf } from "./build.js";

type Sum = number | bigint | string | Uint8Array;

/** One spelling for equal sums, whether a number or a bigint holds them. */
function spell(sum: unknown): string {
  if (sum instanceof Uint8Array) return `<${hexOf(sum)}>`;
  if (typeof sum === "bigint" || Number.isInteger(sum))
    return `0x${(sum as number).toString(16)}`.replace("0x-", "-0x");
  return typeof sum === "string" ? JSON.stringify(sum) : describe(sum);
}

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
  const checksum = { body: nodeOf(body), stored: nodeOf(stored), compute: callback("compute", compute), before };
  const parts: Node[] = [
    { kind: "span", toStep: spanStep, gives: "both", text: false, inner: checksum.body },
    guard("context", checksum.stored, "checksum"),
  ];
  const check = (values: [[Uint8Array, unknown], [Uint8Array, unknown]]): unknown => {
    const [bytes, value] = values[before ? 1 : 0];
    const found: unknown = values[before ? 0 : 1];
    const wanted = checksum.compute(bytes);
    if (wanted === found || spell(wanted) === spell(found)) return value;
    return new Rejection(`checksum ${spell(wanted)}`, { found: `a stored ${spell(found)}` });
  };
  const inner = checked({ kind: "sequence", items: before ? parts.reverse() : parts, unnamed: true }, check);
  return parserOf({ kind: "guard", rule: "hint", inner, checksum });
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
export function crc32(bytes: Uint8Array): number {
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
