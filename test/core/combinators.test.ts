import * as n from "nomkit";
import { describe } from "vitest";
import { hex } from "../support/kit.js";
import { reads, refuses, waits } from "../support/tables.js";

const { u8 } = n;
const byte = (wanted) => n.verify(u8, (found) => found === wanted, `byte ${wanted}`);
const [zero, one, two] = [0, 1, 2].map(byte);

describe("sequence", () => {
  reads([
    ["tuple", n.tuple(u8, n.beU16, n.i8), "01 0002 ff 00", [1, 2, -1], 1],
    ["an empty tuple", n.tuple(), "00", [], 1],
    ["pair", n.pair(u8, u8), "0102", [1, 2]],
    ["preceded", n.preceded(u8, u8), "0102", 2],
    ["terminated", n.terminated(u8, u8), "0102", 1],
    ["delimited", n.delimited(u8, u8, u8), "010203", 2],
    ["separatedPair", n.separatedPair(u8, u8, u8), "010203", [1, 3]],
    ["struct", n.struct({ a: u8, _b: u8, c: u8 }), "010203", { a: 1, c: 3 }],
  ]);
  refuses([
    ["tuple", n.tuple(u8, n.beU16), "0102", { offset: 1, path: [1] }],
    ["a hidden field", n.struct({ _magic: one }), "02", { path: ["_magic"] }],
    ["a discarded string", n.preceded(n.string(1), u8), "ff00", { offset: 0 }],
  ]);
});

describe("choice", () => {
  const message = n.tagged(u8, { ping: [1, n.beU16], text: [2, n.string(u8)] }, { otherwise: n.take(u8) });
  reads([
    ["alt, which takes the first match,", n.alt(u8, n.beU16), "0102", 1, 1],
    ["alt, which backtracks,", n.alt(n.pair(one, one), n.beU16), "0102", 258],
    ["permutation", n.permutation(one, two, zero), "020001", [1, 2, 0]],
    ["permutation with an optional member", n.permutation(n.opt(one), two), "0201", [1, 2]],
    ["permutation with an optional member", n.permutation(n.opt(one), two), "02", [undefined, 2]],
    ["opt", n.opt(one), "02", undefined, 1],
    ["cond of true", n.cond(true, u8), "02", 2],
    ["cond of false", n.cond(false, u8), "02", undefined, 1],
    ["dispatch", n.dispatch(u8, { 1: u8, 2: n.beU16 }), "020100", 256],
    ["dispatch to otherwise", n.dispatch(u8, { 1: u8 }, n.rest), "0907", hex("07")],
    ["dispatch on a negative number", n.dispatch(n.i8, { [-1]: u8 }), "ff07", 7],
    ["dispatch on a bigint", n.dispatch(n.varU64, { 1: u8 }), "0107", 7],
    ["dispatch on a huge bigint", n.dispatch(n.leU64, { "18446744073709551615": u8 }), "ffffffffffffffff07", 7],
    ["dispatch on a string", n.dispatch(n.string(1), { a: n.i8, 1: u8 }), "31ff", 255],
    ["dispatch on a boolean", n.dispatch(n.bool, { true: u8, false: n.i8 }), "00ff", -1],
    ["tagged", message, "020161", { type: "text", value: "a" }],
    ["tagged", message, "0901ff", { type: "unknown", tag: 9, value: hex("ff") }],
    ["enumOf a list", n.enumOf(u8, ["a", "b"]), "01", "b"],
    ["enumOf names", n.enumOf(u8, { a: 5 }), "05", "a"],
    ["enumOf a TypeScript enum", n.enumOf(u8, { 5: "A", A: 5 }), "05", "A"],
    ["enumOf that keeps unknown values", n.enumOf(u8, ["a"], { keepUnknown: true }), "07", 7],
  ]);
  refuses([
    ["alt", n.alt(one, two), "03", { offset: 0, expected: ["byte 1", "byte 2"] }],
    ["permutation", n.permutation(one, two), "0101", { offset: 1, expected: ["byte 2"] }],
    ["cond", n.cond(true, one), "02", { offset: 0 }],
    ["dispatch", n.dispatch(u8, { 1: u8, 2: u8 }), "0300", { offset: 0, expected: ["one of 1, 2"], found: "3" }],
    ["dispatch on an inherited name", n.dispatch(n.string(7), { a: u8 }), "76616c75654f66 00", { offset: 0 }],
    ["tagged, for a broken known variant,", message, "0100", { offset: 1, path: ["ping"] }],
    ["enumOf", n.enumOf(u8, ["a"]), "01", { offset: 0, found: "1" }],
  ]);
  waits([
    ["alt", n.alt(n.beU32, u8), "00", 3],
    ["opt", n.opt(u8), "", 1],
  ]);
});

