import { numberReader } from "../src/codecs/numbers.js";
import type { Parser } from "../src/core/types.js";
import { numberNode } from "../src/kinds/number.js";
import { parserOf } from "./build.js";

declare const arrayType: unique symbol;

/**
 * A parser of a fixed-size number that `typedArray` can read into an `A`.
 *
 * @example
 * const sample: NumberParser<number, Float32Array> = leF32;
 */
export interface NumberParser<T, A> extends Parser<T> {
  readonly [arrayType]: A;
}

function number<P>(label: string, type: "uint" | "int" | "float", size: number): P {
  const little = label.startsWith("le");
  return parserOf(numberNode(label, { type, size, little }, numberReader(type, size, little))) as P;
}

/** Reads an unsigned 8-bit integer. @example parse(u8, Buffer.from("c8", "hex")); // 200 */
export const u8: NumberParser<number, Uint8Array> = /* @__PURE__ */ number("u8", "uint", 1);

/** Reads a signed 8-bit integer. @example parse(i8, Buffer.from("fe", "hex")); // -2 */
export const i8: NumberParser<number, Int8Array> = /* @__PURE__ */ number("i8", "int", 1);

/** Reads an unsigned 16-bit integer, little-endian. @example parse(leU16, Buffer.from("0201", "hex")); // 258 */
export const leU16: NumberParser<number, Uint16Array> = /* @__PURE__ */ number("leU16", "uint", 2);

/** Reads a signed 16-bit integer, little-endian. @example parse(leI16, Buffer.from("feff", "hex")); // -2 */
export const leI16: NumberParser<number, Int16Array> = /* @__PURE__ */ number("leI16", "int", 2);

/** Reads an unsigned 24-bit integer, little-endian. @example parse(leU24, Buffer.from("020100", "hex")); // 258 */
export const leU24: Parser<number> = /* @__PURE__ */ number("leU24", "uint", 3);

/** Reads a signed 24-bit integer, little-endian. @example parse(leI24, Buffer.from("feffff", "hex")); // -2 */
export const leI24: Parser<number> = /* @__PURE__ */ number("leI24", "int", 3);

/** Reads an unsigned 32-bit integer, little-endian. @example parse(leU32, Buffer.from("02010000", "hex")); // 258 */
export const leU32: NumberParser<number, Uint32Array> = /* @__PURE__ */ number("leU32", "uint", 4);

/** Reads a signed 32-bit integer, little-endian. @example parse(leI32, Buffer.from("feffffff", "hex")); // -2 */
export const leI32: NumberParser<number, Int32Array> = /* @__PURE__ */ number("leI32", "int", 4);

/** Reads an unsigned 64-bit integer, little-endian. @example parse(leU64, Buffer.from("0201000000000000", "hex")); // 258n */
export const leU64: NumberParser<bigint, BigUint64Array> = /* @__PURE__ */ number("leU64", "uint", 8);

/** Reads a signed 64-bit integer, little-endian. @example parse(leI64, Buffer.from("feffffffffffffff", "hex")); // -2n */
export const leI64: NumberParser<bigint, BigInt64Array> = /* @__PURE__ */ number("leI64", "int", 8);

/** Reads an unsigned 128-bit integer, little-endian. @example parse(leU128, Buffer.from("02010000000000000000000000000000", "hex")); // 258n */
export const leU128: Parser<bigint> = /* @__PURE__ */ number("leU128", "uint", 16);

/** Reads a signed 128-bit integer, little-endian. @example parse(leI128, Buffer.from("feffffffffffffffffffffffffffffff", "hex")); // -2n */
export const leI128: Parser<bigint> = /* @__PURE__ */ number("leI128", "int", 16);

/** Reads a 16-bit float, little-endian. @example parse(leF16, Buffer.from("003e", "hex")); // 1.5 */
export const leF16: Parser<number> = /* @__PURE__ */ number("leF16", "float", 2);

/** Reads a 32-bit float, little-endian. @example parse(leF32, Buffer.from("0000c03f", "hex")); // 1.5 */
export const leF32: NumberParser<number, Float32Array> = /* @__PURE__ */ number("leF32", "float", 4);

/** Reads a 64-bit float, little-endian. @example parse(leF64, Buffer.from("000000000000f83f", "hex")); // 1.5 */
export const leF64: NumberParser<number, Float64Array> = /* @__PURE__ */ number("leF64", "float", 8);

/** Reads an unsigned 16-bit integer, big-endian. @example parse(beU16, Buffer.from("0102", "hex")); // 258 */
export const beU16: NumberParser<number, Uint16Array> = /* @__PURE__ */ number("beU16", "uint", 2);

/** Reads a signed 16-bit integer, big-endian. @example parse(beI16, Buffer.from("fffe", "hex")); // -2 */
export const beI16: NumberParser<number, Int16Array> = /* @__PURE__ */ number("beI16", "int", 2);

/** Reads an unsigned 24-bit integer, big-endian. @example parse(beU24, Buffer.from("000102", "hex")); // 258 */
export const beU24: Parser<number> = /* @__PURE__ */ number("beU24", "uint", 3);

/** Reads a signed 24-bit integer, big-endian. @example parse(beI24, Buffer.from("fffffe", "hex")); // -2 */
export const beI24: Parser<number> = /* @__PURE__ */ number("beI24", "int", 3);

/** Reads an unsigned 32-bit integer, big-endian. @example parse(beU32, Buffer.from("00000102", "hex")); // 258 */
export const beU32: NumberParser<number, Uint32Array> = /* @__PURE__ */ number("beU32", "uint", 4);

/** Reads a signed 32-bit integer, big-endian. @example parse(beI32, Buffer.from("fffffffe", "hex")); // -2 */
export const beI32: NumberParser<number, Int32Array> = /* @__PURE__ */ number("beI32", "int", 4);

/** Reads an unsigned 64-bit integer, big-endian. @example parse(beU64, Buffer.from("0000000000000102", "hex")); // 258n */
export const beU64: NumberParser<bigint, BigUint64Array> = /* @__PURE__ */ number("beU64", "uint", 8);

/** Reads a signed 64-bit integer, big-endian. @example parse(beI64, Buffer.from("fffffffffffffffe", "hex")); // -2n */
export const beI64: NumberParser<bigint, BigInt64Array> = /* @__PURE__ */ number("beI64", "int", 8);

/** Reads an unsigned 128-bit integer, big-endian. @example parse(beU128, Buffer.from("00000000000000000000000000000102", "hex")); // 258n */
export const beU128: Parser<bigint> = /* @__PURE__ */ number("beU128", "uint", 16);

/** Reads a signed 128-bit integer, big-endian. @example parse(beI128, Buffer.from("fffffffffffffffffffffffffffffffe", "hex")); // -2n */
export const beI128: Parser<bigint> = /* @__PURE__ */ number("beI128", "int", 16);

/** Reads a 16-bit float, big-endian. @example parse(beF16, Buffer.from("3e00", "hex")); // 1.5 */
export const beF16: Parser<number> = /* @__PURE__ */ number("beF16", "float", 2);

/** Reads a 32-bit float, big-endian. @example parse(beF32, Buffer.from("3fc00000", "hex")); // 1.5 */
export const beF32: NumberParser<number, Float32Array> = /* @__PURE__ */ number("beF32", "float", 4);

/** Reads a 64-bit float, big-endian. @example parse(beF64, Buffer.from("3ff8000000000000", "hex")); // 1.5 */
export const beF64: NumberParser<number, Float64Array> = /* @__PURE__ */ number("beF64", "float", 8);
