// biome-ignore-all lint/performance/noDynamicNamespaceImportAccess: the tables name the exports
import * as n from "nomkit";
import { describe, expect, test } from "vitest";
import { fails, hex } from "../support/kit.js";
import { Random } from "../support/random.js";
import { reads, refuses, waits } from "../support/tables.js";

const random = new Random(1);
const samples = (size) => [
  ...[0, 0x7f, 0x80, 0xff].map((byte) => new Uint8Array(size).fill(byte)),
  ...random.list(200, 200, () => Uint8Array.from({ length: size }, () => random.below(256))),
];

/** For the widths that DataView lacks. */
const wide = (size, signed, convert) => (bytes, little) => {
  const value = BigInt(`0x${Buffer.from(little ? bytes.toReversed() : bytes).toString("hex")}`);
  return convert(signed ? BigInt.asIntN(size * 8, value) : value);
};
const viewed = (type) => (bytes, little) => new DataView(bytes.buffer)[`get${type}`](0, little);

const TYPES = [
  ["U16", 2, viewed("Uint16"), Uint16Array],
  ["I16", 2, viewed("Int16"), Int16Array],
  ["U24", 3, wide(3, false, Number)],
  ["I24", 3, wide(3, true, Number)],
  ["U32", 4, viewed("Uint32"), Uint32Array],
  ["I32", 4, viewed("Int32"), Int32Array],
  ["U64", 8, viewed("BigUint64"), BigUint64Array],
  ["I64", 8, viewed("BigInt64"), BigInt64Array],
  ["U128", 16, wide(16, false, BigInt)],
  ["I128", 16, wide(16, true, BigInt)],
  ["F32", 4, viewed("Float32"), Float32Array],
  ["F64", 8, viewed("Float64"), Float64Array],
] as const;

describe.each(["le", "be"] as const)("%s", (order) => {
  test.each(TYPES)("%s equals its reference", (type, size, reference, ArrayClass) => {
    const parser = n[order + type];
    const inputs = samples(size);
    const values = inputs.map((bytes) => reference(bytes, order === "le"));
    expect(inputs.map((bytes) => n.parse(parser, bytes))).toEqual(values);
    expect(n.endian(order)[type.toLowerCase()]).toBe(parser);
    fails(() => parser(new Uint8Array(size - 1)), { kind: "mismatch", offset: 0, expected: [order + type] });
    fails(() => parser(n.slice(hex("00"), { partial: true })), { kind: "incomplete", needed: size - 1 });
    if (typeof ArrayClass !== "function" || !ArrayClass.BYTES_PER_ELEMENT) return;
    for (const before of [0, 1]) {
      const input = Uint8Array.from([...Array(before).fill(0), ...inputs.flatMap((bytes) => [...bytes])]);
      const untouched = input.slice();
      const array = n.parse(n.preceded(n.skip(before), n.typedArray(parser, inputs.length)), input);
      expect(array).toBeInstanceOf(ArrayClass);
      expect([...array]).toEqual(values);
      expect(input).toEqual(untouched);
    }
  });
});

reads([
  ["u8", n.u8, "ff", 255],
  ["i8", n.i8, "80", -128],
  ["bool", n.pair(n.bool, n.bool), "0001", [false, true]],
  ["beF16", n.beF16, "3c00", 1],
  ["beF16", n.beF16, "7bff", 65504],
  ["beF16", n.beF16, "0001", 2 ** -24],
  ["beF16", n.beF16, "0400", 2 ** -14],
  ["beF16", n.beF16, "8000", -0],
  ["beF16", n.beF16, "fc00", Number.NEGATIVE_INFINITY],
  ["beF16", n.beF16, "7e00", Number.NaN],
  ["leF16", n.leF16, "00c1", -2.5],
  ["typedArray with a prefix", n.typedArray(n.i8, n.u8), "02 ff01 00", Int8Array.of(-1, 1), 1],
  ["varU32", n.varU32, "e58e26", 624485],
  ["varU32", n.varU32, "ffffffff0f", 2 ** 32 - 1],
  ["varU32", n.varU32, "8080808000", 0],
  ["varU64", n.varU64, `${"ff".repeat(9)}01`, 2n ** 64n - 1n],
  ["varU64", n.varU64, `${"80".repeat(9)}00`, 0n],
  ["varU128", n.varU128, `${"ff".repeat(18)}03`, 2n ** 128n - 1n],
  ["varI32", n.varI32, "c0bb78", -123456],
  ["varI32", n.varI32, "8080808078", -(2 ** 31)],
  ["varI32", n.varI32, "ffffffff07", 2 ** 31 - 1],
  ["varI32", n.varI32, "ffffffff7f", -1],
  ["varI64", n.varI64, `${"80".repeat(9)}7f`, -(2n ** 63n)],
  ["varI64", n.varI64, `${"ff".repeat(9)}00`, 2n ** 63n - 1n],
  ["zigzag32", n.zigzag32, "ffffffff0f", -(2 ** 31)],
  ["zigzag32", n.zigzag32, "feffffff0f", 2 ** 31 - 1],
  ["zigzag64", n.zigzag64, `${"ff".repeat(9)}01`, -(2n ** 63n)],
  ["vlq", n.vlq, "8100", 128],
  ["vlq", n.vlq, "8fffffff7f", 2 ** 32 - 1],
  ["vlq", n.vlq, "8080808001", 1],
]);

