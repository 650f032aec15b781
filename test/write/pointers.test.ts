import fc from "fast-check";
import * as n from "nomkit";
import { arbitrary, checkLaws } from "nomkit/testing";
import { encode } from "nomkit/write";
import { describe, expect, test } from "vitest";
import { bothWays, hex, refuses } from "../support/kit.js";

const { u8, at, struct, rest, take } = n;
const name = n.cString();
const sum = (bytes) => bytes.reduce((total, byte) => (total + byte) & 255, 0);
const withHeap = (head, fields) => struct(head).extend((refs) => ({ ...fields(refs), _heap: rest }));
const table = (offset, options?) =>
  withHeap({ _offsets: n.count(offset, n.varU32) }, ({ _offsets }) => ({
    names: n.each(_offsets, (one) => at(one, name, options)),
  }));
const tree = n.lazy(() =>
  struct({ id: u8, _left: u8, _right: u8 }).extend(({ _left, _right }) => ({
    left: n.cond(_left, at(_left, tree)),
    right: n.cond(_right, at(_right, tree)),
  })),
);
const leaf = (id) => ({ id, left: undefined, right: undefined });
const directory = withHeap({ _entries: n.count(struct({ offset: u8, size: u8 }), u8) }, ({ _entries }) => ({
  files: n.each(_entries, (entry) => at(entry.get("offset"), take(entry.get("size")))),
}));
const trailed = withHeap({ _end: n.atLast(struct({ _mark: n.tag("END"), count: u8, offset: u8 })) }, ({ _end }) => ({
  items: at(_end.get("offset"), n.count(n.beU16, _end.get("count"))),
}));

describe("hidden offsets", () => {
  test.each([
    ["inline", n.terminated(n.tuple(at(u8, name), u8, at(u8, name)), rest), "03 07 05 6100 6200", ["a", 7, "b"]],
    ["aligned", table(u8, { align: 8 }), "01 08 000000000000 6100", { names: ["a"] }],
    [
      "targets first",
      n.terminated(tree, rest),
      "01 06 09  030000  02 03 00  040000",
      { id: 1, left: { ...leaf(2), left: leaf(3) }, right: leaf(4) },
    ],
    ["in records", directory, "02 05 01 06 02 aa bbcc", { files: [hex("aa"), hex("bbcc")] }],
    ["in a trailer", trailed, "0001 0002 454e44 02 00", { items: [1, 2] }],
    [
      "in sectors",
      withHeap({ _at: u8 }, ({ _at }) => ({
        name: at(
          _at.map((one) => one * 4),
          name,
          { align: 4 },
        ),
      })),
      "01 000000 6100",
      { name: "a" },
    ],
    [
      "from a position",
      withHeap({ id: u8, _here: n.position, _step: u8 }, ({ _here, _step }) => ({
        name: at(
          n.derive([_here, _step], (a, b) => a + b),
          name,
        ),
      })),
      "07 01 6100",
      { id: 7, name: "a" },
    ],
    [
      "shared by two pointers",
      withHeap({ _at: u8 }, ({ _at }) => ({
        a: at(_at, u8),
        b: at(
          _at.map((one) => one + 2),
          u8,
        ),
        c: at(u8, u8),
      })),
      "02 05 0a 00 0b 0c",
      { a: 10, b: 11, c: 12 },
    ],
    [
      "from the end",
      n.terminated(n.tuple(at(u8, name, { from: "end" }), at(u8, u8, { from: "end" })), rest),
      "02 03 07 6100",
      ["a", 7],
    ],
    [
      "after visible ones",
      withHeap({ fixed: u8 }, ({ fixed }) => ({ a: at(u8, u8), b: at(fixed, u8) })),
      "03 04 00 0b 0a",
      { fixed: 3, a: 10, b: 11 },
    ],
    ["out of a region", n.terminated(n.within(u8, n.pair(at(u8, name), u8)), rest), "02 03 07 6100", ["a", 7]],
    [
      "in a region of a fixed size",
      n.within(5, n.terminated(at(u8, name, { from: "region" }), rest)),
      "01 6100 0000",
      "a",
    ],
    ["in what lengthValue leaves", n.lengthValue(u8, at(u8, name, { from: "region" })), "03 01 6100", "a"],
    [
      "with padding in the target",
      n.terminated(at(u8, n.delimited(u8, n.align(4), n.success(0))), rest),
      "01 000000",
      undefined,
    ],
    ["under a checksum", n.checksummed(n.terminated(at(u8, name), rest), u8, sum, { before: true }), "63 02 6100", "a"],
    [
      "in transformed data",
      n.pair(
        u8,
        n.transformed(
          rest,
          { decode: (b) => b.toReversed(), encode: (b) => b.toReversed() },
          n.terminated(at(u8, name), rest),
        ),
      ),
      "07 006101",
      [7, "a"],
    ],
  ])("%s", (_, parser, bytes, value) => {
    bothWays(parser, hex(bytes), value);
    checkLaws(parser, { numRuns: 15, seed: 1, mustWrite: true });
  });

  test("varints grow until they hold", () => {
    for (const count of [1, 41, 42, 43, 63, 64, 5000]) {
      const names = Array(count).fill("a");
      const bytes = encode(table(n.varU32), { names });
      expect(n.parse(table(n.varU32), bytes)).toEqual({ names });
      expect(bytes.filter((byte) => byte === 0).length).toBe(count);
    }
  });

  test("generated inputs have targets, at every depth", () => {
    const depthOf = (node) => (node ? 1 + Math.max(depthOf(node.left), depthOf(node.right)) : 0);
    expect(
      Math.max(...fc.sample(arbitrary(n.terminated(tree, rest)), 40).map(({ value }) => depthOf(value))),
    ).toBeGreaterThan(2);
    expect(
      fc.sample(arbitrary(directory), 20).some(({ value }) => value.files.flatMap((file) => [...file]).length > 3),
    ).toBe(true);
  });
});

