import { LONGEST_BCD } from "../../codecs/bcd.js";
import type { Codec } from "../../codecs/codec.js";
import { nameOf } from "../../codecs/encoding.js";
import { nulSize } from "../../codecs/encodings.js";
import { encodeUtf8 } from "../../codecs/utf8.js";
import { NO_BYTES } from "../../core/source.js";
import type { Node } from "../../kinds/node.js";
import { type NumberNode, numberNode } from "../../kinds/number.js";
import type { ScanNode } from "../../kinds/scan.js";
import { type IntegerNode, rangeOf } from "../../kinds/support/integers.js";
import type { TakeNode } from "../../kinds/take.js";
import type { UntilNode } from "../../kinds/until.js";
import { passOverRest } from "../layout/heaps.js";
import { writeBeforeEnd } from "../layout/runs.js";
import { knownSize } from "../solve/slots.js";
import type { Writer } from "../writer.js";
import { sampleBytes, sampleFloat, sampleInteger, sampleMember, sampleText } from "./samples.js";
import { chooseSize, roomLeft } from "./sizes.js";

export function makeUpInteger(writer: Writer, node: IntegerNode): boolean {
  const { dice, numberBound } = writer.choices;
  const { bits, signed, big } = rangeOf(node);
  const sample = numberBound
    ? dice(Math.min(numberBound, 2 ** (signed ? bits - 1 : bits)))
    : sampleInteger(dice, bits, signed);
  return writer.put(node, big ? BigInt(sample) : Number(sample));
}

export function makeUpNumber(node: NumberNode, writer: Writer): boolean {
  const { type, size } = node;
  if (type === "uint" || type === "int") return makeUpInteger(writer, node);
  const { dice } = writer.choices;
  const float = type === "float" ? sampleFloat(dice, size) : undefined;
  return float === undefined ? writer.out.append(sampleBytes(dice, size)) : writer.put(node, float);
}

/** Makes up `count` items, each under its index. */
export function makeUpEach(writer: Writer, count: number, itemAt: (index: number) => Node): boolean {
  for (let index = 0; index < count; index++) if (!writer.makeUp(itemAt(index))) return writer.under(index);
  return count >= 0;
}

function makeUpBcd(writer: Writer, codec: Codec, length: number): boolean {
  const { dice, numberBound } = writer.choices;
  const size = Math.min(length, LONGEST_BCD);
  let value = 0;
  if (numberBound) value = dice(Math.min(numberBound, 100 ** size));
  else if (dice(4) === 3) value = 100 ** size - 1;
  else for (let pairs = dice(size + 1); pairs > 0; pairs--) value = value * 100 + dice(100);
  const bytes = codec.encode?.(value) as Uint8Array;
  return writer.out.pad(length - bytes.length) && writer.out.append(bytes);
}

export function makeUpTaken({ size, codec }: TakeNode, writer: Writer): boolean {
  const { out } = writer;
  const { dice, generation } = writer.choices;
  const passed = size.kind === "measure" && size.what === "remaining" ? passOverRest(writer) : undefined;
  if (passed !== undefined) return passed;
  const element = codec?.element && numberNode(codec.label, codec.element, () => undefined);
  if (element && generation) return makeUpEach(writer, chooseSize(writer, size), () => element);
  // Padding of a size that the value gives may be as large as the output may.
  const known = generation ? -1 : knownSize(writer, size);
  const length = (known >= 0 ? known : chooseSize(writer, size)) * (codec?.itemSize ?? 1);
  if (length < 0) return false;
  if (codec?.type === "bcd") return makeUpBcd(writer, codec, length);
  const encoding = codec?.encoding;
  if (encoding && codec.type === "string" && length % nulSize(encoding) !== 0) {
    return writer.refuse(() => `${nameOf(encoding)} text cannot fill ${length} bytes`);
  }
  let data = NO_BYTES;
  if (generation && !codec) data = sampleBytes(dice, length);
  else if (generation && encoding)
    data = sampleText(dice, codec.type === "padded" ? dice(length + 1) : length, encoding);
  return out.append(data) && out.pad(length - data.length, codec?.fill);
}

export function makeUpScanned(node: ScanNode, writer: Writer): boolean {
  const { text, set, min, max, size } = node;
  const { choices, out } = writer;
  const room = max === Number.POSITIVE_INFINITY && choices.dice(2) === 1 ? roomLeft(writer) : undefined;
  const count = size ? chooseSize(writer, size) : Math.max(min, room ?? choices.someLength(node, min, max));
  for (let i = 0; i < count; i++) {
    const code = sampleMember(choices.dice, set, text);
    if (code === undefined) return i >= min || writer.refuse(() => `nothing was found that is ${set.label}`);
    if (!(text && code > 127 ? out.append(encodeUtf8(String.fromCodePoint(code))) : out.pad(1, code))) return false;
  }
  return count >= 0;
}

export function makeUpUntil(node: UntilNode, writer: Writer): boolean {
  const { max, stride, nonEmpty, text, codec } = node;
  const { choices } = writer;
  const encoding = text ? "utf-8" : codec?.encoding;
  return writer.firstOf(8, () => {
    const size = choices.someLength(node, nonEmpty ? 1 : 0, Math.floor(max / stride)) * stride;
    const bytes =
      encoding || !choices.generation ? sampleText(choices.dice, size, encoding) : sampleBytes(choices.dice, size);
    return writeBeforeEnd(writer, node, bytes, bytes);
  });
}
