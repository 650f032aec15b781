import * as n from "nomkit";
import { expect, test } from "vitest";
import { fails, hex } from "../support/kit.js";
import { reads, refuses, waits } from "../support/tables.js";

const low = (byte) => byte < 16;

reads([
  ["tag of a string", n.tag("é"), "c3a9 00", hex("c3a9"), 1],
  ["tag of bytes", n.tag(hex("0102")), "0102", hex("0102")],
  ["tag of numbers", n.tag([255]), "ff", hex("ff")],
  ["a long tag", n.tag("a".repeat(70)), "61".repeat(70), hex("61".repeat(70))],
  ["tagNoCase", n.tagNoCase("aB1"), "416231", hex("416231")],
  ["take", n.take(2), "010203", hex("0102"), 1],
  ["take of nothing", n.take(0), "", hex("")],
  ["take with a prefix", n.take(n.u8), "01aabb", hex("aa"), 1],
  ["take with a bigint prefix", n.take(n.varU64), "01aa", hex("aa")],
  ["takeWhile", n.takeWhile(low), "0102ff", hex("0102"), 1],
  ["takeWhile", n.takeWhile(low), "ff", hex(""), 1],
  ["takeWhile1", n.takeWhile1(low), "01", hex("01")],
  ["takeWhileMN", n.takeWhileMN(1, 2, low), "010203", hex("0102"), 1],
  ["takeTill", n.takeTill(low), "ff01", hex("ff"), 1],
  ["takeTill1", n.takeTill1(low), "ffee", hex("ffee")],
  ["takeUntil", n.takeUntil("ab"), "616162", hex("61"), 2],
  ["takeUntil", n.takeUntil("ab"), "6162", hex(""), 2],
  ["takeUntil a parser", n.takeUntil(n.verify(n.u8, low)), "ffee01", hex("ffee"), 1],
  ["takeUntil the end", n.takeUntil(n.eof), "ffee", hex("ffee")],
  ["takeUntil1", n.takeUntil1([0]), "0100", hex("01"), 1],
  ["isA", n.isA("ab"), "626163", hex("6261"), 1],
  ["isNot", n.isNot([0]), "010200", hex("0102"), 1],
  ["rest", n.rest, "0102", hex("0102")],
  ["restLen", n.restLen, "0102", 2, 2],
  ["eof", n.eof, "", undefined],
  ["skip", n.skip(2), "010203", undefined, 1],
]);

refuses([
  ["tag", n.tag("ab"), "6163", { offset: 0, expected: ['"ab"'], found: "<61 63>" }],
  ["tag", n.tag("ab"), "61", { offset: 0, found: "only 1 byte" }],
  ["tagNoCase, which folds letters only,", n.tagNoCase("["), "7b", { offset: 0, expected: ['"["'] }],
  ["take", n.take(3), "0102", { offset: 0, expected: ["3 bytes"] }],
  ["take with a negative prefix", n.take(n.i8), "ff00", { offset: 0, found: "-1" }],
  ["take with a fraction", n.take(n.beF16), "3e00 0000", { offset: 0, found: "1.5" }],
  ["take with a huge prefix", n.take(n.leU64), "ffffffffffffffff 00", { offset: 8 }],
  ["takeWhile1", n.takeWhile1(low), "ff", { offset: 0 }],
  ["takeWhileMN", n.takeWhileMN(2, 3, low), "01ff", { offset: 0 }],
  ["takeTill1", n.takeTill1(low), "01", { offset: 0 }],
  ["takeUntil", n.takeUntil("ab"), "0061", { offset: 0, expected: ['"ab"'] }],
  ["takeUntil1", n.takeUntil1([0]), "0000", { offset: 0 }],
  ["isA", n.isA("a"), "", { found: "end of input" }],
  ["isNot", n.isNot("a"), "61", { offset: 0 }],
  ["eof", n.eof, "00", { expected: ["end of input"] }],
  ["skip", n.skip(2), "00", { offset: 0 }],
]);

waits([
  ["tag", n.tag("abc"), "61", 1],
  ["take", n.take(n.u8), "0500", 4],
  ["takeWhile", n.takeWhile(low), "0102", 1],
  ["takeWhileMN", n.takeWhileMN(1, 3, low), "0102", 1],
  ["takeUntil", n.takeUntil("ab"), "0061", 1],
  ["rest", n.rest, "00", 1],
  ["restLen", n.restLen, "00", 1],
  ["eof", n.eof, "", 1],
]);

test("on partial input, bytes that settle the answer give it at once", () => {
  const partial = (digits) => n.slice(hex(digits), { partial: true });
  fails(() => n.tag("abc")(partial("6100")), { kind: "mismatch" });
  fails(() => n.tuple(n.tag("a"), n.leU32)(partial("00")), { kind: "mismatch" });
  fails(() => n.eof(partial("00")), { kind: "mismatch" });
  expect(n.takeWhileMN(1, 2, low)(partial("0102"))[1]).toEqual(hex("0102"));
});

test("byte values are plain views of the input", () => {
  const input = Buffer.from([1, 2, 3]);
  for (const parser of [n.take(2), n.tag([1, 2]), n.isA([1, 2]), n.takeUntil([3]), n.recognize(n.leU16)]) {
    const [, view] = parser(input);
    expect(view.constructor).toBe(Uint8Array);
    expect(view.buffer).toBe(input.buffer);
    expect([view.byteOffset, view.length]).toEqual([input.byteOffset, 2]);
  }
});

test("a literal is copied when the grammar is built", () => {
  const literal = hex("01");
  const parser = n.tag(literal);
  literal[0] = 2;
  expect(n.safeParse(parser, hex("01")).ok).toBe(true);
});
