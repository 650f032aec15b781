import fc from "fast-check";
import * as n from "nomkit";
import * as bit from "nomkit/bits";
import { arbitrary } from "nomkit/testing";
import * as text from "nomkit/text";
import { encode } from "nomkit/write";
import { expect, test } from "vitest";
import { writerModule } from "../support/inner.js";
import { hex } from "../support/kit.js";

const { sampleText } = await writerModule("samples");
const { seededDice } = await writerModule("choices");

const { u8, struct, take } = n;
const valuesOf = (parser, options?) => fc.sample(arbitrary(parser, options), 200).map(({ value }) => value);

test.each([
  [n.leI32, [0, -1, 2 ** 31 - 1, -(2 ** 31)]],
  [n.varU64, [0n, 2n ** 64n - 1n]],
  [n.leF32, [0, -0, Number.NaN, Number.POSITIVE_INFINITY, 2 ** -149]],
])("reaches the edge values %#", (parser, edges) => {
  const values = valuesOf(parser);
  expect(edges.filter((edge) => !values.some((value) => Object.is(value, edge)))).toEqual([]);
});

test("gives text beyond ASCII", () => {
  for (const parser of [n.string(u8), n.cString(), text.takeWhile(/[^,]/)])
    expect(valuesOf(parser).join("")).toMatch(/[\u{10000}-\u{10ffff}]/u);
});

test("gives every variant, the unknown one too", () => {
  const parser = n.tagged(n.leU32, { a: [0xdeadbeef, u8], b: [2, u8] }, { otherwise: take(u8) });
  expect(new Set(valuesOf(parser).map(({ type }) => type))).toEqual(new Set(["a", "b", "unknown"]));
});

test("lays out sizes that pass through functions without an inverse", () => {
  const head = n.bits(struct({ version: bit.tag(4, 4), words: bit.take(4) }));
  const parser = struct({ head, total: n.map(n.beU16, (size) => size - 20) }).extend((refs) => ({
    options: take(refs.head.map(({ words }) => (words - 5) * 4)),
    body: n.within(refs.total, n.untilEnd(n.cString())),
  }));
  const values = valuesOf(parser);
  expect(new Set(values.map(({ options }) => options.length)).size).toBeGreaterThan(2);
  expect(new Set(values.map(({ body }) => body.length)).size).toBeGreaterThan(4);
});

test("bounds recursion and length", () => {
  const tree = n.lazy(() => n.alt(n.value([], n.tag([0])), n.preceded(n.tag([1]), n.count(tree, u8))));
  const depthOf = (list) => 1 + Math.max(0, ...list.map(depthOf));
  expect(Math.max(...valuesOf(tree).map(depthOf))).toBe(4);
  expect(Math.max(...valuesOf(n.many(u8), { maxLength: 30 }).map((list) => list.length))).toBe(30);
});

test("shrinks to a small input that is still valid", () => {
  const parser = n.checksummed(n.count(struct({ name: n.string(u8), level: u8 }), u8), n.beU32, n.crc32);
  const { counterexample } = fc.check(
    fc.property(arbitrary(parser), ({ value }) => value.every(({ level }) => level < 100)),
  );
  const [{ input, value }] = counterexample;
  expect(value).toEqual([{ name: "", level: 100 }]);
  expect(n.parse(parser, input)).toEqual(value);
});

test("names a part that it cannot generate, and takes an arbitrary for it", () => {
  const custom = (input) => n.tag([0xab])(input);
  const parser = struct({ body: n.within(u8, struct({ key: custom })) });
  expect(() => arbitrary(parser)).toThrow(/for body\.key: it is a plain function/);
  const [{ input }] = fc.sample(arbitrary(parser, { parts: [[custom, fc.constant(hex("ab"))]] }), 1);
  expect(input).toEqual(hex("01ab"));
});

test("names a check that nothing passes", () => {
  const parser = struct({ word: n.verify(n.string(8), (word) => word === "sesame!!") });
  expect(() => fc.sample(arbitrary(parser), 1)).toThrow(/for word: nothing was found/);
});

test("takes the other branches where one cannot be generated, but does not just leave a part out", () => {
  const far = n.tuple((input) => u8(input));
  const tagged = n.tagged(u8, { far: [1, far], near: [2, u8] });
  expect(new Set(valuesOf(tagged).map(({ type }) => type))).toEqual(new Set(["near"]));
  expect(new Set(valuesOf(n.alt(text.regex(/x+/), text.tag("a"), text.tag("b"))))).toEqual(new Set(["a", "b"]));
  for (const part of [n.alt(far, n.pair(u8, far)), n.opt(far), n.many(far)])
    expect(() => arbitrary(struct({ part }))).toThrow(/for part.*: it is a plain function/);
});

test("a branch that always passes a check does not crowd out one that seldom does", () => {
  const parser = n.verify(n.alt(n.value(-1, n.tag("none")), n.beU16), (value) => value < 0 || value % 5 === 3);
  expect(valuesOf(parser).filter((value) => value >= 0).length).toBeGreaterThan(45);
});

test.each(["iso-2022-jp", "shift_jis", "gb18030", "utf-16be"])("text in %s is encoded whole", (encoding) => {
  const field = n.string(40, encoding);
  for (let seed = 0; seed < 200; seed++) {
    const bytes = sampleText(seededDice(seed), 40, encoding);
    expect(bytes).toHaveLength(40);
    expect(encode(field, n.parse(field, bytes))).toEqual(bytes);
  }
});
