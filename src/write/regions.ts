import { decodeUtf8 } from "../codecs/utf8.js";
import { BYTES, MSB_BITS } from "../core/cursor.js";
import type { BitsNode } from "../kinds/bits.js";
import type { ChecksumNode } from "../kinds/checksum.js";
import type { Node } from "../kinds/node.js";
import { type RegionNode, regionNode } from "../kinds/region.js";
import type { ReparseNode } from "../kinds/reparse.js";
import { type Mark, packBits, unpackBits } from "./output.js";
import { readBack } from "./read-back.js";
import { chooseSize, knownSize } from "./sizes.js";
import { demand, exactly, writeSize } from "./slots.js";
import { ANY, type Writer } from "./writer.js";

/** Writes the inside of a region and returns its size, or -1 after a refusal. */
function writeInside(writer: Writer, inner: Node, value: unknown, size?: number): number {
  const { regionStart, regionEnd, out } = writer;
  const start = out.length;
  writer.regionStart = start;
  writer.regionEnd = size === undefined ? undefined : start + size;
  const written = writer.write(writer, inner, value);
  writer.regionStart = regionStart;
  writer.regionEnd = regionEnd;
  return written ? out.length - start : -1;
}

/** Widens a number that was written as text to `size`, if leading zeros leave its value as it is. */
function padDigits(writer: Writer, inner: Node, value: unknown, mark: Mark, size: number): boolean {
  if (writer.unit !== BYTES || (typeof value !== "number" && typeof value !== "bigint")) return false;
  const { out } = writer;
  const written = out.cut(mark);
  const signs = written[0] === 0x2d ? 1 : 0;
  out.bytes(written.subarray(0, signs));
  out.bytes(new Uint8Array(size - written.length).fill(0x30));
  out.bytes(written.subarray(signs));
  if (Object.is(readBack(writer, inner, mark), value)) return true;
  out.rewind(mark);
  out.bytes(written);
  return false;
}

function writeToFit(writer: Writer, { inner, exact }: RegionNode, value: unknown, size: number): boolean {
  const mark = writer.out.mark();
  const used = writeInside(writer, inner, value, size);
  if (used < 0) return false;
  if (used < size && padDigits(writer, inner, value, mark, size)) return true;
  if (used > size || (exact && used < size))
    return writer.refuse(() => `the region's size is ${size}, but its data takes ${used}`);
  writer.out.zeros(size - used);
  return true;
}

function writeThenMeasure(writer: Writer, { size: source, inner }: RegionNode, value: unknown): boolean {
  const { out } = writer;
  const hole = source.kind === "value" ? undefined : writer.hole(source);
  const size = writeInside(writer, inner, value);
  const mark = out.mark();
  if (size < 0 || !writeSize(writer, source, size)) return false;
  if (hole) out.fill(hole, out.cut(mark));
  return true;
}

function writeReparsed(writer: Writer, node: ReparseNode, value: unknown): boolean {
  const { source, inner } = node;
  if (source.kind === "take" && !source.codec) return writeRegion(writer, regionNode(source.size, inner, false), value);
  const mark = writer.out.mark();
  const used = writeInside(writer, inner, value);
  if (used < 0) return false;
  const size = source.kind === "take" || source.kind === "scan" ? source.size : undefined;
  const width = size ? knownSize(writer, size) : source.kind === "scan" ? source.min : 0;
  if (used < width) padDigits(writer, inner, value, mark, width);
  const bytes = writer.out.cut(mark);
  const asText = (): unknown => decodeUtf8(bytes, 0, bytes.length);
  const givesText = source.kind === "take" || ("text" in source && Boolean(source.text));
  return writer.firstOf(2, (attempt) => writer.write(writer, source, (attempt === 0) === givesText ? asText() : bytes));
}

export function writeReparse(writer: Writer, node: ReparseNode, value: unknown): boolean {
  if (value !== ANY) return writeReparsed(writer, node, value);
  return writer.firstOf(5, (attempt) =>
    attempt < 4 ? writeReparsed(writer, node, ANY) : writer.write(writer, node.source, ANY),
  );
}

export function writeRegion(writer: Writer, node: RegionNode, value: unknown): boolean {
  const { size: source } = node;
  const size = knownSize(writer, source);
  if (value !== ANY) return size >= 0 ? writeToFit(writer, node, value, size) : writeThenMeasure(writer, node, value);
  // Made-up data can be made again until it suits the size, or else be made for a size that is chosen first.
  return writer.firstOf(writer.generation ? 12 : 2, (attempt) => {
    if (size < 0 && attempt % 2 === 0) return writeThenMeasure(writer, node, ANY);
    const chosen = chooseSize(writer, source);
    return chosen >= 0 && writeToFit(writer, node, ANY, chosen);
  });
}

export function writeBits(writer: Writer, { inner, unit }: BitsNode, value: unknown): boolean {
  const { out, unit: outer, bitsStart } = writer;
  writer.usedOffsets ||= unit === BYTES;
  if (unit === BYTES) out.zeros((8 - ((out.length - bitsStart) % 8)) % 8);
  const mark = out.mark();
  writer.unit = unit;
  writer.bitsStart = mark.length;
  const size = writeInside(writer, inner, value);
  writer.unit = outer;
  writer.bitsStart = bitsStart;
  if (size < 0) return false;
  const written = out.cut(mark);
  out.bytes(unit === BYTES ? unpackBits(written, outer === MSB_BITS) : packBits(written, unit === MSB_BITS));
  return true;
}

export function writeChecksummed(
  writer: Writer,
  { body, stored, compute, before }: ChecksumNode,
  value: unknown,
): boolean {
  const { out } = writer;
  const hole = before ? writer.hole(stored) : undefined;
  const start = out.mark();
  if (!writer.write(writer, body, value)) return false;
  const end = out.mark();
  if (!demand(writer, stored, exactly(compute(out.since(start))))) return writer.under("checksum");
  if (hole) out.fill(hole, out.cut(end));
  return true;
}
