import * as n from "nomkit";
import * as bit from "nomkit/bits";
import * as text from "nomkit/text";
import { EncodeError, encode, writable } from "nomkit/write";
import { describe, expect, test } from "vitest";
import { hex, utf8 } from "../support/kit.js";

const { u8, beU16, struct, string, take, tuple, tag } = n;
const sum = (bytes) => bytes.reduce((a, b) => (a + b) & 255, 0);
const sized = (size, fields) => struct({ _size: size }).extend(({ _size }) => fields(_size));
const variant = n.tagged(u8, { ping: [1, u8] }, { otherwise: take(1) });
const tree = n.lazy(() => n.within(n.varU32, n.untilEnd(tree)));

function refusal(parser, value) {
  try {
    encode(parser, value);
  } catch (error) {
    expect(error).toBeInstanceOf(EncodeError);
    return error;
  }
  throw new Error("it was written");
}

describe("writes", () => {
  test.each([
    [
      "integers",
      tuple(n.i8, n.leU24, n.beI32, n.leU32),
      [-1, 0x010203, -2, 2 ** 32 - 1],
      "ff 030201 fffffffe ffffffff",
    ],
    ["bigints", tuple(n.beI64, n.leU128), [-2n, 2n ** 127n + 1n], `fffffffffffffffe 01${"00".repeat(14)}80`],
    [
      "floats",
      tuple(n.beF16, n.beF16, n.leF32, n.beF64),
      [1.5, 2 ** -24, -0, 1],
      "3e00 0001 00000080 3ff0000000000000",
    ],
    [
      "varints",
      tuple(n.varU32, n.varI32, n.zigzag32, n.vlq),
      [300, -123456, -(2 ** 31), 16383],
      "ac02 c0bb78 ffffffff0f ff7f",
    ],
    ["wide varints", tuple(n.varU64, n.zigzag64, n.varI64), [2n ** 64n - 1n, -2n, 64n], "ffffffffffffffffff01 03 c000"],
    ["a guid", n.guid, "33221100-5544-7766-8899-aabbccddeeff", "00112233445566778899aabbccddeeff"],
    [
      "a u128 as a UUID",
      n.map(n.leU128, n.uuidFromU128),
      "00112233-4455-6677-8899-aabbccddeeff",
      "ffeeddccbbaa99887766554433221100",
    ],
    [
      "encodings",
      tuple(string(u8, "ibm866"), string(u8, "shift_jis"), n.cString({ encoding: "utf-16le" })),
      ["Да", "あ", "é"],
      "0284a0 0282a0 e9000000",
    ],
    ["a padded string", n.paddedString(4), "hi", "68690000"],
    ["a bigint prefix", take(n.leU64), hex("07"), "0100000000000000 07"],
    ["a typed array", n.typedArray(beU16, u8), Uint16Array.of(258), "01 0102"],
    [
      "hidden constants",
      struct({ _magic: tag("A"), _spare: beU16, _seven: n.verify(u8, (v) => v === 7), a: n.bool }),
      { a: true },
      "41 0000 07 01",
    ],
    [
      "a length through an inverse",
      sized(u8, (size) => ({
        a: take(
          size.map(
            (v) => v - 1,
            (v) => v + 1,
          ),
        ),
      })),
      { a: hex("07") },
      "02 07",
    ],
    [
      "a length by search",
      sized(beU16, (size) => ({ a: take(size.map((v) => (v - 300) * 2)) })),
      { a: hex("0708") },
      "012d 0708",
    ],
    [
      "a length by search, as a bigint",
      sized(n.beU64, (size) => ({ a: take(size.map((v) => v - 1n)) })),
      { a: hex("07") },
      "0000000000000002 07",
    ],
    [
      "one count for two lists",
      sized(u8, (size) => ({ a: n.count(u8, size), b: n.count(u8, size) })),
      { a: [1], b: [2] },
      "01 01 02",
    ],
    [
      "padding that follows from a length",
      sized(u8, (size) => ({ a: take(size), _pad: n.skip(size.map((v) => v % 2)) })),
      { a: hex("07") },
      "01 07 00",
    ],
    [
      "flags",
      sized(u8, (flags) => ({
        a: n.cond(
          flags.map((f) => f & 4),
          u8,
        ),
        b: n.cond(
          flags.map((f) => f & 2),
          u8,
        ),
        c: n.cond(
          flags.map((f) => f & 128),
          u8,
        ),
      })),
      { a: 1, b: undefined, c: 3 },
      "84 01 03",
    ],
    [
      "a hidden selector",
      sized(u8, (kind) => ({ a: n.dispatch(kind, { 1: u8, 2: n.cString() }) })),
      { a: "A" },
      "02 4100",
    ],
    [
      "a hidden list of sizes",
      sized(n.count(u8, u8), (sizes) => ({ a: n.each(sizes, (size) => string(size)) })),
      { a: ["a", "bc"] },
      "02 0102 616263",
    ],
    [
      "variants",
      n.many(variant),
      [
        { type: "ping", value: 5 },
        { type: "unknown", tag: 9, value: hex("aa") },
      ],
      "0105 09aa",
    ],
    ["names", n.many(n.enumOf(u8, { tcp: 6 }, { keepUnknown: true })), ["tcp", 7], "06 07"],
    [
      "the alternative that fits",
      n.many(n.alt(n.value(null, tag([0])), n.preceded(tag([1]), u8), n.preceded(tag([2]), beU16))),
      [300, null, 1],
      "02012c 00 0101",
    ],
    [
      "lists",
      tuple(n.manyTill(u8, tag([0])), n.many0Count(tag([9])), n.separatedList0(tag(","), u8)),
      [[[1], hex("00")], 2, [1, 2]],
      "0100 0909 012c02",
    ],
    ["a region with room to spare", n.lengthValue(3, u8), 7, "070000"],
    ["nested prefixes of variable width", tree, [[[]], []], "03 0100 00"],
    [
      "alignment after a wide prefix",
      sized(n.varU32, (size) => ({ _pad: n.align(4), a: take(size) })),
      { a: new Uint8Array(200) },
      `c801 0000 ${"00".repeat(200)}`,
    ],
    ["bits", n.bits(tuple(bit.tag(4, 4), bit.signed(5), bit.bool, bit.bytes(u8))), [4, -1, true, 7], "4f c0 07"],
    [
      "bits from the low end",
      n.bits(tuple(bit.take(7), bit.take(5), bit.take(4)), { order: "lsb" }),
      [17, 7, 1],
      "9113",
    ],
    [
      "a hidden bit",
      n.bits(sized(bit.bool, (wide) => ({ a: n.cond(wide, bit.take(8)), b: bit.take(7) }))),
      { a: 255, b: 1 },
      "ff81",
    ],
    ["a checksum in front", n.checksummed(n.within(n.varU32, beU16), u8, sum, { before: true }), 258, "05 02 0102"],
    [
      "transformed data",
      n.mapParser(
        n.map(
          take(u8),
          (b) => b.toReversed(),
          (b) => b.toReversed(),
        ),
        beU16,
      ),
      258,
      "02 0201",
    ],
    [
      "a taught parser",
      writable(
        n.flatMap(u8, (size) => take(size * 2)),
        (b) => Uint8Array.of(b.length / 2, ...b),
      ),
      hex("0708"),
      "01 0708",
    ],
  ])("%s", (_, parser, value, bytes) => expect(encode(parser, value)).toEqual(hex(bytes)));

  const quoted = text.escapedTransform(text.isNot('"\\\n'), "\\", n.alt(text.char('"'), n.value("\n", text.char("n"))));
  test.each([
    [
      n.separatedList0(text.token(text.char(",")), text.double),
      [1.5, -0, Number.NEGATIVE_INFINITY],
      "1.5,-0,-Infinity",
    ],
    [
      tuple(n.preceded(text.tagNoCase("Get"), text.space1), n.terminated(text.u64, text.lineEnding)),
      [" ", 7n],
      "Get 7\n",
    ],
    [n.delimited(text.char('"'), quoted, text.char('"')), 'é"\n', '"é\\"\\n"'],
    [take(n.terminated(text.integer, text.crlf)), utf8("ab"), "2\r\nab"],
    [text.regex(/a+/), "aa", "aa"],
  ])("text %#", (parser, value, written) => expect(encode(parser, value)).toEqual(utf8(written)));
});