const tooLarge = { offset: 0, found: "a number too large for it" };
refuses([
  ["bool", n.bool, "02", { offset: 0, expected: ["0 or 1"], found: "2" }],
  ["typedArray", n.typedArray(n.leF64, n.leU32), "ffffffff 00", { offset: 4 }],
  ["varU32", n.varU32, "8080", { offset: 0, found: "only 2 bytes" }],
  ["varU32", n.varU32, "ffffffff10", tooLarge],
  ["varU32", n.varU32, "808080808000", tooLarge],
  ["varU64", n.varU64, `${"ff".repeat(9)}02`, tooLarge],
  ["varU64", n.varU64, `${"80".repeat(10)}00`, tooLarge],
  ["varU128", n.varU128, `${"ff".repeat(18)}04`, tooLarge],
  ["varI32", n.varI32, "8080808008", tooLarge],
  ["varI32", n.varI32, "ffffffff77", tooLarge],
  ["varI64", n.varI64, `${"80".repeat(9)}01`, tooLarge],
  ["varI64", n.varI64, `${"ff".repeat(9)}7e`, tooLarge],
  ["zigzag32", n.zigzag32, "8080808010", tooLarge],
  ["zigzag64", n.zigzag64, `${"80".repeat(9)}02`, tooLarge],
  ["vlq", n.vlq, "9080808000", tooLarge],
  ["vlq", n.vlq, "808080808000", tooLarge],
]);

waits([
  ["varU32", n.varU32, "80", 1],
  ["varU64", n.varU64, "8080", 1],
  ["vlq", n.vlq, "81", 1],
  ["typedArray", n.typedArray(n.leU32, 2), "00", 7],
]);

function leb128(value: bigint, signed: boolean): Uint8Array {
  const bytes = [];
  for (let left = value; ; left >>= 7n) {
    const isLast = signed ? left >= -64n && left < 64n : left < 128n;
    bytes.push(Number(left & 127n) | (isLast ? 0 : 128));
    if (isLast) return Uint8Array.from(bytes);
  }
}

test.each([32, 64])("%i-bit varints are right on both sides of every power of two", (width) => {
  const typed = width === 32 ? Number : BigInt;
  for (let power = 0n; power < width - 1; power++) {
    for (const value of [2n ** power - 1n, 2n ** power, -(2n ** power), -(2n ** power) - 1n]) {
      const folded = leb128(value < 0n ? -2n * value - 1n : 2n * value, false);
      expect(n.parse(n[`varI${width}`], leb128(value, true))).toBe(typed(value));
      expect(n.parse(n[`zigzag${width}`], folded)).toBe(typed(value));
      if (value >= 0n) expect(n.parse(n[`varU${width}`], leb128(value, false))).toBe(typed(value));
    }
  }
});

const ID = "00112233-4455-6677-8899-aabbccddeeff";
reads([
  ["uuid", n.uuid, "00112233445566778899aabbccddeeff", ID],
  ["guid", n.guid, "33221100554477668899aabbccddeeff", ID],
  ["a little-endian u128 as a UUID", n.map(n.leU128, n.uuidFromU128), "ffeeddccbbaa99887766554433221100", ID],
  ["a big-endian u128 as a UUID", n.map(n.beU128, n.uuidFromU128), "00112233445566778899aabbccddeeff", ID],
]);

test("UUIDs convert to and from u128", () => {
  expect(n.uuidFromU128(0x00112233445566778899aabbccddeeffn)).toBe(ID);
  expect(n.uuidToU128(ID.toUpperCase())).toBe(0x00112233445566778899aabbccddeeffn);
  for (const value of [-1n, 2n ** 128n]) expect(() => n.uuidFromU128(value)).toThrow(RangeError);
  expect(() => n.uuidToU128(ID.slice(1))).toThrow(RangeError);
});
