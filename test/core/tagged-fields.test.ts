import fc from "fast-check";
import * as n from "nomkit";
import { fieldNames, inspect } from "nomkit/inspect";
import { arbitrary, checkLaws } from "nomkit/testing";
import * as text from "nomkit/text";
import { encode } from "nomkit/write";
import { expect, test } from "vitest";
import { bothWays, fails, hex, refuses, streamed, utf8 } from "../support/kit.js";

const { u8, beU16, taggedFields } = n;
const fields = {
  id: [1, beU16],
  level: [2, u8, { default: 5 }],
  peers: [3, n.string(u8), { repeated: true }],
  note: [4, n.cString(), { optional: true }],
};
const strict = taggedFields(u8, fields);
const open = taggedFields(u8, fields, { otherwise: n.take(u8) });
const least = { id: 7, level: 5, peers: [], note: undefined };

test("entries come in any order, and the object has its keys in the order declared", () => {
  const value = n.parse(open, hex("04 6100  03 01 62  63 00  01 0007  03 00"));
  expect(value).toStrictEqual({ ...least, peers: ["b", ""], note: "a", unknown: [{ tag: 99, value: hex("") }] });
  expect(Object.keys(value)).toEqual(fieldNames(open));
  expect(encode(open, value)).toEqual(hex("01 0007  03 01 62  03 00  04 6100  63 00"));
});

test("a default is not written", () => {
  bothWays(strict, hex("01 0007"), least);
  bothWays(strict, hex("01 0007 02 00"), { ...least, level: 0 });
});

test("results do not share a default list", () => {
  const lists = taggedFields(u8, { all: [1, n.count(u8, u8), { default: [1] }] });
  n.parse(lists, hex("")).all.push(2);
  expect(n.parse(lists, hex(""))).toEqual({ all: [1] });
});

test.each([
  ["a missing field", strict, "02 01", { offset: 2, path: ["id"] }, /an entry for id \(tag 1\)/],
  ["a second entry", strict, "01 0007 01 0008", { offset: 3, path: ["id"] }, /one entry for id, found a second/],
  ["an unknown tag", strict, "01 0007 09", { offset: 3, path: [] }, /one of 1, 2, 3, 4, found 9/],
  ["a bad repeated value", strict, "03 00 03 01 ff", { offset: 4, path: ["peers", 1] }, /utf-8/],
  ["a short unknown value", open, "09 02 00", { offset: 2, path: ["unknown", 0] }, /2 bytes/],
])("%s is an error at that place", (_, parser, input, properties, message) => {
  expect(fails(() => n.parse(parser, hex(input)), properties).message).toMatch(message);
});

test("duplicates: last keeps the last", () => {
  expect(n.parse(taggedFields(u8, fields, { duplicates: "last" }), hex("01 0001 01 0007"))).toEqual(least);
});

test("hidden fields are left out, and written only if required", () => {
  const options = taggedFields(u8, { _pad: [0, n.success(0), { repeated: true }], a: [1, u8], _end: [255, n.eof] });
  expect(n.parse(options, hex("00 00 01 09 00 ff"))).toStrictEqual({ a: 9 });
  expect(encode(options, { a: 9 })).toEqual(hex("01 09 ff"));
});

test("otherwiseFor is given the tag", () => {
  const sized = taggedFields(u8, { a: [0, u8] }, { otherwiseFor: (tag) => n.take(tag.map((one) => one & 3)) });
  bothWays(sized, hex("00 01  12 aabb"), { a: 1, unknown: [{ tag: 0x12, value: hex("aabb") }] });
  expect(refuses(() => encode(sized, { a: 1, unknown: [{ tag: 1, value: hex("") }] })).path).toEqual([
    "unknown",
    0,
    "value",
  ]);
  checkLaws(sized, { numRuns: 30, mustWrite: true });
});

test("tags may be text", () => {
  const key = n.terminated(text.alpha1, text.char("="));
  const line = (value) => n.terminated(value, text.newline);
  const settings = taggedFields(key, { port: ["port", line(text.u16)], host: ["host", line(text.alpha1)] });
  expect(n.parse(settings, "host=a\nport=80\n")).toEqual({ port: 80, host: "a" });
  expect(encode(settings, { port: 80, host: "a" })).toEqual(utf8("port=80\nhost=a\n"));
});

test.each([
  [{ ...least, id: undefined, unknown: [] }, ["id"]],
  [{ ...least, peers: ["a", 1], unknown: [] }, ["peers", 1]],
  [{ ...least, unknown: [{ tag: 2, value: hex("") }] }, ["unknown", 0, "tag"]],
])("a bad value is refused with its path", (value, path) => {
  expect(refuses(() => encode(open, value)).path).toEqual(path);
});

test("an entry that consumes nothing stops the parse", () => {
  fails(() => n.parse(taggedFields(n.success(1), { a: [1, n.success(0), { repeated: true }] }), hex("00")), {
    kind: "limit",
  });
});

test("it streams, is inspected and is generated", () => {
  expect(streamed(strict, hex("03 01 61 01 0007"))).toEqual([{ ...least, peers: ["a"] }]);
  expect(JSON.stringify(inspect(strict, hex("02 01 01 0007")))).toMatch(/"level".*"id"/);
  const firsts = fc.sample(arbitrary(open), 60).map(({ input }) => Math.min(input[0], 5) || 5);
  expect(new Set(firsts).size).toBe(5);
  checkLaws(open, { numRuns: 30, mustWrite: true });
});

test.each([
  [() => taggedFields(u8, { a: u8 }), /must be \[tag, parser\]/],
  [() => taggedFields(u8, { a: [1, u8], b: [1, u8] }), /used twice/],
  [() => taggedFields(u8, { a: [1, u8, { required: true }] }), /no option required/],
  [() => taggedFields(u8, { a: [1, u8, { repeated: true, optional: true }] }), /leave out optional/],
  [() => taggedFields(u8, { unknown: [1, u8] }, { otherwise: u8 }), /named "unknown"/],
  [() => taggedFields(u8, {}, { duplicates: "first" }), /"error" or "last"/],
])("a wrong definition is refused when built", (build, message) => {
  expect(build).toThrow(message);
});
