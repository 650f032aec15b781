import {
  alt,
  attempt,
  beU16,
  bits,
  count,
  cut,
  lazy,
  many,
  many1,
  opt,
  peek,
  slice,
  struct,
  tag,
  take,
  tuple,
  u8,
  within,
} from "nomkit";
import * as bit from "nomkit/bits";
import { expect, test } from "vitest";
import { fixedSize, sizeOf } from "../../src/analysis/size.js";
import { BYTES, CHARS } from "../../src/core/cursor.js";
import { inlineSize } from "../../src/kinds/support/analysis.js";
import { nodeOf } from "../../src/run/parser.js";
import { checkSeeds, LIMITS } from "../support/cases.js";

const NO_BOUND = Number.POSITIVE_INFINITY;

test.each([
  ["a row", tuple(u8, beU16), 3, 3, 3],
  ["bits", bits(tuple(bit.take(3), bit.take(6))), 2, 2, 2],
  ["a cut", cut(u8), 1, 1, undefined],
  ["a computed field", struct({ a: u8, b: u8 }).computed(({ a }) => ({ b: a })), 2, 2, undefined],
  ["a constant count", count(beU16, 3), 6, 6, undefined],
  ["no items of any size", count(many(u8), 0), 0, 0, undefined],
  ["a region", within(4, many(u8)), 4, 4, undefined],
  ["a lookahead", peek(beU16), 0, 0, undefined],
  ["options of one size", alt(tag("ab"), beU16), 2, 2, undefined],
  ["an optional part", opt(beU16), 0, 2, undefined],
  ["a length prefix", take(u8), 1, NO_BOUND, undefined],
  ["a list", many1(beU16), 2, NO_BOUND, undefined],
  ["recursion", lazy(() => u8), 0, NO_BOUND, undefined],
])("the size of %s", (_, parser, min, max, inline) => {
  const node = nodeOf(parser);
  expect(sizeOf(node, BYTES)).toEqual({ min, max });
  expect(fixedSize(node, BYTES)).toBe(min === max ? min : undefined);
  expect(inlineSize(node, BYTES)).toBe(inline);
});

test("every match lies within the bounds, and an inline size is a fixed size", () => {
  const check = ({ parser, input }) => {
    const [node, unit] = [nodeOf(parser), typeof input === "string" ? CHARS : BYTES];
    const result = attempt(parser, slice(input, LIMITS));
    if (!result.ok) return;
    const { min, max } = sizeOf(node, unit);
    expect(result.rest.offset).toBeGreaterThanOrEqual(min);
    expect(result.rest.offset).toBeLessThanOrEqual(max);
    if (inlineSize(node, unit) !== undefined) expect(fixedSize(node, unit)).toBe(inlineSize(node, unit));
  };
  checkSeeds({ name: "sizes are within their bounds", check }, 300);
});
