// biome-ignore-all lint/performance/noDynamicNamespaceImportAccess: the tables name the exports
import * as n from "nomkit";
import * as bit from "nomkit/bits";
import { expect, test } from "vitest";

const { u8 } = n;

test.each([
  ["m > n in manyMN", () => n.manyMN(2, 1, u8)],
  ["m > n in many", () => n.many(u8, { min: 2, max: 1 })],
  ["m > n in takeWhileMN", () => n.takeWhileMN(2, 1, Boolean)],
  ["m > n in foldManyMN", () => n.foldManyMN(2, 1, u8, Array, Array)],
  ["a negative size", () => n.take(-1)],
  ["a fractional size", () => n.count(u8, 1.5)],
  ["a size of NaN", () => n.within(Number.NaN, u8)],
  ["a negative offset", () => n.at(-1, u8)],
  ["a negative maximum", () => n.cString({ max: -1 })],
  ["an alignment of 0", () => n.align(0)],
  ["a literal that is not bytes", () => n.tag([256])],
  ["an unknown encoding", () => n.string(1, "utf-9")],
  ["an unknown byte order", () => n.endian("middle")],
  ["an unknown bit order", () => n.bits(bit.bool, { order: "le" })],
  ["an unknown origin", () => n.at(0, u8, { from: "middle" })],
  ["54 bits in a number", () => bit.take(54)],
  ["a signed field of no bits", () => bit.signed(0)],
  ["a bit tag that does not fit", () => bit.tag(4, 2)],
  ["an unknown policy", () => n.configure({ compile: "sometimes" })],
])("%s is a RangeError", (_, build) => expect(build).toThrow(RangeError));

const withProto = (field) => ({ __proto__: field });

test.each([
  ["alt of nothing", () => n.alt()],
  ["a list in place of arguments", () => n.tuple([u8, u8])],
  ["a string for a size", () => n.take("2")],
  ["a number for a literal", () => n.tag(5)],
  ["a DataView for a literal", () => n.tag(new DataView(new ArrayBuffer(1)))],
  ["a missing callback", () => n.map(u8)],
  ["a missing test", () => n.takeTill()],
  ["a missing label", () => n.context(u8)],
  ["a list of fields", () => n.struct([u8])],
  ["a parser in place of fields", () => n.struct(u8)],
  ["a field named like an integer", () => n.struct({ 1: u8 })],
  ["a key named __proto__", () => n.struct({ ["__proto__"]: u8 })],
  ["a parser given as __proto__", () => n.struct(withProto(u8))],
  ["a ref given as __proto__", () => n.struct({ a: u8 }).extend(({ a }) => withProto(a))],
  ["a field named twice", () => n.struct({ a: u8 }).extend(() => ({ a: u8 }))],
  ["a tag used twice", () => n.tagged(u8, { a: [1, u8], b: [1n, u8] })],
  ["a variant without a tag", () => n.tagged(u8, { a: u8 })],
  ["a variant that hides unknown tags", () => n.tagged(u8, { unknown: [1, u8] }, { otherwise: u8 })],
  ["a typed array of 24 bits", () => n.typedArray(n.leU24, 1)],
  ["a parser in place of a ref", () => n.derive([u8], Number)],
])("%s is a TypeError", (_, build) => expect(build).toThrow(TypeError));

const UNARY = "tuple alt permutation opt many many0 many1 many0Count many1Count untilEnd recognize consumed spanned";
const MORE_UNARY = "peek not cut complete allConsuming memo bits take skip string paddedString lengthData";
const BINARY = "pair preceded terminated manyTill separatedList0 separatedList1 count lengthCount within lengthValue";

test.each([
  ...`${UNARY} ${MORE_UNARY}`.split(" ").map((name) => [name, () => n[name](undefined)]),
  ...`${BINARY} mapParser at cond`.split(" ").flatMap((name) => [
    [`${name}, first,`, () => n[name](undefined, u8)],
    [`${name}, second,`, () => n[name](u8, undefined)],
  ]),
  ["struct", () => n.struct({ a: undefined })],
  ["dispatch", () => n.dispatch(u8, { 1: undefined })],
  ["tagged", () => n.tagged(u8, { a: [1, undefined] })],
])("undefined for a parser in %s suggests lazy", (_, build) => {
  expect(build).toThrow(TypeError);
  expect(build).toThrow(/lazy/);
});
