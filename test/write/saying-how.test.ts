// `.written`, `preferred`, `encodeInto` and `encodeText`, and the values that are taken though they read back otherwise.
import * as n from "nomkit";
import * as bit from "nomkit/bits";
import * as text from "nomkit/text";
import { encode, encodeInto, encodeText, rewrite } from "nomkit/write";
import { describe, expect, test } from "vitest";
import { effortOf } from "../support/effort.js";
import { hex, refuses } from "../support/kit.js";

const { u8, struct, take } = n;
const sum = (bytes) => bytes.reduce((total, byte) => (total + byte) & 255, 0);

describe("written", () => {
  const header = struct({ id: u8, _check: u8, level: u8 }).written(({ id }) => ({
    _check: id.map((value) => 255 - value),
  }));
  const summed = struct({ _size: u8, _sum: u8 })
    .extend(({ _size }) => ({ data: take(_size) }))
    .written((_, bytes) => ({ _sum: bytes.map(sum) }));

  test("gives a field that reading does not check", () => {
    expect(encode(header, { id: 1, level: 2 })).toEqual(hex("01 fe 02"));
    expect(encode(summed, { data: hex("0304") })).toEqual(hex("02 09 0304"));
    expect(n.parse(summed, hex("02 00 0304"))).toEqual({ data: hex("0304") });
  });

  test("serves a sum for which 0 means that there is none", () => {
    const checked = struct({ _sum: u8, data: take(2) })
      .extend(({ _sum, data }) => ({
        _isRight: n.verify(
          n.derive([_sum, data], (stored, bytes) => stored === 0 || stored === sum(bytes)),
          Boolean,
        ),
      }))
      .written(({ data }) => ({ _sum: data.map(sum) }));
    expect(encode(checked, { data: hex("0304") })).toEqual(hex("07 0304"));
    expect(["00 0304", "07 0304", "08 0304"].map((input) => n.safeParse(checked, hex(input)).ok)).toEqual([
      true,
      true,
      false,
    ]);
  });

  test("is used by a rewrite only where its inputs have changed", () => {
    expect(rewrite(header, hex("01 00 02"), { id: 1, level: 3 })).toEqual(hex("01 00 03"));
    expect(rewrite(header, hex("01 00 02"), { id: 2, level: 2 })).toEqual(hex("02 fd 02"));
    const longer = summed.extend(() => ({ level: u8 }));
    expect(rewrite(longer, hex("01 00 03 01"), { data: hex("03"), level: 2 })).toEqual(hex("01 00 03 02"));
    expect(rewrite(longer, hex("01 00 03 01"), { data: hex("0304"), level: 1 })).toEqual(hex("02 09 0304 01"));
  });

  test("may copy a hidden field, pick a case, and stand in a discarded part", () => {
    const twice = struct({ _size: u8, _again: u8 })
      .extend(({ _size }) => ({ data: take(_size) }))
      .written(({ _size }) => ({ _again: _size }));
    expect(encode(twice, { data: hex("07") })).toEqual(hex("01 01 07"));
    const wide = struct({ _kind: u8 })
      .extend(({ _kind }) => ({ id: n.dispatch(_kind, { 1: u8, 2: n.beU16 }) }))
      .written(({ id }) => ({ _kind: id.map(() => 2) }));
    expect(encode(wide, { id: 5 })).toEqual(hex("02 0005"));
    expect(encode(n.preceded(header, u8), 7)).toEqual(hex("00 ff 00 07"));
  });

  test("that does not fit is refused, with its field", () => {
    expect(
      refuses(() =>
        encode(
          header.extend(() => ({})),
          { id: "a", level: 1 },
        ),
      ).path,
    ).toEqual(["id"]);
    const wrong = struct({ id: u8, _check: u8 }).written(({ id }) => ({ _check: id.map((value) => value + 256) }));
    expect(refuses(() => encode(wrong, { id: 1 })).message).toMatch(
      /_check: expected an integer from 0 to 255, got 257/,
    );
  });

  test("is for hidden fields, each once", () => {
    expect(() => header.written(({ id }) => ({ level: id }))).toThrow(/no hidden field named "level"/);
    expect(() => header.computed(({ id }) => ({ _check: id }))).toThrow(/"_check" is written already/);
    expect(() => struct({ _a: u8 }).written(() => ({ _a: 1 }))).toThrow(/must be written by a ref/);
  });
});

