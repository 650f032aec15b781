import { at, beU16, deferred, lazy, map, struct, take, transformed, tuple, u8, untilEnd, within } from "nomkit";
import { formatHex, formatHtml, inspect } from "nomkit/inspect";
import { expect, test } from "vitest";
import { hex } from "../support/kit.js";

const parts = untilEnd(within(u8, deferred(struct({ kind: u8, size: beU16 }))));

test("a deferred part keeps its handle, and shows its fields and what they leave", () => {
  const { root, error, unread } = inspect(parts, hex("04 07 0100 ff"));
  expect(root.children[0].value.get()).toEqual({ kind: 7, size: 256 });
  expect(root.children[0].children).toMatchObject([
    { name: "kind", start: 1, end: 2 },
    { name: "size", start: 2, end: 4, value: 256 },
  ]);
  expect([error, unread]).toEqual([undefined, [{ start: 4, end: 5 }]]);
});

test("a fault in a deferred part is shown, and the parse goes on", () => {
  const report = inspect(parts, hex("02 07 01 03 08 0002"));
  expect(report.error).toBeUndefined();
  expect(formatHex(report)).toMatch(
    /\[0\]\.kind +7\n00000002 {2}!! \[0\] fails when loaded: .* in size.*\[1\]\.size +2/s,
  );
});

test("a callback that throws in a deferred part is a fault of that part", () => {
  const report = inspect(deferred(map(u8, () => JSON.parse("{"))), hex("01"));
  expect(formatHex(report)).toContain("fails when loaded: a callback threw SyntaxError");
});

test("a deferred part in decoded data lies in that data", () => {
  const inner = struct({ part: deferred(struct({ size: beU16 })) });
  const { root } = inspect(transformed(take(u8), { decode: (bytes) => bytes.slice() }, inner), hex("02 0100"));
  expect(root.children[0].children).toMatchObject([{ start: 0, end: 3, derived: { start: 0, end: 2 }, value: 256 }]);
});

test("deferred parts that lead to each other without end are opened only so far", () => {
  const endless = lazy(() => deferred(tuple(at(0, endless), at(0, endless))));
  const report = inspect(endless, new Uint8Array(100));
  expect(report.error).toBeUndefined();
  expect(formatHtml(report).length).toBeLessThan(100_000);
});