describe("repetition", () => {
  const sum = [() => 10, (total, item) => total + item];
  reads([
    ["many", n.many(u8, { min: 1, max: 2 }), "010203", [1, 2], 1],
    ["many0", n.many0(n.beU16), "0001 00", [1], 1],
    ["many0", n.many0(one), "02", [], 1],
    ["many1", n.many1(one), "010102", [1, 1], 1],
    ["manyMN", n.manyMN(0, 0, u8), "01", [], 1],
    ["many0Count", n.many0Count(one), "0101", 2],
    ["many1Count", n.many1Count(one), "0102", 1, 1],
    ["manyTill", n.manyTill(u8, zero), "01020003", [[1, 2], 0], 1],
    ["count", n.count(u8, 2), "010203", [1, 2], 1],
    ["count of empty items", n.count(n.success(1), 2), "", [1, 1]],
    ["lengthCount", n.lengthCount(u8, n.varU32), "02 8001 05", [128, 5]],
    ["separatedList0", n.separatedList0(zero, one), "", []],
    ["separatedList0", n.separatedList0(zero, one), "01000100", [1, 1], 1],
    ["a list with a trailing separator", n.separatedList0(zero, one, { trailing: true }), "0100", [1]],
    ["a list of a separator alone", n.separatedList0(zero, one, { trailing: true }), "00", [], 1],
    ["a list of empty items", n.separatedList1(zero, n.opt(one)), "0000", [undefined, undefined, undefined]],
    ["foldMany0", n.foldMany0(u8, ...sum), "", 10],
    ["foldMany1", n.foldMany1(u8, ...sum), "0102", 13],
    ["foldManyMN", n.foldManyMN(1, 2, u8, ...sum), "010203", 13, 1],
    ["untilEnd", n.untilEnd(n.beU16), "00010002", [1, 2]],
    ["repeatUntil", n.repeatUntil(u8, (item) => item === 0), "010002", [1, 0], 1],
  ]);
  refuses([
    ["many1", n.many1(one), "02", { offset: 0, path: [0] }],
    ["manyMN", n.manyMN(2, 3, one), "0102", { offset: 1, path: [1] }],
    ["many1Count", n.many1Count(one), "", { offset: 0 }],
    ["manyTill", n.manyTill(one, zero), "0102", { offset: 1, expected: ["byte 0", "byte 1"] }],
    ["count", n.count(n.beU16, 3), "0001 0002 00", { offset: 4, path: [2] }],
    ["separatedList1", n.separatedList1(zero, one), "00", { offset: 0 }],
    ["foldMany1", n.foldMany1(u8, ...sum), "", { offset: 0 }],
    ["untilEnd", n.untilEnd(n.beU16), "000100", { offset: 2, path: [1] }],
    ["repeatUntil", n.repeatUntil(u8, (item) => item === 0), "01", { offset: 1 }],
    ["a repeat without progress, even inside opt,", n.opt(n.many0(n.opt(one))), "0102", { kind: "limit", offset: 1 }],
  ]);
  waits([
    ["many0", n.many0(n.beU16), "0001", 2],
    ["untilEnd", n.untilEnd(u8), "00", 1],
    ["separatedList0", n.separatedList0(zero, one), "01", 1],
  ]);
});

describe("values", () => {
  reads([
    ["map", n.map(u8, String), "07", "7"],
    ["mapRes", n.mapRes(n.string(1), JSON.parse), "37", 7],
    ["mapOpt, to which null is a value,", n.mapOpt(u8, () => null), "07", null],
    ["value", n.value("x", u8), "07", "x"],
    ["success", n.success(-0), "07", -0, 1],
    ["flatMap", n.flatMap(u8, n.take), "01aabb", hex("aa"), 1],
    ["recognize", n.recognize(n.pair(u8, u8)), "010203", hex("0102"), 1],
    ["consumed", n.consumed(n.beU16), "0102", [hex("0102"), 258]],
    ["position", n.preceded(u8, n.position), "0102", 1, 1],
    ["spanned", n.preceded(u8, n.spanned(n.beU16)), "000102", { start: 1, end: 3, value: 258 }],
  ]);
  refuses([
    ["mapOpt", n.mapOpt(u8, () => undefined), "07", { offset: 0, found: "7" }],
    ["verify", n.preceded(u8, one), "0007", { offset: 1, expected: ["byte 1"], found: "7" }],
    ["fail", n.fail("a miracle"), "07", { expected: ["a miracle"] }],
  ]);
});

describe("control", () => {
  const nested = n.lazy(() => n.alt(n.delimited(one, n.many0(nested), two), zero));
  reads([
    ["peek", n.peek(u8), "07", 7, 1],
    ["not", n.not(one), "07", undefined, 1],
    ["cut", n.cut(u8), "07", 7],
    ["complete", n.complete(u8), "07", 7],
    ["allConsuming", n.allConsuming(u8), "07", 7],
    ["lazy", nested, "01 00 0102 02", [0, []]],
  ]);
  refuses([
    ["peek", n.peek(one), "07", { offset: 0 }],
    ["not", n.not(n.tag("a")), "61", { expected: ['anything but "a"'] }],
    ["cut inside alt", n.alt(n.preceded(one, n.cut(two)), u8), "0103", { kind: "cut", offset: 1 }],
    ["cut inside many0", n.many0(n.cut(one)), "0103", { kind: "cut", offset: 1 }],
    ["cut inside not", n.not(n.cut(one)), "03", { kind: "cut" }],
    ["allConsuming", n.allConsuming(u8), "0102", { offset: 1, expected: ["end of input"] }],
    ["context", n.context("header", n.struct({ size: u8 })), "", { path: ["header", "size"] }],
  ]);
  waits([
    ["cut", n.cut(n.beU16), "00", 1],
    ["not", n.not(n.beU16), "00", 1],
    ["what follows complete", n.preceded(n.opt(n.complete(n.beU16)), n.beU32), "00", 3],
  ]);
});
