import fc from "fast-check";
import * as n from "nomkit";
import { arbitrary, checkLaws } from "nomkit/testing";
import * as text from "nomkit/text";
import { expect, test } from "vitest";

test.each([
  [text.u32, [0, 2 ** 32 - 1]],
  [text.i64, [-(2n ** 63n), 2n ** 63n - 1n]],
  [text.double, [-0, Number.MAX_VALUE]],
])("text numbers reach their extremes (%#)", (parser, edges) => {
  const values = fc.sample(arbitrary(parser), { seed: 1, numRuns: 100 }).map(({ value }) => value);
  expect(values).toEqual(expect.arrayContaining(edges));
});

test("a long field that does not matter shrinks to zeros in few steps", () => {
  const property = fc.property(
    arbitrary(n.struct({ data: n.take(4096), level: n.u8 })),
    ({ value }) => value.level < 128,
  );
  const { counterexample, numShrinks } = fc.check(property, { seed: 1 });
  expect(counterexample[0].value.data).toEqual(new Uint8Array(4096));
  expect(numShrinks).toBeLessThan(50);
});

test("a callback that throws while an input is made is reported with the input and the seed", () => {
  const parser = n.flatMap(n.u8, (kind) => {
    if (kind === 0) throw new TypeError("no kind 0");
    return n.u8;
  });
  expect(() => checkLaws(parser, { seed: 1 })).toThrow(/input: 00\nseed: 1\n.*no kind 0/);
});