describe("refuses", () => {
  const plain = (input) => u8(input);
  test.each([
    ["out of range", struct({ a: n.many(u8) }), { a: [1, 256] }, ["a", 1], /from 0 to 255, got 256/],
    ["a number for a bigint", struct({ a: n.leU64 }), { a: 1 }, ["a"], /a bigint/],
    ["a float that would round", tuple(n.leF32), [0.1], [0], /Math\.fround/],
    ["a missing field", struct({ a: u8 }), {}, ["a"], /got undefined/],
    ["an extra field", struct({ a: u8 }), { a: 1, b: 2 }, ["b"], /read back as undefined/],
    ["a NUL in a C string", struct({ a: n.cString() }), { a: "a\0b" }, ["a"], /end it early/],
    ["text beyond the encoding", string(u8, "latin1"), "€", [], /latin1/],
    ["half a surrogate pair", string(u8), "\ud800", [], /utf-8/],
    ["a length that its prefix cannot hold", struct({ a: string(u8) }), { a: "x".repeat(256) }, ["a"], /size of 256/],
    [
      "a visible length that disagrees",
      struct({ size: u8 }).extend(({ size }) => ({ a: take(size) })),
      { size: 2, a: hex("01") },
      ["a"],
      /size gives 2/,
    ],
    [
      "two lists of unlike length",
      sized(u8, (size) => ({ a: n.count(u8, size), b: n.count(u8, size) })),
      { a: [1], b: [] },
      ["_size"],
      /1 and 0 at once/,
    ],
    ["a known tag as unknown", variant, { type: "unknown", tag: 1, value: hex("00") }, ["tag"], /is known/],
    ["a shadowed alternative", n.alt(u8, beU16), 300, [], /would not read back/],
    ["a greedy list", tuple(n.many(u8), n.opt(u8)), [[1], 2], [0], /would read back as/],
    ["a map without an inverse", struct({ a: n.map(u8, String) }), { a: "1" }, ["a"], /third argument/],
    ["flatMap", n.flatMap(u8, take), hex("01"), [], /writable/],
    ["a pointer", struct({ a: n.at(0, u8) }), { a: 1 }, ["a"], /hidden rest/],
    ["a plain function", tuple(plain), [1], [0], /writable/],
    ["a wrong writer", writable(plain, () => hex("02")), 1, [], /1 would read back as 2/],
  ])("%s", (_, parser, value, path, message) => {
    const error = refusal(parser, value);
    expect([error.path, error.message]).toEqual([path, expect.stringMatching(message)]);
  });

  test("a cyclic value", () => {
    const loop = [];
    loop.push(loop, loop);
    expect(refusal(tree, loop).message).toMatch(/cyclic/);
  });

  test("a bad leaf under recursive alternatives, without trying every combination", () => {
    let calls = 0;
    const leaf = n.verify(u8, () => ++calls > 0);
    const list = n.lazy(() => n.dispatch(u8, { 0: leaf, 1: n.count(list, u8), 2: n.count(list, beU16) }));
    const value = Array.from({ length: 40 }).reduce((inner) => [inner], "leaf");
    expect(refusal(list, value).path).toHaveLength(40);
    expect(calls).toBeLessThan(200);
  });
});

test("maxDepth lets a deeper value through", () => {
  const value = Array.from({ length: 20 }).reduce((inner) => [inner], []);
  expect(() => encode(tree, value, { maxDepth: 10 })).toThrow(/maxDepth/);
  expect(encode(tree, value, { maxDepth: 21 })).toHaveLength(21);
});
