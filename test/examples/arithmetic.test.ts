import { parse } from "nomkit";
import { checkLaws } from "nomkit/testing";
import { expect, test } from "vitest";
import { grammar, read } from "../../examples/arithmetic.js";
import { fails, utf8 } from "../support/kit.js";

const sums = [
  ["1 + 2 * 3", 7],
  [" ( 1 + 2 ) * 3\n", 9],
  ["10 - 4 - 3", 3],
  ["1-2", -1],
  ["8 / 4 / 2", 1],
  ["7 % 4", 3],
  ["2 ^ 3 ^ 2", 512],
  ["-2 ^ 2", -4],
  ["2 ^ -1", 0.5],
  ["- -3", 3],
  ["-3! + 2^3!", 58],
  ["1.5e1 + .5", 15.5],
  ["1e300!", Number.POSITIVE_INFINITY],
  ["1.5!", Number.NaN],
];

test.each(sums)("%j is %d", (input, expected) => {
  expect(read(utf8(input))).toBe(expected);
  expect(parse(grammar, utf8(input))).toBe(expected);
});

test.each([
  ["", 1, '"("'],
  ["1 +", 4, "a number"],
  ["(1 + 2", 7, '")"'],
  ["1 2", 3, '"*"'],
])("%j is refused at column %i for want of %s", (input, column, expected) => {
  expect(fails(() => parse(grammar, input), { column }).expected).toContain(expected);
});

test("deep parentheses hit the limit", () => {
  fails(() => parse(grammar, "(".repeat(10_000)), { kind: "limit" });
});

test("the grammar obeys the laws", () => {
  checkLaws(grammar, { examples: sums.flatMap(([input]) => [input, utf8(input)]), seed: 1 });
});