describe("visible offsets", () => {
  const two = withHeap({ a: n.leU32, b: u8 }, ({ a, b }) => ({ first: at(a, take(2)), second: at(b, take(2)) }));

  test("are obeyed, with zeros between", () => {
    bothWays(two, hex("09000000 06 00 0304 00 0102"), { a: 9, b: 6, first: hex("0102"), second: hex("0304") });
  });

  test("may lead among the fields themselves, if the bytes agree", () => {
    bothWays(two, hex("00000000 03"), { a: 0, b: 3, first: hex("0000"), second: hex("0003") });
    refuses(() => encode(two, { a: 0, b: 3, first: hex("0000"), second: hex("0004") }));
  });

  test("targets that disagree are refused with a path", () => {
    const error = refuses(() => encode(two, { a: 5, b: 6, first: hex("0102"), second: hex("0304") }));
    expect([error.path, error.message]).toEqual([["first"], expect.stringMatching(/offset 5 overlaps/)]);
  });

  test("a far one is refused before it is allocated", () => {
    expect(refuses(() => encode(two, { a: 4e9, b: 6, first: hex("0102"), second: hex("0304") })).message).toMatch(
      /maxBytes/,
    );
  });
});

test("an alternative without a pointer comes first", () => {
  const either = n.alt(n.preceded(n.tag([1]), at(u8, name)), n.preceded(n.tag([2]), name));
  for (const parser of [either, n.terminated(either, rest)]) expect(encode(parser, "a")).toEqual(hex("02 6100"));
});

describe("refusals", () => {
  test("an offset too wide for its field", () => {
    const error = refuses(() => encode(table(u8), { names: ["a", "b".repeat(300), "c"] }));
    expect([error.path.slice(0, 2), error.message]).toEqual([
      ["names", 2],
      expect.stringMatching(/an offset of 307 does not fit/),
    ]);
  });

  test("no rest, or the rest of another region", () => {
    for (const parser of [struct({ name: at(u8, name) }), n.within(u8, struct({ name: at(u8, name), _heap: rest }))]) {
      const error = refuses(() => encode(parser, { name: "a" }));
      expect([error.path, error.message]).toEqual([["name"], expect.stringMatching(/hidden rest/)]);
    }
  });

  test("a region that is too small", () => {
    const small = n.within(2, n.terminated(at(u8, name, { from: "region" }), rest));
    expect(refuses(() => encode(small, "a")).message).toMatch(/size of 2/);
  });

  test("a cyclic value", () => {
    const cycle = leaf(1);
    cycle.right = cycle;
    const error = refuses(() => encode(n.terminated(tree, rest), cycle));
    expect([error.path[0], error.message]).toEqual(["right", expect.stringMatching(/cyclic/)]);
  });

  test("a value that shares its parts without end", () => {
    const shared = Array.from({ length: 60 }).reduce((below) => ({ id: 0, left: below, right: below }), undefined);
    expect(refuses(() => encode(n.terminated(tree, rest), shared, { maxBytes: 5000 })).message).toMatch(/maxBytes/);
  });

  test("a last record longer than its search", () => {
    expect(refuses(() => encode(n.terminated(n.atLast(name, { max: 2 }), rest), "ab")).message).toMatch(/max of 2/);
  });
});