describe("preferred", () => {
  const long = n.preceded(n.tag([255]), n.beU16);

  test("is tried first, under a wrapper too, and gives way where it cannot write or would not read back", () => {
    const size = n.alt(long, n.context("short", n.preferred(u8)));
    const written = [7, 255, 300].map((value) => encode(n.pair(size, n.beU16), [value, 1]));
    expect(written).toEqual(["07 0001", "ff00ff 0001", "ff012c 0001"].map(hex));
    expect(rewrite(size, hex("ff0007"), 8)).toEqual(hex("ff0008"));
  });

  test("comes first behind a lazy, and where it holds a pointer", () => {
    const plain = n.preceded(n.tag([0]), u8);
    expect(
      encode(
        n.alt(
          plain,
          n.lazy(() => n.preferred(long)),
        ),
        5,
      ),
    ).toEqual(hex("ff 0005"));
    expect(encode(n.terminated(n.alt(plain, n.preferred(n.preceded(n.tag([1]), n.at(u8, u8)))), n.rest), 5)).toEqual(
      hex("01 02 05"),
    );
  });

  test("serves a size and a discarded part", () => {
    expect(encode(take(n.alt(long, n.preferred(u8))), hex("07"))).toEqual(hex("01 07"));
    expect(encodeText(n.terminated(text.u8, n.alt(text.tag("\n"), n.preferred(text.tag("\r\n")))), 1)).toBe("1\r\n");
  });
});

describe("encodeInto", () => {
  const filled = (length) => new Uint8Array(length).fill(0xaa);
  const pointing = n.terminated(n.at(u8, n.cString()), n.rest);

  test.each([
    ["numbers", n.count(n.beU16, u8), Array(300).fill(7).slice(0, 200)],
    ["a long list", n.untilEnd(n.beU16), Array(700).fill(7)],
    ["a spliced prefix", n.within(n.varU32, n.rest), new Uint8Array(600)],
    ["pointers", pointing, "ab"],
    ["what must be read back", n.pair(n.peek(u8), u8), [1, 1]],
    ["nothing", n.success(1), 1],
  ])("gives the bytes of encode for %s, and touches no others", (_, parser, value) => {
    const bytes = encode(parser, value);
    const whole = filled(bytes.length + 4);
    for (let call = 0; call < 3; call++)
      expect(encodeInto(parser, value, whole.subarray(1, -2), { offset: 1 })).toBe(bytes.length);
    expect(whole).toEqual(Uint8Array.of(0xaa, 0xaa, ...bytes, 0xaa, 0xaa));
    if (bytes.length === 0) return;
    const short = filled(bytes.length);
    expect(refuses(() => encodeInto(parser, value, short, { offset: 1 })).needed).toBe(bytes.length);
    expect(short).toEqual(filled(bytes.length));
  });

  test("takes a value that lies in the target, and encode's options", () => {
    const target = hex("0102 00");
    expect([encodeInto(take(u8), target.subarray(0, 2), target), target]).toEqual([3, hex("02 0102")]);
    expect(encodeInto(n.beF32, 0.1, filled(4), { round: true })).toBe(4);
    expect(refuses(() => encodeInto(n.beF32, 0.5, filled(4), { maxBytes: 3 })).message).toMatch(/maxBytes/);
  });

  test("refuses a bad value, a bad target and a bad offset", () => {
    expect(refuses(() => encodeInto(u8, 256, filled(1))).needed).toBeUndefined();
    expect(() => encodeInto(u8, 1, [0])).toThrow(TypeError);
    for (const offset of [-1, 0.5, 2]) expect(() => encodeInto(u8, 1, filled(1), { offset })).toThrow(RangeError);
  });
});

