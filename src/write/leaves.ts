import { encodeText } from "../codecs/encoders.js";
import { nulSize } from "../codecs/encodings.js";
import type { NumberFormat } from "../codecs/numbers.js";
import { FAIL } from "../core/cursor.js";
import { describe } from "../core/describe.js";
import type { LiteralNode } from "../kinds/literal.js";
import type { Node } from "../kinds/node.js";
import type { ScanNode } from "../kinds/scan.js";
import type { TakeNode } from "../kinds/take.js";
import type { UntilNode } from "../kinds/until.js";
import { isEqual } from "./difference.js";
import { writeNumber } from "./numbers.js";
import { readBack } from "./read-back.js";
import { sampleBytes, sampleMember, sampleText } from "./samples.js";
import { chooseSize, knownSize, roomLeft } from "./sizes.js";
import { writeSize } from "./slots.js";
import { ANY, type Writer } from "./writer.js";

/** The bytes of a value that must be text in `encoding`, or bytes if there is none. `undefined` after a refusal. */
function bytesFor(writer: Writer, value: unknown, encoding: string | undefined): Uint8Array | undefined {
  const given = value instanceof Uint8Array && !encoding ? value : undefined;
  const bytes = typeof value === "string" && encoding ? encodeText(value, encoding) : given;
  if (!bytes)
    writer.expect(
      !encoding ? "a Uint8Array" : typeof value === "string" ? `text that ${encoding} can hold` : "a string",
      value,
    );
  return bytes;
}

export function writeRaw(writer: Writer, value: unknown, text: boolean): boolean {
  const bytes = bytesFor(writer, value, text ? "utf-8" : undefined);
  if (bytes) writer.out.bytes(bytes);
  return bytes !== undefined;
}

export function writeLiteral(writer: Writer, { bytes, text, label }: LiteralNode, value: unknown): boolean {
  if (value !== ANY && !isEqual(text ?? bytes, value)) return writer.expect(label, value);
  writer.out.bytes(bytes);
  return true;
}

function writeElements(writer: Writer, { size }: TakeNode, element: NumberFormat, value: unknown): boolean {
  if (value !== ANY && !(ArrayBuffer.isView(value) && "length" in value)) return writer.expect("a typed array", value);
  const list = value === ANY ? undefined : (value as Uint8Array);
  const count = list ? (writeSize(writer, size, list.length) ? list.length : -1) : chooseSize(writer, size);
  for (let index = 0; index < count; index++)
    if (!writeNumber(writer, element, list ? list[index] : ANY)) return writer.under(index);
  return count >= 0;
}

function makeUpTaken(writer: Writer, { size, codec }: TakeNode): boolean {
  const { out, dice } = writer;
  const length = chooseSize(writer, size);
  if (length < 0) return false;
  const end = out.length + length;
  if (writer.generation && !codec) out.bytes(sampleBytes(dice, length));
  else if (writer.generation && codec?.encoding) {
    out.bytes(sampleText(dice, codec.type === "padded" ? dice(length + 1) : length, codec.encoding));
  }
  out.zeros(end - out.length);
  const isWhole = codec?.type !== "string" || length % nulSize(codec.encoding as string) === 0;
  return isWhole || writer.refuse(() => `${codec.encoding} text cannot fill ${length} bytes`);
}

export function writeTake(writer: Writer, node: TakeNode, value: unknown): boolean {
  const { size, codec } = node;
  if (codec?.element) return writeElements(writer, node, codec.element, value);
  if (value === ANY || (codec?.type === "skip" && value === undefined)) return makeUpTaken(writer, node);
  if (codec?.type === "skip") return writer.expect("undefined", value);
  const bytes = bytesFor(writer, value, codec?.encoding);
  if (!bytes) return false;
  const isPadded = codec?.type === "padded";
  if (isPadded && (value as string).includes("\0")) return writer.expect("text without a NUL", value);
  const length = isPadded ? Math.max(bytes.length, knownSize(writer, size)) : bytes.length;
  if (!writeSize(writer, size, length)) return false;
  writer.out.bytes(bytes);
  if (isPadded) writer.out.zeros(length - bytes.length);
  return true;
}

function makeUpScanned(writer: Writer, { text, set, min, max, size }: ScanNode): boolean {
  const room = max === Number.POSITIVE_INFINITY && writer.dice(2) === 1 ? roomLeft(writer) : undefined;
  const count = size ? chooseSize(writer, size) : Math.max(min, room ?? writer.someLength(min, max));
  for (let i = 0; i < count; i++) {
    const code = sampleMember(writer.dice, set, text);
    if (code === undefined) return i >= min || writer.refuse(() => `nothing was found that is ${set.label}`);
    if (text) writeRaw(writer, String.fromCodePoint(code), true);
    else writer.out.byte(code);
  }
  return count >= 0;
}

export function writeScan(writer: Writer, node: ScanNode, value: unknown): boolean {
  if (value === ANY) return makeUpScanned(writer, node);
  const { text, set, min, max, size } = node;
  const bytes = bytesFor(writer, value, text ? "utf-8" : undefined);
  if (!bytes) return false;
  let count = 0;
  for (const member of value as Iterable<string | number>) {
    if (!set.has(typeof member === "string" ? (member.codePointAt(0) as number) : member)) {
      return writer.refuse(() => `expected ${set.label}, got ${describe(member)} in ${describe(value)}`);
    }
    count++;
  }
  if (count < min || count > max)
    return writer.expect(`a length of ${count < min ? `at least ${min}` : `at most ${max}`}`, value);
  if (size && !writeSize(writer, size, count)) return false;
  writer.out.bytes(bytes);
  return true;
}

function holds(bytes: Uint8Array, part: Uint8Array, stride: number): boolean {
  for (let at = bytes.indexOf(part[0]); at >= 0; at = bytes.indexOf(part[0], at + 1)) {
    if (at % stride === 0 && part.every((byte, index) => bytes[at + index] === byte)) return true;
  }
  return false;
}

export function writeUntil(writer: Writer, node: UntilNode, value: unknown): boolean {
  const { end, label, max, stride, nonEmpty } = node;
  const encoding = node.text ? "utf-8" : node.codec?.encoding;
  const write = (bytes: Uint8Array | undefined): boolean => {
    if (!bytes) return false;
    if (end.kind === "literal" && holds(bytes, end.bytes, stride))
      return writer.refuse(() => `${describe(value)} holds ${label}, which would end it early`);
    if (bytes.length > max) return writer.expect(`at most ${max} bytes`, value);
    if (nonEmpty && bytes.length === 0) return writer.expect(`something before ${label}`, value);
    writer.out.bytes(bytes);
    return true;
  };
  if (value !== ANY) return write(bytesFor(writer, value, encoding));
  return writer.firstOf(8, () => {
    const size = writer.someLength(nonEmpty ? 1 : 0, Math.floor(max / stride)) * stride;
    return write(
      encoding || !writer.generation ? sampleText(writer.dice, size, encoding) : sampleBytes(writer.dice, size),
    );
  });
}

/** Checks text that was written as it stands, so that an alternative that would not read it gives way to the next. */
export function readsBack(writer: Writer, node: Node, write: () => boolean, value: unknown): boolean {
  const mark = writer.out.mark();
  return (
    write() &&
    (writer.tentative === 0 ||
      readBack(writer, node, mark) !== FAIL ||
      writer.expect("what this parser matches", value))
  );
}
