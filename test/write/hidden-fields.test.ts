import * as n from "nomkit";
import * as bit from "nomkit/bits";
import { checkLaws } from "nomkit/testing";
import * as text from "nomkit/text";
import { encode } from "nomkit/write";
import { expect, test } from "vitest";
import { hex, utf8 } from "../support/kit.js";

const { u8, beU16, struct, take } = n;

test.each([
  ["itself", (kind) => kind],
  ["a function of it", (kind) => kind.map((byte) => byte & 3)],
])("a hidden selector, used as %s, suits every item", (_, selectorOf) => {
  const offsets = struct({ _kind: u8 }).extend(({ _kind }) => ({
    list: n.count(n.dispatch(selectorOf(_kind), { 1: u8, 2: beU16 }), u8),
  }));
  expect(encode(offsets, { list: [1, 2] })).toEqual(hex("01 02 01 02"));
  expect(encode(offsets, { list: [1, 300] })).toEqual(hex("02 02 0001 012c"));
  expect(() => encode(offsets, { list: [1, 70_000] })).toThrow(/list\[1\]/);
});

test("a word of flags has the bits that are needed and no others", () => {
  const record = struct({ _flags: n.beU32 }).extend(({ _flags }) => {
    const flagged = (mask) =>
      n.cond(
        _flags.map((flags) => flags & mask),
        u8,
      );
    return { a: flagged(1), b: flagged(0x10000), c: flagged(0x20000) };
  });
  expect(encode(record, { b: 2, c: 3 })).toEqual(hex("00030000 02 03"));
  expect(encode(record, { a: 1, b: 2 })).toEqual(hex("00010001 01 02"));
});

test("two sizes in one byte are combined, though each has an inverse of its own", () => {
  const record = struct({ _sizes: u8 }).extend(({ _sizes }) => ({
    a: take(
      _sizes.map(
        (byte) => byte >> 4,
        (size) => size << 4,
      ),
    ),
    b: take(_sizes.map((byte) => byte & 15, Number)),
  }));
  expect(encode(record, { a: hex("aa"), b: hex("bbcc") })).toEqual(hex("12 aa bbcc"));
});

test("bytes among bits follow a size of either width", () => {
  const _size = n.alt(n.preceded(bit.tag(0, 1), bit.take(7)), n.preceded(bit.tag(1, 1), bit.take(15)));
  const frame = n.bits(struct({ _size }).extend(({ _size }) => ({ body: bit.bytes(take(_size)) })));
  expect(encode(frame, { body: hex("07") })).toEqual(hex("01 07"));
  expect(encode(frame, { body: new Uint8Array(200) }).subarray(0, 3)).toEqual(hex("80c8 00"));
  checkLaws(frame, { seed: 1, mustWrite: true });
});

test("a text number fills its region with leading zeros", () => {
  expect(encode(n.within(4, text.i16), -12)).toEqual(utf8("-012"));
  expect(encode(n.string(n.within(4, text.hexU32)), "0123456789")).toEqual(utf8("000a0123456789"));
  expect(encode(n.mapParser(text.take(2), text.u8), 5)).toEqual(utf8("05"));
  expect(encode(n.lengthValue(2, u8), 0x30)).toEqual(hex("3000"));
  expect(() => encode(n.within(2, u8), 1)).toThrow(/size is 2/);
});

test("nested short and long lengths write each level a few times at most", () => {
  let calls = 0;
  const leaf = n.verify(take(beU16), () => ++calls > 0);
  const form = (tag, parser) => n.preceded(n.tag([tag]), parser);
  const item = n.lazy(() =>
    n.alt(form(0, leaf), form(1, n.within(u8, n.many0(item))), form(2, n.within(beU16, n.many0(item)))),
  );
  const value = Array.from({ length: 40 }).reduce((inner) => [inner], new Uint8Array(300));
  expect(encode(item, value)).toHaveLength(303 + 3 * 40);
  expect(calls).toBeLessThan(4 * 40);
});

test("searches inside searches give up together", () => {
  let calls = 0;
  const never = n.verify(beU16, () => ++calls < 0);
  const hidden = [1, 2, 3].reduce((inner) => n.verify(n.alt(inner, beU16), () => ++calls < 0), never);
  expect(() => encode(struct({ _hidden: hidden }), {})).toThrow(/_hidden: no value was found/);
  // Generated code searches once, and the closures again to say what is wrong.
  expect(calls).toBeLessThanOrEqual(2 * 100_000);
});

test("a callback is handed values only, also for a field that is still to be derived", () => {
  const seen = new Set();
  const record = struct({ _kind: u8 }).extend(({ _kind }) => ({
    _echo: n.verify(n.pair(_kind, u8), ([kind]) => seen.add(typeof kind).size > 0),
  }));
  expect([encode(record, {}), seen]).toEqual([hex("0000"), new Set(["number"])]);
});