test("encodeText gives a string, or refuses bytes that are none", () => {
  expect(encodeText(n.separatedList0(text.char(","), text.takeWhile1(/[^,]/)), ["\ufeffé", "😀"])).toBe("\ufeffé,😀");
  expect(refuses(() => encodeText(u8, 255)).message).toMatch(/not UTF-8/);
  expect(refuses(() => encodeText(n.within(n.terminated(text.u8, text.char(":")), text.rest), "é")).message).toMatch(
    /count bytes/,
  );
});

describe("-0", () => {
  test.each([
    ["a byte", n.i8, "00"],
    ["a wide integer", n.beI24, "000000"],
    ["a varint", n.varU32, "00"],
    ["bits", n.bits(bit.signed(8)), "00"],
    ["an option", n.opt(struct({ level: n.i8 })), "00", { level: -0 }],
    [
      "a map",
      n.map(
        n.i8,
        (raw) => raw / 2,
        (half) => half * 2,
      ),
      "00",
    ],
    ["digits", text.u16, "30"],
    ["a fixed number of digits", text.digits(2), "3030"],
    ["BCD", n.bcd(1), "00"],
    ["a count", n.many0Count(n.tag([1])), ""],
    ["a scaled value", n.scaled(u8, { factor: 2 }), "00"],
    [
      "a delta",
      struct({ _step: n.i8 }).extend(({ _step }) => ({ level: _step.map((step) => step + 1) })),
      "ff",
      { level: -0 },
    ],
  ])("is 0 to %s", (_, parser, bytes, value = -0) => expect(encode(parser, value)).toEqual(hex(bytes)));

  test("stays -0 where an option can hold it", () => {
    expect(encode(n.alt(n.preceded(n.tag([1]), n.i8), n.preceded(n.tag([2]), n.beF32)), -0)).toEqual(
      hex("02 80000000"),
    );
  });

  test("costs no second layout", () => expect(effortOf(n.count(n.i8, u8))([1, -0]).layouts).toBe(1));
});

describe("fields that are left out", () => {
  const options = n.taggedFields(
    u8,
    { id: [1, u8], size: [2, u8, { default: 2 }], ports: [3, u8, { repeated: true }] },
    { otherwise: u8 },
  );
  const framed = (inner) => n.within(u8, inner);

  test("are their defaults, also to refs, to callbacks and in an option", () => {
    const file = struct({ head: framed(options) }).extend(({ head }) => ({ data: take(head.get("size")) }));
    expect(encode(file, { head: { id: 7 }, data: hex("0809") })).toEqual(hex("02 0107 0809"));
    expect(
      encode(
        n.verify(options, ({ ports }) => ports.length === 0),
        { id: 7 },
      ),
    ).toEqual(hex("0107"));
    expect(encode(n.pair(n.peek(u8), n.opt(framed(options))), [2, { id: 7 }])).toEqual(hex("02 0107"));
    expect(rewrite(options, hex("0205 0107 0301"), { id: 7 })).toEqual(hex("0107"));
  });

  test("may not be required ones, or lists elsewhere", () => {
    expect(refuses(() => encode(options, {})).path).toEqual(["id"]);
    refuses(() => encode(struct({ head: framed(options), more: n.opt(n.many(u8)) }), { head: { id: 7 } }));
  });

  test.each(["constructor", "toString", "valueOf"])("%s is a field only where the value has its own", (name) => {
    for (const parser of [struct({ [name]: n.opt(u8) }), n.taggedFields(u8, { [name]: [1, u8, { optional: true }] })]) {
      expect(encode(parser, {})).toEqual(hex(""));
      expect(encode(parser, { [name]: 1 }).at(-1)).toBe(1);
      expect(rewrite(parser, encode(parser, { [name]: 1 }), {})).toEqual(hex(""));
    }
  });
});

test("a default that is an object, a list or bytes is copied for each result", () => {
  const defaults = { route: { hops: [1] }, key: Buffer.of(1) };
  const options = n.taggedFields(u8, {
    route: [1, u8, { default: defaults.route }],
    key: [2, u8, { default: defaults.key }],
  });
  const first = n.parse(options, hex(""));
  first.route.hops.push(2);
  first.key.fill(9);
  expect(n.parse(options, hex(""))).toEqual({ route: { hops: [1] }, key: Buffer.of(1) });
});
