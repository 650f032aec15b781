import fc from "fast-check";
import * as n from "nomkit";
import * as bit from "nomkit/bits";
import { checkLaws, type LawReport } from "nomkit/testing";
import * as text from "nomkit/text";
import { afterEach, describe, expect, test } from "vitest";
import { hex, utf8 } from "../support/kit.js";

const { u8, struct, tag } = n;
const secret = () => n.verify(n.string(6), (word) => word === "sesame");

function reportOf(parser, options = {}): LawReport {
  const reports: LawReport[] = [];
  const onReport = (report: LawReport) => reports.push(report);
  expect(checkLaws(parser, { seed: 1, numRuns: 20, ...options, onReport })).toBeUndefined();
  expect(reports).toHaveLength(1);
  return reports[0];
}

const unreachedBy = (parser, ...examples): string[] =>
  reportOf(parser, { examples, numRuns: 0 }).unreached.map(({ path, branch }) => `${path.join(".")}: ${branch}`);

afterEach(() => fc.resetConfigureGlobal());

describe("a list whose item cannot be generated", () => {
  test.each([
    ["many", (item) => n.many(item)],
    ["separatedList0", (item) => n.separatedList0(tag(","), item)],
    ["lengthCount", (item) => n.lengthCount(u8, item)],
    ["a region", (item) => n.within(u8, n.untilEnd(item))],
    ["a list that flatMap builds", (item) => n.flatMap(u8, (size) => n.count(n.pair(item, u8), size))],
  ])("is named, in %s", (_, listOf) => {
    const item = secret();
    const parser = struct({ words: listOf(item) });
    expect(() => checkLaws(parser, { seed: 1, numRuns: 1 })).toThrow(/for words: .*empty in every input.*parts/);
    expect(reportOf(parser, { parts: [[item, fc.constant("sesame")]] }).ungenerated).toEqual([]);
  });

  test("is named if a check around it passes no other list", () => {
    const parser = struct({
      words: n.verify(n.many(n.string(6)), (words) => words.every((word) => word === "sesame")),
    });
    expect(() => checkLaws(parser, { seed: 1, numRuns: 5 })).toThrow(/for words: .*empty in every input/);
  });

  test("needs an example that has an item", () => {
    const parser = n.many(secret());
    expect(() => checkLaws(parser, { seed: 1, numRuns: 5, examples: [hex("")] })).toThrow(/the list has an item/);
    expect(reportOf(parser, { examples: [utf8("sesame")] })).toMatchObject({
      unreached: [],
      ungenerated: [{ path: [] }],
    });
  });
});

test.each([
  ["by chance", n.many(u8), { numRuns: 1 }],
  ["by its count", n.count(secret(), 0), {}],
  ["by maxLength", n.many(u8), { maxLength: 0 }],
  ["because the list before it takes all", n.pair(n.many(u8), n.many(n.i8)), {}],
])("a list that is empty %s is no failure", (_, parser, options) => {
  for (let seed = 0; seed < 10; seed++) expect(reportOf(parser, { ...options, seed }).ungenerated).toEqual([]);
});

test("a branch that cannot be generated needs examples, and the others are generated all the same", () => {
  const parser = n.tagged(u8, { near: [1, u8], far: [2, (input) => u8(input)] });
  expect(() => checkLaws(parser, { seed: 1 })).toThrow(/for far: it is a plain function.*examples/);
  const { unreached, ungenerated } = reportOf(parser, { examples: [hex("0200")] });
  expect([unreached, ungenerated]).toEqual([
    [],
    [{ path: ["far"], reason: expect.stringContaining("plain function") }],
  ]);
});

test.each([
  { interruptAfterTimeLimit: 0 },
  { interruptAfterTimeLimit: 0, markInterruptAsFailure: true },
  { skipAllAfterTimeLimit: 0 },
])("it fails when fast-check runs nothing: %o", (settings) => {
  fc.configureGlobal(settings);
  expect(() => checkLaws(u8)).toThrow(/not checked: fast-check stopped after 0 of 100 runs/);
});

test.each([0, -1, 0.5, Number.NaN])("numRuns of %d is refused", (numRuns) => {
  expect(() => checkLaws(u8, { numRuns })).toThrow(RangeError);
});

test("runs are counted for each law, without those that it passed over", () => {
  expect(Object.values(reportOf(u8).runs)).toEqual([
    20,
    20,
    20,
    20,
    20,
    20,
    expect.toSatisfy((runs) => runs > 10 && runs < 20),
  ]);
  expect(reportOf(n.complete(n.map(u8, (byte) => ({ byte })))).runs).toMatchObject({
    "valid input parses": 20,
    "chunking changes nothing": 0,
    "what can be written reads back": 0,
  });
});

describe("unreached branches", () => {
  test("are named by their path and by what tells them apart", () => {
    const parser = struct({
      magic: n.alt(tag("A"), n.preceded(tag("B"), u8), n.fail("a magic")),
      kind: n.enumOf(u8, ["small", "large"], { keepUnknown: true }),
      body: n.tagged(u8, { one: [1, u8], two: [2, u8], nested: [3, n.opt(u8)] }),
      items: n.count(u8, u8),
      extra: n.cond(n.bool, u8),
      last: n.opt(u8),
    });
    expect(unreachedBy(parser, hex("41 00 0107 00 00 09"))).toEqual([
      'magic: option 2 of 3 ("B")',
      'kind: the case 1 ("large")',
      "kind: the case for all other values",
      "body.two: the case 2",
      "body.nested: the case 3",
      "items: an item of the list",
      "extra: the optional part",
      "last: the optional part left out",
    ]);
  });

  test("include one that the parse backed out of", () => {
    const letter = n.alt(tag("a"), tag("b"));
    const parser = n.alt(n.pair(letter, tag("!")), tag("a?"));
    expect(unreachedBy(parser, utf8("a?"), utf8("b!"))).toEqual(['0: option 1 of 2 ("a")']);
  });

  test("leave out one that a memo remembered", () => {
    const letter = n.memo(n.alt(tag("a"), tag("b")));
    const parser = n.alt(n.pair(letter, tag("!")), n.pair(letter, tag("?")));
    expect(unreachedBy(parser, utf8("a?"), utf8("b!"))).toEqual([]);
  });

  test("include the tagged fields that had no entry", () => {
    const parser = n.taggedFields(u8, { id: [1, u8], name: [2, n.string(u8), { optional: true }] });
    expect(unreachedBy(parser, hex("0107"))).toEqual(["name: the case 2"]);
  });

  test("leave out the spellings of a number", () => expect(unreachedBy(text.double, "1")).toEqual([]));

  test("are found through recursion and among bits", () => {
    const tree = n.lazy(() => n.alt(n.pair(tag("("), tree), n.bits(n.cond(bit.bool, bit.take(7)))));
    expect(unreachedBy(tree, hex("28 28 80"))).toEqual([": the optional part left out"]);
  });
});
