import * as n from "nomkit";
import * as text from "nomkit/text";
import { encode } from "nomkit/write";
import { describe, expect, test } from "vitest";
import { hex, refuses } from "../support/kit.js";

const { struct, u8 } = n;

describe("round", () => {
  test("takes the nearest float at any depth", () => {
    const reading = struct({ half: n.beF16, list: n.count(n.beF32, 1) });
    expect(encode(reading, { half: 0.1, list: [0.3] }, { round: true })).toEqual(hex("2e66 3e99999a"));
    expect(refuses(() => encode(reading, { half: 0.5, list: [0.3] })).message).toMatch(/list\[0\]: .*round: true/);
  });

  test("works under a map", () => {
    const percent = n.map(
      n.beF32,
      (share) => share * 100,
      (value) => value / 100,
    );
    expect(encode(percent, 30, { round: true })).toEqual(hex("3e99999a"));
  });

  test("never rounds an integer, nor a float to infinity", () => {
    expect(refuses(() => encode(n.beU16, 2.5, { round: true })).message).toMatch(/an integer/);
    expect(refuses(() => encode(n.beF16, 1e6, { round: true })).message).toMatch(/too large/);
  });
});

describe("maxBytes", () => {
  test("the message names the caller's limit, also where a discarded part reaches it", () => {
    const list = n.separatedList1(n.leI128, u8);
    expect(refuses(() => encode(list, [1, 2], { maxBytes: 4 })).message).toContain("more than 4 bytes");
  });

  test("is exact, with prefixes that grow", () => {
    const nested = n.within(n.varU32, n.within(n.varU32, n.rest));
    const data = new Uint8Array(1000);
    expect(encode(nested, data, { maxBytes: 1004 })).toHaveLength(1004);
    expect(refuses(() => encode(nested, data, { maxBytes: 1003 })).message).toMatch(/1003 bytes.*raise maxBytes/);
  });

  test("holds for an option that is only tried", () => {
    const numberOrPair = n.alt(text.double, n.pair(u8, u8));
    expect(refuses(() => encode(numberOrPair, [100, 200], { maxBytes: 4 })).message).toContain("more than 4 bytes");
    expect(encode(numberOrPair, [100, 200], { maxBytes: 7 })).toEqual(hex("64 c8"));
  });

  test("refuses padding of gigabytes before it is allocated", () => {
    const padded = struct({ size: n.beU32 }).extend(({ size }) => ({ _gap: n.skip(size) }));
    expect(refuses(() => encode(padded, { size: 4e9 })).message).toMatch(/raise maxBytes/);
  });

  test("must be a number that is not negative", () => {
    expect(() => encode(u8, 1, { maxBytes: -1 })).toThrow(RangeError);
  });
});

test("a frozen value is written, and an undefined field may be left out", () => {
  const entry = struct({ ids: n.count(u8, u8), note: n.cond(n.bool, u8) });
  expect(encode(entry, Object.freeze({ ids: Object.freeze([5]) }))).toEqual(hex("01 05 00"));
});

test("a callback sees a plain Uint8Array where the value has a Buffer", () => {
  const seen: unknown[] = [];
  const checked = n.verify(struct({ data: n.take(2) }), ({ data }) => seen.push(data.constructor));
  encode(checked, { data: Buffer.of(1, 2) });
  expect(new Set(seen)).toEqual(new Set([Uint8Array]));
});

test("each result has a buffer of its own", () => {
  const [first, second] = [encode(n.beU16, 1), encode(n.beU16, 2)];
  expect([first, second, first.buffer.byteLength]).toEqual([hex("0001"), hex("0002"), 2]);
});

test("a callback may itself call encode", () => {
  const inner = n.map(
    n.take(u8),
    (bytes) => n.parse(n.beU16, bytes),
    (value) => encode(n.beU16, value),
  );
  expect(encode(n.tuple(u8, inner, u8), [1, 0x203, 4])).toEqual(hex("01 02 0203 04"));
});
