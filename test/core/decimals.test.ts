import fc from "fast-check";
import * as n from "nomkit";
import * as bit from "nomkit/bits";
import { arbitrary, checkLaws } from "nomkit/testing";
import * as text from "nomkit/text";
import { encode } from "nomkit/write";
import { expect, test } from "vitest";
import { bothWays } from "../support/both-ways.js";
import { fails, hex, utf8 } from "../support/kit.js";

const { scaled, bcd, u8, beI16, beI32, parse, struct, take } = n;
const round = { round: true };

test.each([
  [scaled(u8, { factor: 0.1 }), "03", 0.3],
  [scaled(u8, { factor: 0.07, offset: 0.001 }), "03", 0.211],
  [scaled(u8, { factor: -0.5 }), "00", 0],
  [scaled(u8, { offset: 1900 }), "7c", 2024],
  [scaled(u8, { factor: 1 / 255 }), "21", 33 / 255],
  [scaled(u8, { factor: 5 / 9, offset: -160 / 9 }), "d4", 100],
  [scaled(u8, { factor: 1e-30 }), "03", 3e-30],
  [scaled(u8, { factor: 1.1e30 }), "03", 3.3e30],
  [scaled(u8, { factor: 2 ** -70 }), "03", 3 * 2 ** -70],
  [scaled(beI32, { factor: 1e-7 }), "e1a3b2c1", -50.9365567],
  [scaled(n.leI64, { factor: 1e-8 }), "ffffffffffffffff", -1e-8],
  [scaled(n.verify(n.varU64, Boolean), { factor: 0.1 }), "07", 0.7],
  [scaled(text.u64, { factor: 0.1 }), "37", 0.7],
  [scaled(bcd(2), { factor: 0.01 }), "1999", 19.99],
  [n.bits(n.pair(scaled(bit.signed(4), { factor: 0.3 }), bit.take(4))), "d1", [-0.9, 1]],
  [bcd(1), "00", 0],
  [bcd(7), "99999999999999", 99999999999999],
  [bcd(u8), "03 012345", 12345],
  [take(bcd(2)), "0001 aa", hex("aa")],
  [text.digits(3), "303037", 7],
  [text.digits(2, { radix: 36 }), "307a", 35],
  [text.digits(13, { radix: 16, upper: true }), "46".repeat(13), 2 ** 52 - 1],
])("reads and writes (%#)", (parser, digits, value) => bothWays(parser, hex(digits), value));

