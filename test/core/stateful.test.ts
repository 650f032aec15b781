import * as n from "nomkit";
import { createReader, parseStream } from "nomkit/stream";
import { checkLaws } from "nomkit/testing";
import { encode } from "nomkit/write";
import { expect, test } from "vitest";
import { bothWays, fails, hex, refuses, streamed } from "../support/kit.js";

const { u8, stateful, struct } = n;
/** Each record's last byte is the size of the next. */
const chained = stateful(
  1,
  (_, data) => data.at(-1) ?? 0,
  (size) => n.take(size),
);
const summed = stateful(
  0,
  (_, { total }) => total,
  (before) =>
    struct({ _step: n.zigzag32 }).extend(({ _step }) => ({ total: n.derive([before, _step], (a, b) => a + b) })),
);
const [input, records] = [hex("02 0703 080901"), [hex("02"), hex("0703"), hex("080901")]];

test.each([
  ["untilEnd", n.untilEnd(chained)],
  ["many", n.many(chained)],
  ["count", n.count(chained, 3)],
  ["repeatUntil", n.repeatUntil(chained, (data) => data.length === 3)],
])("%s carries the state, both ways and in a stream", (_, list) => {
  bothWays(list, input, records);
  expect(streamed(list, input)).toEqual([records]);
});

test("a hidden difference is derived from the state", () => {
  bothWays(n.untilEnd(summed), hex("d00f 01 9f8d06"), [{ total: 1000 }, { total: 999 }, { total: -49_001 }]);
  checkLaws(n.count(summed, u8), { numRuns: 20, mustWrite: true });
});

test("so is one between bigints that no number can hold", () => {
  const stamp = stateful(
    2n ** 62n,
    (_, { at }) => at,
    (before) => struct({ _step: n.leI64 }).extend(({ _step }) => ({ at: n.derive([before, _step], (a, b) => a + b) })),
  );
  const bytes = encode(n.untilEnd(stamp), [{ at: 2n ** 62n + 1_000_003n }, { at: 2n ** 62n - 7n }]);
  expect([...new BigInt64Array(bytes.buffer)]).toEqual([1_000_003n, -1_000_010n]);
});

test("the first state may come from an earlier field", () => {
  const sized = struct({ first: u8 }).extend(({ first }) => ({
    runs: n.count(
      stateful(
        first,
        (_, data) => data.at(-1) ?? 0,
        (size) => n.take(size),
      ),
      2,
    ),
  }));
  const value = { first: 2, runs: [hex("0701"), hex("09")] };
  bothWays(sized, hex("02 0701 09"), value);
  expect(streamed(sized, hex("02 0701 09"))).toEqual([value]);
  checkLaws(sized, { numRuns: 10, mustWrite: true });
});

test("an error is explained with the state that the item had", () => {
  for (const read of [
    () => n.parse(n.untilEnd(chained), hex("03 00")),
    () => [...n.iterate(chained, hex("03 00"))],
    () => streamed(chained, hex("03 00")),
  ])
    expect(fails(read, { offset: 1 }).message).toMatch(/3 bytes/);
  expect(refuses(() => encode(n.untilEnd(chained), [hex("02"), hex("01")])).path).toEqual([1]);
});

test("every run of a loop starts afresh: nested, recursive, or after backtracking", async () => {
  const pair = n.count(chained, 2);
  expect(n.parse(n.count(pair, 2), hex("02 0909 01 09")).flat()).toEqual(
    ["02", "0909", "01", "09"].map((one) => hex(one)),
  );
  expect(n.parse(n.alt(n.terminated(pair, n.tag("x")), pair), hex("02 0909"))).toHaveLength(2);
  for (const _ of [1, 2]) {
    expect([...n.iterate(chained, input)]).toEqual(records);
    const all: unknown[] = [];
    for await (const record of parseStream(chained, [input])) all.push(record);
    expect(all).toEqual(records);
  }
});

test("memo does not answer for another state", () => {
  const counter = stateful(
    0,
    (count) => count + 1,
    (count) => n.memo(count),
  );
  expect(n.parse(n.count(counter, 3), hex(""))).toEqual([0, 1, 2]);
});

test("a record that a stream refuses leaves the state as it was", () => {
  const numbered = stateful(
    0,
    (count) => count + 1,
    (count) => n.tuple(count, n.take(u8)),
  );
  const read = streamed(numbered, hex("00 02 00 00"), { maxRecordBytes: 2, onSkip() {} });
  expect(read.map(([count]) => count)).toEqual([0, 1, 2]);
});

test("anywhere but as the item of a loop it is a TypeError", async () => {
  for (const use of [
    () => n.opt(chained),
    () => struct({ chained }),
    () => n.manyTill(u8, chained),
    () => n.parse(chained, input),
    () => chained(input),
    () => encode(chained, input),
  ])
    expect(use).toThrow(/must be the item of a list/);
  await expect(async () => createReader([input]).read(chained)).rejects.toThrow(TypeError);
});
