import fc from "fast-check";
import * as n from "nomkit";
import * as bit from "nomkit/bits";
import { arbitrary, checkLaws } from "nomkit/testing";
import * as text from "nomkit/text";
import { encode } from "nomkit/write";
import { expect, test } from "vitest";
import { bothWays, fails, hex, refuses, streamed, utf8 } from "../support/kit.js";

const { struct, u8 } = n;
const sum = (bytes) => bytes.reduce((total, byte) => (total + byte) & 255, 0);
const table = struct({ _total: n.beU16, names: n.count(n.string(u8), u8) }).computed(({ names }) => ({
  _total: names.map((all) => all.join("").length),
}));
const header = struct({ kind: u8, _sum: u8, data: n.take(u8) }).computed((_, bytes) => ({ _sum: bytes.map(sum) }));

test("a field may depend on later ones", () => {
  bothWays(table, hex("0003 02 01 61 02 6263"), { names: ["a", "bc"] });
  const error = fails(() => n.parse(table, hex("0004 02 01 61 02 6263")), { offset: 0, path: ["_total"] });
  expect(error.message).toMatch(/expected the computed value 3, found 4/);
});

test("the struct's own bytes have zeros for the field", () => {
  bothWays(header, hex("01 0c 02 0405"), { kind: 1, data: hex("0405") });
  fails(() => n.parse(n.tuple(u8, header), hex("00 01 0d 02 0405")), { offset: 2, path: [1, "_sum"] });
});

test("a visible field is checked and not filled in", () => {
  const pair = struct({ value: u8, twice: u8 }).computed(({ value }) => ({ twice: value.map((one) => one * 2) }));
  bothWays(pair, hex("02 04"), { value: 2, twice: 4 });
  expect(refuses(() => encode(pair, { value: 2, twice: 5 })).path).toEqual(["twice"]);
});

test("a computed field may size what follows it", () => {
  const grid = struct({ width: u8, _cells: u8 })
    .computed(({ width }) => ({ _cells: width.map((one) => one * one) }))
    .extend(({ _cells }) => ({ cells: n.take(_cells) }));
  bothWays(grid, hex("02 04 01020304"), { width: 2, cells: hex("01020304") });
  refuses(() => encode(grid, { width: 2, cells: hex("01") }));
});

test("it works among bits and in text", () => {
  const parity = n.bits(
    struct({ value: bit.take(7), _odd: bit.take(1) }).computed(({ value }) => ({ _odd: value.map((one) => one & 1) })),
  );
  bothWays(parity, hex("07"), { value: 3 });
  fails(() => n.parse(parity, hex("06")), { path: ["_odd"] });
  const word = struct({ _length: text.u8, word: text.alpha1 }).computed(({ word }) => ({
    _length: word.map(({ length }) => length),
  }));
  bothWays(word, utf8("3abc"), { word: "abc" });
  fails(() => n.parse(word, "2abc"), { line: 1, column: 1 });
});

test("a stream checks it wherever it is cut", () => {
  expect(streamed(header, hex("01 0c 02 0405  07 07 00"))).toHaveLength(2);
  fails(() => streamed(header, hex("07 07 00  01 0d 02 0405")), { offset: 4 });
});

test("generated inputs have it right", () => {
  for (const parser of [table, header]) {
    for (const { input } of fc.sample(arbitrary(parser), 30)) expect(n.safeParse(parser, input).ok).toBe(true);
    checkLaws(parser, { numRuns: 20, mustWrite: true });
  }
});

test("a name that is no field is refused when built", () => {
  expect(() => struct({ a: u8 }).computed(({ a }) => ({ b: a }))).toThrow(TypeError);
});
