import * as n from "nomkit";
import { describe, expect, test } from "vitest";
import { fails, hex } from "../support/kit.js";

const { u8 } = n;
const ones = (count) => new Uint8Array(count + 1).fill(1, 0, count);
const refusedBy = (limit, run) => expect(fails(run, { kind: "limit" }).message).toContain(limit);

const viaLazy = n.dispatch(u8, { 0: n.success(0), 1: n.lazy(() => viaLazy) });
const viaFlatMap = n.dispatch(u8, { 0: n.success(0), 1: n.flatMap(n.success(0), () => viaFlatMap) });
const viaPlain = n.dispatch(u8, { 0: n.success(0), 1: (input) => viaPlain(input) });

describe.each([
  ["lazy", viaLazy],
  ["flatMap", viaFlatMap],
  ["plain functions", viaPlain],
])("nesting through %s", (_, parser) => {
  test("stops after 512 levels, and opt cannot hide it", () => {
    expect(n.parse(parser, ones(512))).toBe(0);
    refusedBy("slice(input, { maxDepth })", () => n.opt(parser)(ones(513)));
  });

  test("follows maxDepth", () => {
    expect(n.parse(parser, n.slice(ones(600), { maxDepth: 600 }))).toBe(0);
    refusedBy("at most 3 levels", () => parser(n.slice(ones(4), { maxDepth: 3 })));
  });

  test("never overflows the native stack into the caller", () => {
    refusedBy("native stack", () => parser(n.slice(ones(300_000), { maxDepth: Number.POSITIVE_INFINITY })));
    expect(n.parse(parser, ones(2))).toBe(0);
  });

  test("counts depth, not the number of siblings", () => {
    expect(n.parse(n.many0Count(parser), hex("0100".repeat(2000)))).toBe(2000);
  });
});

test.each([
  ["map", n.map],
  ["mapRes", n.mapRes],
])("nesting through new parses inside %s never overflows into the caller", (_, convert) => {
  // Under vitest an export is a getter, which gives `undefined` if the stack overflows in it.
  const { parse } = n;
  const parser = n.preceded(
    u8,
    convert(n.rest, (bytes) => parse(parser, bytes)),
  );
  refusedBy("native stack", () => parser(ones(300_000)));
});

test("a callback's own endless recursion stays its own error, also after errors that were caught inside a parse", () => {
  const endless = () => 1 + endless();
  const buggy = n.lazy(() => n.map(u8, JSON.parse.bind(null, "")));
  const catching = n.mapRes(n.take(1), (bytes) => n.parse(buggy, bytes));
  n.parse(n.many0(n.alt(catching, u8)), ones(20));
  expect(() => n.map(u8, endless)(hex("00"))).toThrow(RangeError);
});

test("left recursion and a pointer loop are limits", () => {
  const left = n.lazy(() => n.alt(n.pair(left, u8), u8));
  const loop = n.struct({
    next: n.at(
      u8,
      n.lazy(() => loop),
    ),
  });
  refusedBy("maxDepth", () => left(hex("00")));
  refusedBy("maxDepth", () => loop(hex("00")));
});

describe("maxAmplification", () => {
  test("allows 64 x (length + 1,024) empty items", () => {
    const empties = (count) => n.count(n.success(0), count)(hex("00"));
    expect(empties(64 * 1025)[1]).toHaveLength(64 * 1025);
    refusedBy("slice(input, { maxAmplification })", () => empties(64 * 1025 + 1));
  });

  test("can be raised", () => {
    expect(n.parse(n.count(n.eof, 100_000), n.slice(hex(""), { maxAmplification: 100 }))).toHaveLength(100_000);
  });

  test("adds up nested counts, also across plain functions", () => {
    const row = n.count(n.success(0), 1000);
    refusedBy("maxAmplification", () => n.count(row, 1000)(hex("")));
    refusedBy("maxAmplification", () => n.count((input) => row(input), 1000)(hex("")));
  });

  test("charges a pointer for what it read before it failed, and for no more", () => {
    const tries = (target) => n.many0(n.alt(n.at(0, n.terminated(target, n.tag([9]))), u8));
    refusedBy("maxAmplification", () => tries(n.isA([1]))(ones(2000)));
    refusedBy("maxAmplification", () => tries(n.verify(n.rest, () => false))(ones(2000)));
    expect(n.parse(tries(n.isA([2])), ones(2000))).toHaveLength(2001);
  });

  test("lets the records of iterate point at parts much longer than themselves", () => {
    const input = new Uint8Array(400_000);
    const entry = n.preceded(n.skip(100_000), n.at(0, n.take(300_000)));
    expect([...n.iterate(entry, input)]).toHaveLength(4);
  });

  test("stops pointers that double the work at each level", () => {
    const child = n.at(
      u8,
      n.lazy(() => node),
    );
    const node = n.dispatch(u8, { 0: n.success(0), 1: n.pair(child, child) });
    const levels = Array.from({ length: 60 }, (_, level) => [1, 3 * level + 3, 3 * level + 3]);
    refusedBy("maxAmplification", () => node(Uint8Array.of(...levels.flat(), 0)));
  });
});

describe("counts", () => {
  test.each([
    ["fixed items", n.beU16],
    ["varints", n.pair(n.varU32, n.varU32)],
  ])("a count of %s that cannot fit fails where the input ends", (_, item) => {
    fails(() => n.lengthCount(n.leU64, item)(hex("ffffffffffffff7f 0001 0002")), { kind: "mismatch", offset: 12 });
  });

  test("a bad item comes before the shortage", () => {
    fails(() => n.lengthCount(n.leU32, n.bool)(hex("ffffffff 01 02 01")), { offset: 5, path: [1] });
  });

  test("an honest large count works", () => {
    expect(n.parse(n.count(u8, 2_000_000), new Uint8Array(2_000_000)).length).toBe(2_000_000);
  });
});
