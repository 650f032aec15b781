import * as peer from "@msgpack/msgpack";
import fc from "fast-check";
import { checkLaws } from "nomkit/testing";
import { EncodeError, encode } from "nomkit/write";
import { expect, test } from "vitest";
import { Extension, grammar, read, Timestamp } from "../../examples/msgpack.js";
import { fails, hex } from "../support/kit.js";

const shortest = [
  ["00", 0],
  ["7f", 127],
  ["e0", -32],
  ["ff", -1],
  ["c0", null],
  ["c2", false],
  ["c3", true],
  ["cc c8", 200],
  ["cd 0100", 256],
  ["ce 00010000", 65536],
  ["cf 001fffffffffffff", 2 ** 53 - 1],
  ["cf 0020000000000000", 2n ** 53n],
  ["d0 df", -33],
  ["d1 ff7f", -129],
  ["d2 80000000", -(2 ** 31)],
  ["d3 ffe0000000000001", 1 - 2 ** 53],
  ["d3 8000000000000000", -(2n ** 63n)],
  ["ca 3fc00000", 1.5],
  ["ca 80000000", -0],
  ["ca 5d800000", 2 ** 60],
  ["cb 3fb999999999999a", 0.1],
  ["a0", ""],
  ["a1 35", "5"],
  ["a3 68c3a9", "hé"],
  [`d9 20 ${"61".repeat(32)}`, "a".repeat(32)],
  ["c4 00", hex("")],
  ["c4 02 0102", hex("0102")],
  ["90", []],
  ["92 01 91 c0", [1, [null]]],
  [`dc 0010 ${"00".repeat(16)}`, Array(16).fill(0)],
  ["80", {}],
  ["82 a161 01 a162 80", { a: 1, b: {} }],
  [
    "82 a161 01 02 03",
    new Map([
      ["a", 1],
      [2, 3],
    ]),
  ],
  ["d4 05 aa", new Extension(5, hex("aa"))],
  [`d8 80 ${"01".repeat(16)}`, new Extension(-128, hex("01".repeat(16)))],
  ["c7 03 05 aabbcc", new Extension(5, hex("aabbcc"))],
  ["d6 ff 00000064", new Timestamp(100)],
  ["d7 ff 00000005 00000064", new Timestamp(2 ** 32 + 100, 1)],
  ["c7 0c ff 00000007 fffffffffffffffe", new Timestamp(-2, 7)],
  ["c7 0c ff 00000000 7fffffffffffffff", new Timestamp(2n ** 63n - 1n)],
];

const longer = [
  ["cf 0000000000000001", 1],
  ["cb 3ff0000000000000", 1],
  ["da 0001 61", "a"],
  ["db 00000001 61", "a"],
  ["c5 0001 07", hex("07")],
  ["c6 00000001 07", hex("07")],
  ["dd 00000001 07", [7]],
  ["de 0001 a161 07", { a: 7 }],
  ["df 00000001 a161 07", { a: 7 }],
  ["c8 0001 05 aa", new Extension(5, hex("aa"))],
  ["c9 00000004 ff 00000064", new Timestamp(100)],
];

test.each([...shortest, ...longer])("reads %s, and refuses it cut short", (digits, value) => {
  const bytes = hex(digits);
  expect(read(bytes)).toStrictEqual(value);
  for (let end = 0; end < bytes.length; end++) fails(() => read(bytes.subarray(0, end)), { kind: "mismatch" });
});

test("__proto__ is an ordinary key", () => {
  const object = read(hex("81 a9 5f5f70726f746f5f5f 81 a161 01"));
  expect(Object.entries(object)).toEqual([["__proto__", { a: 1 }]]);
  expect(Object.getPrototypeOf(object)).toBe(Object.prototype);
});

test.each([
  ["the unused format byte", "91 c1", { offset: 1, path: [0] }],
  ["text that is not UTF-8", "a1 ff", { offset: 1 }],
  ["a count that cannot fit", "dd ffffffff 00", { offset: 6, path: [1] }],
  ["a timestamp of two bytes", "d5 ff 0000", { offset: 2 }],
  ["a whole second of nanoseconds", "c7 0c ff 3b9aca00 0000000000000000", { offset: 3 }],
  ["a second value", "01 02", { offset: 1 }],
  ["nesting without end", "91".repeat(100_000), { kind: "limit" }],
])("refuses %s", (_, digits, error) => {
  fails(() => read(hex(digits)), error);
});

// The peer writes -0 as 0, and refuses to read the key __proto__.
const documents = fc
  .jsonValue({ stringUnit: "grapheme" })
  .map((value) => JSON.stringify(value))
  .filter((json) => !json.includes("__proto__"))
  .map((json) => JSON.parse(json));

test("reads what @msgpack/msgpack writes", () => {
  fc.assert(
    fc.property(documents, (value) => void expect(read(peer.encode(value))).toEqual(value)),
    { seed: 1 },
  );
  expect(read(peer.encode(new Date(1500)))).toStrictEqual(new Timestamp(1, 500_000_000));
});

test.each(shortest)("writes %s", (digits, value) => {
  expect(encode(grammar, value)).toEqual(hex(digits));
});

test("@msgpack/msgpack reads what we write", () => {
  fc.assert(
    fc.property(documents, (value) => void expect(peer.decode(encode(grammar, value))).toEqual(value)),
    { seed: 1 },
  );
  expect(peer.decode(encode(grammar, new Timestamp(1, 500_000_000)))).toEqual(new Date(1500));
});

test("refuses to write what the format cannot hold", () => {
  const cycle = [];
  cycle.push(cycle);
  const deep = Array.from({ length: 40 }).reduce((inner) => [{ inner }], Symbol("leaf"));
  for (const value of [undefined, 2n ** 64n, new Date(0), new Set([1]), new Extension(128, hex("")), cycle, deep]) {
    expect(() => encode(grammar, value)).toThrow(EncodeError);
  }
});

test("obeys the laws", () => {
  checkLaws(grammar, { examples: [...shortest, ...longer].map(([digits]) => hex(digits)), seed: 1 });
});
