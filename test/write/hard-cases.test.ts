import * as n from "nomkit";
import * as bit from "nomkit/bits";
import { checkLaws } from "nomkit/testing";
import * as text from "nomkit/text";
import { EncodeError, encode } from "nomkit/write";
import { describe, expect, test } from "vitest";
import { hex, utf8 } from "../support/kit.js";

const { u8, struct, take, tuple } = n;

test("tokens that would run together are kept apart", () => {
  const words = n.many1(text.token(text.alpha1));
  expect(encode(words, ["a"])).toEqual(utf8("a"));
  expect(encode(words, ["a", "b"])).toEqual(utf8("a b "));
  const lines = n.many1(n.terminated(text.integer, n.opt(text.newline)));
  expect(encode(lines, [1, 2])).toEqual(utf8("1\n2\n"));
});

test("what only a peek reads is laid over the bytes that are skipped", () => {
  expect(encode(n.terminated(n.peek(u8), n.skip(2)), 7)).toEqual(hex("0700"));
  expect(() => encode(n.peek(u8), 7)).toThrow(/writable/);
  expect(() => encode(n.peek(n.many0(u8)), [7])).toThrow(EncodeError);
});

test("an option is judged with the bytes that a peek has laid over it", () => {
  const number = n.alt(text.double, n.map(n.preceded(text.tag("#"), text.digit1), Number, String));
  expect(encode(n.pair(n.peek(text.anyChar), number), ["#", 55])).toEqual(utf8("#55"));
});

test("an alternative with fewer fields gives way to one that has them all", () => {
  const versions = n.alt(struct({ _v: n.tag([1]), a: u8 }), struct({ _v: n.tag([2]), a: u8, b: u8 }));
  expect([encode(versions, { a: 5 }), encode(versions, { a: 5, b: 6 })]).toEqual([hex("0105"), hex("020506")]);
});

test("the fields of a hidden header are derived one by one", () => {
  const _head = n.bits(struct({ stamped: bit.bool, size: bit.take(15) }));
  const packet = struct({ _head }).extend(({ _head }) => ({
    stamp: n.cond(
      _head.map(({ stamped }) => stamped),
      u8,
    ),
    body: take(_head.map(({ size }) => size)),
  }));
  expect(encode(packet, { stamp: 9, body: new Uint8Array(1000) }).subarray(0, 3)).toEqual(hex("83e8 09"));
  expect(encode(packet, { stamp: undefined, body: hex("ff") })).toEqual(hex("0001 ff"));
});

test("a hidden restLen is taken to be what its uses need", () => {
  const clipped = struct({ size: u8, _left: n.restLen }).extend(({ size, _left }) => ({
    body: take(n.derive([size, _left], Math.min)),
  }));
  expect(encode(clipped, { size: 9, body: hex("0102") })).toEqual(hex("09 0102"));
});

test("offsets in a value do not break the law of writing", () => {
  checkLaws(n.many0(n.spanned(text.token(text.integer))), { examples: ["1   2"], seed: 1 });
});

describe("a value as deep as maxDepth allows", () => {
  const node = n.lazy(() =>
    n.tagged(u8, {
      leaf: [0, u8],
      inner: [1, struct({ _size: n.varU32 }).extend(({ _size }) => ({ kids: n.within(_size, n.many0(node)) }))],
    }),
  );
  const inner = (...kids) => ({ type: "inner", value: { kids } });
  const nest = (depth, value) => Array.from({ length: depth }).reduce((kid) => inner(kid), { type: "leaf", value });

  test("is written", () => {
    const bytes = encode(node, inner(nest(500, 7), nest(100, 8)));
    let [deep] = n.parse(node, bytes).value.kids;
    for (let level = 0; level < 500; level++) [deep] = deep.value.kids;
    expect([deep, bytes.at(-1)]).toEqual([{ type: "leaf", value: 7 }, 8]);
  });

  test("is refused for its leaf, or for one level more", () => {
    expect(() => encode(node, nest(500, 256))).toThrow(/from 0 to 255/);
    expect(() => encode(node, nest(512, 1))).toThrow(/maxDepth/);
  });

  test("is told from a cycle that branches", () => {
    const loop = inner();
    loop.value.kids.push(loop, loop);
    expect(() => encode(node, loop)).toThrow(EncodeError);
  });
});

describe("the fast path is as strict as the general walk", () => {
  const point = struct({ x: u8, _pad: u8, y: n.i8 });
  const variant = n.tagged(u8, { a: [1, u8] }, { otherwise: u8 });

  test("fields may come in any order", () => expect(encode(point, { y: -1, x: 2 })).toEqual(hex("0200ff")));

  test.each([
    ["a field too many", point, { x: 1, y: 2, z: 3 }],
    ["a hidden field", point, { x: 1, _pad: 5, y: 2 }],
    ["an upper-case UUID", n.uuid, "ABCDEF00-0000-0000-0000-000000000000"],
    ["a misplaced dash", n.uuid, "abcdef00-0000-0000-00000-00000000000"],
    ["a second name for a value", n.enumOf(u8, { first: 1, alias: 1 }), "alias"],
    ["a known value of an enum", n.enumOf(u8, { first: 1 }, { keepUnknown: true }), 1],
    ["a tag beside a known variant", variant, { type: "a", tag: 1, value: 1 }],
    ["a misspelt variant", variant, { type: "b", tag: 2, value: 1 }],
    ["a wrong inverse", n.map(u8, (x) => x * 2, Math.abs), 4],
    ["a repeat of nothing", n.many0(tuple()), [[]]],
    ["a gap in a list", n.count(u8, u8), new Array(1)],
  ])("%s", (_, parser, value) => expect(() => encode(parser, value)).toThrow(EncodeError));
});

test("a hidden pad byte follows from a size that the data has decided", () => {
  const chunk = struct({ _size: u8 }).extend(({ _size }) => ({
    data: take(_size),
    _pad: n.cond(
      _size.map((size) => size % 2 === 1),
      u8,
    ),
  }));
  expect([encode(chunk, { data: hex("07") }), encode(chunk, { data: hex("0708") })]).toEqual([
    hex("010700"),
    hex("020708"),
  ]);
});

test("a field that is generated after what follows it is aligned where it stands", () => {
  const head = n.terminated(struct({ width: u8 }), n.align(4));
  const file = struct({ head, _magic: n.tag("abc") }).extend(({ head }) => ({
    sample: n.dispatch(
      head.map(({ width }) => width),
      { 8: u8, 16: n.leU16 },
    ),
    _padding: n.align(4),
  }));
  checkLaws(file, { seed: 1, mustWrite: true });
});

test("mustWrite leaves no value out of the law of writing", () => {
  const oneWay = n.map(u8, String);
  checkLaws(oneWay, { seed: 1 });
  expect(() => checkLaws(oneWay, { seed: 1, mustWrite: true })).toThrow(/reads back[\s\S]*inverse/);
});

test("a pointer in text that is checked on its own cannot reach before it", () => {
  const pointing = n.recognize(n.terminated(n.at(0, take(2)), u8));
  expect(() => encode(tuple(n.leU32, n.alt(pointing, n.fail())), [0, hex("07")])).toThrow(EncodeError);
});