test("a scaled value is the decimal that exact arithmetic gives", () => {
  const some = (most) => fc.integer({ min: -most, max: most });
  const property = fc.property(some(2 ** 31 - 1), some(1e9), some(1e9), fc.nat(12), (raw, step, origin, places) => {
    fc.pre(step !== 0);
    const shifted = (digits) => Number(`${digits}e-${places}`);
    const parser = scaled(beI32, { factor: shifted(step), offset: shifted(origin) });
    const value = shifted(BigInt(raw) * BigInt(step) + BigInt(origin));
    expect(parse(parser, encode(beI32, raw))).toBe(value);
    expect(encode(parser, value)).toEqual(encode(beI32, raw));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test.each([
  { factor: Math.PI / 180, offset: -1 },
  { factor: 360 / 65536 },
  { factor: -0.001, offset: 273.15 },
  { factor: 0.001, offset: 1e12 },
])("every raw value writes back at %j", (options) => {
  const bytes = new Uint8Array(Uint16Array.from({ length: 65536 }, (_, raw) => raw).buffer);
  const all = n.untilEnd(scaled(beI16, options));
  expect(Buffer.compare(encode(all, parse(all, bytes)), bytes)).toBe(0);
});

test("a raw value that would not write back is a mismatch", () => {
  fails(() => parse(scaled(n.beU64, { factor: 0.1 }), hex("ff".repeat(8))), { kind: "mismatch", offset: 0 });
  fails(() => parse(scaled(text.double, { factor: 2 }), "1.5"), { kind: "mismatch" });
});

const level = scaled(u8, { factor: 0.1, offset: -4 });

test("a value between two steps is refused, or rounded on request", () => {
  const record = struct({ levels: n.count(level, u8), exact: u8 });
  const value = { levels: [0.26, -4.04, 21.54, 0.1 + 0.2, -0], exact: 1 };
  expect(() => encode(record, value)).toThrow(/levels\[0\].*such as 0.3, got 0.26; pass { round: true }/);
  expect(encode(record, value, round)).toEqual(hex("05 2b 00 ff 2b 28 01"));
  expect(() => encode(record, { ...value, exact: 1.5 }, round)).toThrow(/exact/);
  const boxed = n.map(
    level,
    (volts) => ({ millivolts: volts * 1000 }),
    ({ millivolts }) => millivolts / 1000,
  );
  expect(encode(boxed, { millivolts: 260 }, round)).toEqual(hex("2b"));
  expect(() =>
    encode(
      n.verify(level, (volts) => volts < 0.3),
      0.26,
      round,
    ),
  ).toThrow(/would not read back/);
});

test.each([21.6, -4.06, Number.NaN, Number.POSITIVE_INFINITY, "1", 1n, undefined])("%s is out of range", (value) => {
  for (const options of [{}, round]) expect(() => encode(level, value, options)).toThrow(/a number from -4 to 21.5/);
});

test("a scaled size is never rounded", () => {
  const words = scaled(u8, { factor: 4 });
  const hidden = struct({ _size: words }).extend(({ _size }) => ({ data: take(_size) }));
  const cases = [
    [take(words), (data) => data],
    [n.within(words, n.rest), (data) => data],
    [hidden, (data) => ({ data })],
  ];
  for (const [parser, wrap] of cases) {
    expect(encode(parser, wrap(hex("01020304")), round)).toEqual(hex("01 01020304"));
    expect(() => encode(parser, wrap(hex("0102030405")), round)).toThrow(/such as 4, got 5$/);
  }
});

test("bad digits are a mismatch at their field", () => {
  const records = n.count(struct({ id: u8, day: bcd(2) }), 2);
  for (const bad of ["0a00", "00f0"])
    fails(() => parse(records, hex(`01 0000 02 ${bad}`)), { offset: 4, path: [1, "day"] });
  fails(() => parse(bcd(u8), hex(`08 ${"99".repeat(8)}`)), { kind: "mismatch" });
  for (const bad of ["+1", "1 ", "1", "1g", "１２"])
    fails(() => parse(text.digits(2, { radix: 16 }), bad), { offset: 0 });
  expect(parse(text.digits(2, { radix: 16 }), utf8("Fe"))).toBe(254);
});

test.each([100, -1, 1.5, "7", 7n])("two digits cannot hold %s", (value) => {
  for (const parser of [bcd(1), text.digits(2)]) expect(() => encode(parser, value)).toThrow(/expected an integer/);
});

test.each([bcd(4), text.digits(11, { radix: 8 }), scaled(beI32, { factor: 2 })])("serves as a size (%#)", (size) => {
  const parser = struct({ _size: size }).extend(({ _size }) => ({ data: take(_size) }));
  checkLaws(parser, { seed: 1, numRuns: 30, mustWrite: true });
  const samples = fc.sample(arbitrary(parser), { seed: 1, numRuns: 30 });
  expect(new Set(samples.map(({ value }) => value.data.length)).size).toBeGreaterThan(3);
});

test.each([
  [() => scaled(u8, 0.1), /as an object/],
  [() => scaled(u8, { factor: 0 }), /use value/],
  [() => scaled(u8, { factor: "0.1" }), /must be a number/],
  [() => scaled(u8, { offset: Number.NaN }), /finite/],
  [() => scaled(u8, { factor: 1e-9, offset: 1e9 }), /use map/],
  [() => scaled(n.leF32, { factor: 2 }), /use map/],
  [() => bcd(0), /1 or more/],
  [() => bcd(8), /in parts/],
  [() => text.digits(0), /1 or more/],
  [() => text.digits(16), /in parts/],
  [() => text.digits(2, 16), /as an object/],
  [() => text.digits(2, { radix: 37 }), /2 to 36/],
  [() => text.digits(2, { upper: 1 }), /true or false/],
])("wrong use is refused when built (%#)", (build, message) => expect(build).toThrow(message));
