// A bad value gets an EncodeError that gives the cause which applies, and gets it without a long search.
import * as n from "nomkit";
import * as bit from "nomkit/bits";
import * as text from "nomkit/text";
import { encode, rewrite, writable } from "nomkit/write";
import { describe, expect, test } from "vitest";
import { hex, refuses } from "../support/kit.js";

const { u8, struct, take } = n;
const bytes = (length) => new Uint8Array(length);

test.each([
  ["a wrong inverse", n.map(u8, (x) => x * 2, Math.abs), 4, /check the inverse of its map/],
  ["an earlier option", n.alt(n.value("x", n.tag([1])), u8), 1, /check that no earlier alternative reads/],
  ["a greedy neighbour", n.pair(text.alpha1, text.alpha0), ["a", "b"], /check that no greedy neighbour reads/],
  ["a wrong writable", writable(u8, () => hex("02")), 1, /function of its writable/],
  ["a peek", n.terminated(n.peek(u8), n.tag([1])), 2, /a peek gives what is written after it/],
  ["a position", n.pair(u8, n.position), [1, 5], /where a part stands/],
  [
    "an extra field",
    n.map(
      u8,
      (id) => ({ id }),
      ({ id }) => id,
    ),
    { id: 1, more: 2 },
    /leave out fields/,
  ],
  ["a second name", n.enumOf(u8, { first: 1, alias: 1 }), "alias", /first name/],
  ["an end in the middle", n.repeatUntil(u8, (x) => x === 0), [0, 0], /only the last item/],
  ["text that a span does not match", text.recognize(text.digit1), "1a", /does not match all of it/],
])("the message for %s gives that cause and no other", (_, parser, value, cause) => {
  const { message } = refuses(() => encode(parser, value));
  expect(message).toMatch(cause);
  if (!cause.source.includes("inverse")) expect(message).not.toMatch(/inverse/);
});

describe("a hidden field with no value", () => {
  const sized = (field, ...functions) =>
    struct({ _size: field }).extend(({ _size }) =>
      Object.fromEntries(
        functions.map((sizeOf, index) => [["left", "right"][index], take(sizeOf ? _size.map(sizeOf) : _size)]),
      ),
    );

  test("names each part and what it needed", () => {
    const { message, path } = refuses(() =>
      encode(sized(u8, undefined, undefined), { left: bytes(1), right: bytes(2) }),
    );
    expect([message, path]).toEqual([
      expect.stringMatching(/a size of 1 for left and a size of 2 for right.*agree$/),
      ["_size"],
    ]);
  });

  test("offers .written only if there may be a value", () => {
    const messageOf = (field, sizeOf) => refuses(() => encode(sized(field, sizeOf), { left: bytes(3) })).message;
    expect(messageOf(u8, (size) => size & 6)).not.toMatch(/written/);
    expect(messageOf(n.beU32, (size) => size * 2)).not.toMatch(/written/);
    expect(messageOf(n.beU32, (size) => (size === 123_456_789 ? 3 : 0))).toMatch(/\.written/);
  });

  test("is sought again after its function has thrown", () => {
    let isBroken = true;
    const flaky = sized(u8, (size) => {
      if (isBroken) throw new Error("not ready");
      return size & 7;
    });
    refuses(() => encode(flaky, { left: bytes(3) }));
    isBroken = false;
    expect(encode(flaky, { left: bytes(3) })).toEqual(hex("03 000000"));
  });

  test("is not sought among all integers by a function that throws on each", () => {
    let calls = 0;
    const counted = sized(n.beU32, () => {
      calls++;
      throw new Error("no");
    });
    refuses(() => encode(counted, { left: bytes(3) }));
    expect(calls).toBeLessThan(5000);
  });
});

