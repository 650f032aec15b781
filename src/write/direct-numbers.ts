import { scratch } from "../codecs/numbers.js";
import { uuidOrder } from "../codecs/uuid.js";
import type { NumberNode } from "../kinds/number.js";
import type { VarintNode } from "../kinds/varint.js";
import type { Direct } from "./direct.js";
import { writeNumber, writeVarint } from "./numbers.js";
import type { Output } from "./output.js";

function putWord(out: Output, word: number, size: number, little: boolean): true {
  const at = out.claim(size);
  const { buffer } = out;
  const step = little ? 1 : -1;
  const low = little ? at : at + size - 1;
  buffer[low] = word;
  if (size > 1) buffer[low + step] = word >> 8;
  if (size > 2) buffer[low + 2 * step] = word >> 16;
  if (size > 3) buffer[low + 3 * step] = word >> 24;
  return true;
}

/** The value of each lower-case hex digit, and -1 for the rest of ASCII. */
const DIGITS = Int8Array.from({ length: 128 }, (_, code) => "0123456789abcdef".indexOf(String.fromCharCode(code)));

function directUuid(node: NumberNode): Direct {
  const order = uuidOrder(node);
  return ({ out }, text) => {
    if (typeof text !== "string" || text.length !== 36) return false;
    const at = out.claim(16);
    const { buffer } = out;
    for (let i = 0, from = 0; i < 16; i++, from += 2) {
      if (i >= 4 && i <= 10 && i % 2 === 0 && text.charCodeAt(from++) !== 45) return false;
      const high = text.charCodeAt(from);
      const low = text.charCodeAt(from + 1);
      const byte = (high | low) < 128 ? (DIGITS[high] << 4) | DIGITS[low] : -1;
      if (byte < 0) return false;
      buffer[at + order[i]] = byte;
    }
    return true;
  };
}

/** The commonest types get a closure of their own, and the others use the general walk's function. */
export function directNumber(node: NumberNode): Direct {
  const { type, size, little } = node;
  if (type === "uuid" || type === "guid") return directUuid(node);
  if (size > 4 || (type === "float" && size === 2)) return (writer, value) => writeNumber(writer, node, value);
  if (type === "float") {
    return ({ out }, value) => {
      if (typeof value !== "number" || !Object.is(Math.fround(value), value)) return false;
      scratch.setFloat32(0, value, true);
      return putWord(out, scratch.getInt32(0, true), 4, little);
    };
  }
  const spare = 32 - 8 * size;
  const signed = type === "int";
  return ({ out }, value) =>
    typeof value === "number" &&
    Object.is(signed ? (value << spare) >> spare : (value << spare) >>> spare, value) &&
    putWord(out, value | 0, size, little);
}

export function directVarint(node: VarintNode): Direct {
  if (node.form !== "unsigned" || node.bits > 32) return (writer, value) => writeVarint(writer, node, value);
  return ({ out }, value) => {
    if (typeof value !== "number" || !Object.is(value >>> 0, value)) return false;
    let at = out.claim(5);
    const { buffer } = out;
    let left = value | 0;
    for (; left >>> 7 !== 0; left >>>= 7) buffer[at++] = left | 0x80;
    buffer[at] = left;
    out.end = at + 1;
    return true;
  };
}
