import type { Codec } from "../src/codecs/codec.js";
import { viewOf } from "../src/core/source.js";
import type { Parser, Size } from "../src/core/types.js";
import type { NumberNode } from "../src/kinds/number.js";
import { takeNode } from "../src/kinds/take.js";
import { nodeOf, parserOf, sizeNode } from "./build.js";
import type { NumberParser } from "./numbers.js";

type ArrayClass = new (buffer: ArrayBufferLike, offset: number, length: number) => ArrayBufferView;

function arrayClassOf({ type, size }: NumberNode): ArrayClass | undefined {
  const classes: Record<string, Record<number, ArrayClass>> = {
    uint: { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array, 8: BigUint64Array },
    int: { 1: Int8Array, 2: Int16Array, 4: Int32Array, 8: BigInt64Array },
    float: { 4: Float32Array, 8: Float64Array },
  };
  return classes[type]?.[size];
}

/** Reverses the bytes of each element in place. */
function swapOrder(bytes: Uint8Array, size: number): void {
  const view = new DataView(bytes.buffer);
  const { length } = bytes;
  if (size === 2) for (let at = 0; at < length; at += 2) view.setUint16(at, view.getUint16(at), true);
  else {
    for (let at = 0; at < length; at += size) {
      const first = view.getInt32(at);
      view.setInt32(at, view.getInt32(at + size - 4), true);
      view.setInt32(at + size - 4, first, true);
    }
  }
}

/**
 * Reads `size` numbers into a typed array. It is a view of the input where alignment and byte order allow, and one
 * copy otherwise.
 *
 * @example
 * parse(typedArray(beU16, u8), Uint8Array.of(2, 0, 1, 0, 2)); // Uint16Array [1, 2]
 */
export function typedArray<A>(number: NumberParser<unknown, A>, size: Size): Parser<A> {
  const element = nodeOf(number);
  const ElementArray = element.kind === "number" ? arrayClassOf(element) : undefined;
  if (element.kind !== "number" || !ElementArray) {
    throw new TypeError("typedArray takes an integer parser of 8, 16, 32 or 64 bits, or a float parser of 32 or 64");
  }
  const itemSize = element.size;
  const hostIsLittle = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;
  const needsSwap = itemSize > 1 && element.little !== hostIsLittle;
  const decode: Codec["decode"] = (bytes, start, end) => {
    let data = viewOf(bytes, start, end);
    if (needsSwap || data.byteOffset % itemSize !== 0) data = data.slice();
    if (needsSwap) swapOrder(data, itemSize);
    return new ElementArray(data.buffer, data.byteOffset, data.length / itemSize);
  };
  const encode: Codec["encode"] = (value) => {
    if (!(value instanceof ElementArray)) return undefined;
    const data = new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
    if (!needsSwap) return data;
    const swapped = data.slice();
    swapOrder(swapped, itemSize);
    return swapped;
  };
  return parserOf(takeNode(sizeNode(size), { type: "array", label: element.label, itemSize, element, decode, encode }));
}