describe("what a function throws is an EncodeError", () => {
  const boom = () => {
    throw new RangeError("boom");
  };
  const named = struct({ name: n.opt(n.cString()) }).extend(({ name }) => ({
    data: take(name.map((held) => held.length)),
  }));

  test.each([
    ["of a ref", named, { data: bytes(0) }, ["data"]],
    ["of a checksum", n.checksummed(u8, u8, boom), 1, ["checksum"]],
    ["of a rule", struct({ a: u8, _b: u8 }).computed(({ a }) => ({ _b: a.map(boom) })), { a: 1 }, ["_b"]],
    ["of the value", struct({ a: u8 }), Object.defineProperty({}, "a", { get: boom, enumerable: true }), []],
  ])("%s", (_, parser, value, path) => {
    expect(refuses(() => encode(parser, value))).toMatchObject({ path, cause: expect.any(Error) });
  });

  test("and an alt goes on", () => {
    expect(
      encode(n.alt(n.preceded(n.tag([0]), named), n.preceded(n.tag([1]), struct({ data: take(u8) }))), {
        data: bytes(0),
      }),
    ).toEqual(hex("01 00"));
  });
});

describe("a bad leaf under many lists is refused without trying each way to write them", () => {
  const DEPTH = 40;
  const nested = (leaf) => Array.from({ length: DEPTH }).reduce((inner) => [inner], leaf);
  const treeOf = (leaf, tag = (code) => n.tag([code]), size = u8) => {
    const tree = n.lazy(() =>
      n.alt(n.preceded(tag(0), n.count(tree, size)), n.preceded(tag(1), n.count(tree, size)), n.preceded(tag(2), leaf)),
    );
    return tree;
  };
  const inField = (tree) => ({ tree });

  test.each([
    [
      "under a visible ref",
      (check) => struct({ size: n.success(1) }).extend(({ size }) => ({ tree: treeOf(check(take(size))) })),
      (tree) => ({ size: 1, tree }),
    ],
    [
      "under a hidden ref",
      (check) => struct({ _size: u8 }).extend(({ _size }) => ({ tree: treeOf(check(take(_size))) })),
      inField,
    ],
    [
      "among bits",
      (check) => n.bits(struct({ tree: treeOf(check(bit.take(4)), (code) => bit.tag(code, 2), bit.take(2)) })),
      inField,
    ],
    ["behind pointers", (check) => struct({ tree: treeOf(check(n.at(n.beU16, u8))), _heap: n.rest }), inField],
  ])("%s", (_, build, wrap) => {
    let tries = 0;
    const parser = build((leaf) => n.verify(leaf, () => ++tries));
    refuses(() => encode(parser, wrap(nested("x"))));
    expect(tries).toBeLessThan(20 * DEPTH);
  });

  test("under a hidden selector at each level", () => {
    let tries = 0;
    const cases = (kind) =>
      n.dispatch(kind, { 0: n.count(tree, u8), 1: n.count(tree, n.beU16), 2: n.verify(u8, () => ++tries) });
    const tree = n.lazy(() => struct({ _kind: u8 }).extend(({ _kind }) => ({ inner: cases(_kind) })));
    refuses(() =>
      encode(
        tree,
        Array.from({ length: DEPTH }).reduce((inner) => ({ inner: [inner] }), "x"),
      ),
    );
    expect(tries).toBeLessThan(20 * DEPTH);
  });

  test("in a rewrite", () => {
    let tries = 0;
    const tree = treeOf(n.verify(u8, () => ++tries));
    const original = encode(tree, nested(1));
    tries = 0;
    refuses(() => rewrite(tree, original, nested("x")));
    expect(tries).toBeLessThan(40 * DEPTH);
  });
});

test("a deep list is not turned into a string by the options for numbers, at each of its levels", () => {
  let flattened = 0;
  const number = n.map(n.beU64, Number, (value) => BigInt(value));
  const tree = n.lazy(() =>
    n.alt(
      n.verify(u8, (byte) => byte < 128),
      n.preceded(n.tag([128]), number),
      n.preceded(n.tag([129]), n.count(tree, u8)),
    ),
  );
  const leaf = { toString: () => `x${flattened++}` };
  const value = Array.from({ length: 2000 }).reduce((inner) => [inner], leaf);
  expect(refuses(() => encode(tree, value, { maxDepth: 5000 })).path).toHaveLength(2000);
  expect(flattened).toBeLessThan(200);
});
