import * as n from "nomkit";
import * as bit from "nomkit/bits";
import * as text from "nomkit/text";
import { encode } from "nomkit/write";
import { expect, test } from "vitest";
import { bothWays, hex, refuses, utf8 } from "../support/kit.js";

const { struct, take, u8, beU16, beU32 } = n;

test.each([
  ["words", (size) => size * 4, 400_000, 100_000],
  ["itself included", (size) => size - 4, 3_000_001, 3_000_005],
  ["counted down", (size) => 2 ** 20 - size, 77_777, 2 ** 20 - 77_777],
  ["blocks after a header", (size) => (size - 3) * 512, 512 * 70_000, 70_003],
])("a length in %s has no size at which it stops working", (_, lengthOf, length, stored) => {
  const block = struct({ _size: beU32 }).extend(({ _size }) => ({ data: take(_size.map(lengthOf)) }));
  const bytes = encode(block, { data: new Uint8Array(length) });
  expect(new DataView(bytes.buffer).getUint32(0)).toBe(stored);
});

test("a length among bits is written at every size that it can hold, and refused beyond", () => {
  const frame = struct({ _head: n.bits(struct({ _kind: bit.tag(5, 6), size: bit.take(10) })) }).extend(({ _head }) => ({
    data: take(_head.map(({ size }) => size - 2)),
  }));
  for (let length = 0; length <= 1021; length++) {
    const [high, low] = encode(frame, { data: new Uint8Array(length) });
    expect([high >> 2, ((high & 3) << 8) | low]).toEqual([5, length + 2]);
  }
  expect(refuses(() => encode(frame, { data: new Uint8Array(1022) })).path).toEqual(["_head", "size"]);
});

test.each([
  [["_words", "_total"], "02 0b"],
  [["_total", "_words"], "0b 02"],
])("the fields %s are solved in the order of their dependencies", (names, head) => {
  const packet = struct(Object.fromEntries(names.map((name) => [name, u8]))).extend(({ _words, _total }) => ({
    header: take(_words.map((words) => words * 4)),
    body: take(n.derive([_total, _words], (total, words) => total - words * 4)),
  }));
  bothWays(packet, hex(`${head} 0001020304050607 aabbcc`), { header: hex("0001020304050607"), body: hex("aabbcc") });
});

test("a function that is not monotone still gets its answer checked", () => {
  const sizes = [8, 1, 4, 2];
  const field = struct({ _code: u8 }).extend(({ _code }) => ({ data: take(_code.map((code) => sizes[code] ?? -1)) }));
  for (const [code, size] of sizes.entries()) expect(encode(field, { data: new Uint8Array(size) })[0]).toBe(code);
  expect(refuses(() => encode(field, { data: new Uint8Array(3) })).message).toMatch(/_code: .*a size of 3 for data/);
});

test("the answer for a flag is kept", () => {
  let calls = 0;
  const hasNote = (flags) => ++calls > 0 && (flags & 0x4000) !== 0;
  const frame = struct({ _flags: beU16 }).extend(({ _flags }) => ({ note: n.cond(_flags.map(hasNote), u8) }));
  expect([encode(frame, { note: 9 }), encode(frame, {})]).toEqual([hex("4000 09"), hex("0000")]);
  calls = 0;
  for (let note = 0; note < 50; note++) encode(frame, { note });
  expect(calls).toBeLessThanOrEqual(50);
});

test("an index into a table is looked for once in a value, and again in the next", () => {
  let calls = 0;
  const nameAt = (names, index) => (++calls > 0 && names[index]) || "";
  const file = struct({ names: n.count(n.cString(), beU16) }).extend(({ names }) => ({
    items: n.untilEnd(
      struct({ _index: beU16 }).extend(({ _index }) => ({
        body: n.tagged(n.derive([names, _index], nameAt), { code: ["Code", u8] }),
      })),
    ),
  }));
  const value = {
    names: Array(3000).fill("x").concat("Code"),
    items: Array(100).fill({ body: { type: "code", value: 1 } }),
  };
  expect(encode(file, value).subarray(-3)).toEqual(hex("0bb8 01"));
  expect(calls).toBeLessThan(20_000);
  value.names.reverse();
  expect(encode(file, value).subarray(-3)).toEqual(hex("0000 01"));
  value.names.shift();
  expect(refuses(() => encode(file, value)).message).toMatch(/_index: .*must lead to "Code"/);
});

test("get reaches through hidden structs and lists", () => {
  const head = struct({ sizes: n.tuple(u8, n.leU32) });
  const record = struct({ _head: head }).extend(({ _head }) => ({
    name: n.string(_head.get("sizes").get(0)),
    data: take(_head.get("sizes").get(1)),
  }));
  bothWays(record, hex("02 01000000 6869 ff"), { name: "hi", data: hex("ff") });
  expect(encode(record, { name: "", data: new Uint8Array(0x123456) }).subarray(0, 5)).toEqual(hex("00 56341200"));
});

test("a hidden constant sizes a region that is then padded", () => {
  const slot = struct({ _size: n.success(3) }).extend(({ _size }) => ({ id: n.lengthValue(_size, u8) }));
  bothWays(slot, hex("07 0000"), { id: 7 });
});

test("an escape to a wider length is taken only when needed", () => {
  const item = struct({ _size: u8 }).extend(({ _size }) => ({ data: take(n.dispatch(_size, { 255: beU16 }, _size)) }));
  expect(encode(item, { data: new Uint8Array(254) })[0]).toBe(254);
  expect(encode(item, { data: new Uint8Array(255) }).subarray(0, 3)).toEqual(hex("ff 00ff"));
});

test("a size that stands for the rest is not written in front of more items", () => {
  const box = struct({ _size: u8 }).extend(({ _size }) => ({ data: n.dispatch(_size, { 0: n.rest }, take(_size)) }));
  const boxes = [{ data: hex("0102") }, { data: hex("03") }];
  expect(n.parse(n.untilEnd(box), encode(n.untilEnd(box), boxes))).toEqual(boxes);
});

test("only the optional parts that keep tokens apart are written", () => {
  const word = text.token(text.alpha1);
  const call = struct({ _sign: n.opt(text.char("@")), verb: word, noun: word, _stop: n.opt(text.char(".")) });
  expect(encode(call, { verb: "go", noun: "home" })).toEqual(utf8("go home"));
});

test.each([
  ["a list", n.many0(n.tuple(n.cut(u8), u8)), [[1, 2]]],
  ["an option", n.opt(n.tuple(n.cut(u8), u8)), undefined],
])("%s whose next item would be cut at the end of input is refused", (_, parser, value) => {
  expect(refuses(() => encode(parser, value)).message).toMatch(/would not read back/);
});

test("a typed array is not taken for an empty struct", () => {
  const either = n.dispatch(u8, { 0: struct({}), 1: n.typedArray(beU16, 0) });
  expect(encode(either, new Uint16Array(0))).toEqual(hex("01"));
});
