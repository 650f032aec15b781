import { halfToNumber, type NumberFormat, scratch } from "../codecs/numbers.js";
import { isUuid, uuidOrder } from "../codecs/uuid.js";
import { MSB_BITS } from "../core/cursor.js";
import { describe } from "../core/describe.js";
import type { BitFieldNode } from "../kinds/bit-field.js";
import type { Node } from "../kinds/node.js";
import type { VarintNode } from "../kinds/varint.js";
import { sampleBytes, sampleFloat, sampleInteger } from "./samples.js";
import { ANY, type Writer } from "./writer.js";

/** Whether a node gives a `number` straight from its bytes, so that a size or a tag can be written to it as it is. */
export const givesPlainNumber = (node: Node): boolean =>
  node.kind === "number" ? node.size < 8 : node.kind === "varint" && node.bits <= 32;

const POWERS_OF_TWO = Array.from({ length: 54 }, (_, bits) => 2 ** bits);

/** The given or a sampled integer of a type, or `undefined` after a refusal. */
function integerFor(
  writer: Writer,
  value: unknown,
  bits: number,
  signed: boolean,
  big: boolean,
): number | bigint | undefined {
  const magnitude = signed ? bits - 1 : bits;
  if (value === ANY) {
    const { dice, numberBound } = writer;
    const sample = numberBound ? dice(Math.min(numberBound, 2 ** magnitude)) : sampleInteger(dice, bits, signed);
    return big ? BigInt(sample) : Number(sample);
  }
  const limit = big ? 1n << BigInt(magnitude) : POWERS_OF_TWO[magnitude];
  const isInteger = big ? typeof value === "bigint" : Number.isInteger(value) && !Object.is(value, -0);
  if (isInteger && (value as number) < limit && (value as number) >= (signed ? -limit : 0)) return value as number;
  const range = (): string => `${big ? "a bigint" : "an integer"} from ${signed ? -limit : 0} to ${BigInt(limit) - 1n}`;
  writer.refuse(() => `expected ${range()}, got ${describe(value)}`);
  return undefined;
}

function numberToHalf(value: number): number {
  if (Number.isNaN(value)) return 0x7e00;
  const sign = value < 0 || Object.is(value, -0) ? 0x8000 : 0;
  const size = Math.abs(value);
  const exponent = Math.max(Math.floor(Math.log2(size)), -14);
  return sign | (size >= 65520 ? 0x7c00 : ((exponent + 14) << 10) + Math.round(size * 2 ** (10 - exponent)));
}

function writeFloat(writer: Writer, { size, little }: NumberFormat, given: unknown): boolean {
  const { out, dice } = writer;
  const value = given === ANY ? sampleFloat(dice, size) : given;
  if (given === ANY && value === undefined) {
    out.bytes(sampleBytes(dice, size));
    return true;
  }
  if (typeof value !== "number") return writer.expect("a number", value);
  const stored = size === 8 ? value : size === 4 ? Math.fround(value) : halfToNumber(numberToHalf(value));
  if (!Object.is(stored, value)) {
    const remedy = size === 4 ? "round it with Math.fround first" : "round it first";
    return writer.refuse(() => `${value} would read back as ${stored}; ${remedy}`);
  }
  if (size === 8) scratch.setFloat64(0, value, little);
  else if (size === 4) scratch.setFloat32(0, value, little);
  else scratch.setUint16(0, numberToHalf(value), little);
  const at = out.claim(size);
  for (let i = 0; i < size; i++) out.buffer[at + i] = scratch.getUint8(i);
  return true;
}

const DIGIT_PAIRS = [0, 2, 4, 6, 9, 11, 14, 16, 19, 21, 24, 26, 28, 30, 32, 34];
const digitAt = (text: string, index: number): number =>
  (text.charCodeAt(index) & 15) + (text.charCodeAt(index) >> 6) * 9;
const orders = new WeakMap<NumberFormat, number[]>();

function writeUuid(writer: Writer, node: NumberFormat, value: unknown): boolean {
  const { out } = writer;
  if (value === ANY) out.bytes(sampleBytes(writer.dice, 16));
  else if (!isUuid(value)) return writer.expect("a UUID", value);
  else {
    if (!orders.has(node)) orders.set(node, uuidOrder(node));
    const order = orders.get(node) as number[];
    const at = out.claim(16);
    for (let i = 0; i < 16; i++)
      out.buffer[at + order[i]] = digitAt(value, DIGIT_PAIRS[i]) * 16 + digitAt(value, DIGIT_PAIRS[i] + 1);
  }
  return true;
}

export function writeNumber(writer: Writer, node: NumberFormat, value: unknown): boolean {
  const { type, size, little } = node;
  if (type === "float") return writeFloat(writer, node, value);
  if (type === "uuid" || type === "guid") return writeUuid(writer, node, value);
  const integer = integerFor(writer, value, size * 8, type === "int", size >= 8);
  if (integer === undefined) return false;
  const at = writer.out.claim(size);
  const { buffer } = writer.out;
  let word = 0;
  for (let i = 0; i < size; i++, word >>= 8) {
    if (i % 4 === 0) word = typeof integer === "number" ? integer : Number(BigInt.asIntN(32, integer >> BigInt(8 * i)));
    buffer[at + (little ? i : size - 1 - i)] = word;
  }
  return true;
}

export function writeVarint(writer: Writer, { form, bits }: VarintNode, value: unknown): boolean {
  const { out } = writer;
  const integer = integerFor(writer, value, bits, form === "signed" || form === "zigzag", bits > 32);
  if (integer === undefined) return false;
  if (typeof integer === "number" && form === "vlq") {
    for (let shift = 28; shift > 0; shift -= 7) if (integer >>> shift) out.byte((integer >>> shift) | 0x80);
    out.byte(integer & 0x7f);
  } else if (typeof integer === "number" && form !== "signed") {
    let left = form === "zigzag" ? ((integer << 1) ^ (integer >> 31)) >>> 0 : integer;
    for (; left > 0x7f; left >>>= 7) out.byte(left | 0x80);
    out.byte(left);
  } else {
    let left = BigInt(integer);
    if (form === "zigzag") left = (left << 1n) ^ (left >> BigInt(bits));
    const [least, most] = form === "signed" ? [-64n, 63n] : [0n, 127n];
    for (; left < least || left > most; left >>= 7n) out.byte(Number(left & 0x7fn) | 0x80);
    out.byte(Number(left & 0x7fn));
  }
  return true;
}

export function writeBitField(writer: Writer, { type, width }: BitFieldNode, value: unknown): boolean {
  const integer = integerFor(writer, value, width, type === "int", type === "big");
  if (integer === undefined) return false;
  const digits = BigInt.asUintN(width, BigInt(integer)).toString(2).padStart(width, "0");
  for (let i = 0; i < width; i++) writer.out.byte(digits.charCodeAt(writer.unit === MSB_BITS ? i : width - 1 - i) & 1);
  return true;
}
