import * as n from "nomkit";
import { createDecoder } from "nomkit/stream";
import * as text from "nomkit/text";
import { describe, expect, test } from "vitest";
import { onEngine } from "../support/cases.js";
import { fails, utf8 } from "../support/kit.js";

const UNTRUSTED = { maxBacktrack: 16 };
const nested = (depth, inside = "1") => "(".repeat(depth) + inside + ")".repeat(depth);

/** A grammar that reads each term twice at every level, and a count of the digits that it has looked at. */
function arithmetic(recur, share = (parser) => parser) {
  const seen = { digits: 0 };
  const number = text.takeWhile1((char) => char === "1" && ++seen.digits > 0);
  const inner = recur(() => sum);
  const term = share(n.alt(number, n.delimited(text.char("("), inner, text.char(")"))));
  const sum = n.alt(n.tuple(term, text.char("+"), inner), term);
  return { sum, seen };
}

describe.each([
  ["lazy", n.lazy],
  ["flatMap", (get) => n.flatMap(n.success(0), get)],
  ["a plain function", (get) => (input) => get()(input)],
])("backtracking through %s", (_, recur) => {
  test("is stopped, and opt cannot hide it", () => {
    const { sum, seen } = arithmetic(recur);
    n.parse(sum, n.slice(nested(6), UNTRUSTED));
    const { message } = fails(() => n.opt(sum)(n.slice(nested(40), UNTRUSTED)), { kind: "limit", line: 1 });
    expect(message).toMatch(/memo.*maxBacktrack/);
    expect(seen.digits).toBeLessThan(2 * 16 * 1105);
  });

  test("is charged by the length of what is read again", () => {
    const { sum, seen } = arithmetic(recur);
    fails(() => sum(n.slice(nested(40, "1".repeat(10_000)), UNTRUSTED)), { kind: "limit" });
    expect(seen.digits).toBeLessThan(8 * 16 * 11_104);
  });

  test("is cured by memo", () => {
    n.parse(arithmetic(recur, n.memo).sum, n.slice(nested(100, "1".repeat(10_000)), { maxBacktrack: 2 }));
  });
});

test("both engines and a stream in any chunks stop at the same place", () => {
  const { sum } = arithmetic(n.lazy);
  const input = `${nested(20)};`;
  const stream = (size) => () => {
    const decoder = createDecoder(sum, () => {}, UNTRUSTED);
    for (let at = 0; at < input.length; at += size) decoder.push(input.slice(at, at + size));
  };
  const { offset } = onEngine("never", () => fails(() => [...n.iterate(sum, n.slice(input, UNTRUSTED))]));
  for (const size of [1, 7, 100]) fails(stream(size), { kind: "limit", offset });
});

test("recursion that never goes back costs nothing, also through pointers", () => {
  const list = n.lazy(() => n.count(list, n.u8));
  const twice = n.tuple(list, n.at(0, list), n.at(0, list), n.u8, list);
  n.parse(twice, n.slice(Uint8Array.of(2, 1, 0, 0, 9, 0), { maxBacktrack: 0 }));
});

test("backtracking in data that mapParser made is reported where that data came from", () => {
  const { sum } = arithmetic(n.lazy);
  const copy = n.map(n.rest, (bytes) => bytes.slice());
  const parser = n.preceded(n.u8, n.mapParser(copy, sum));
  fails(() => parser(n.slice(utf8(`x${nested(40)}`), UNTRUSTED)), { kind: "limit", offset: 1 });
});

test.each([-1, Number.NaN, "3"])("maxBacktrack: %s is refused", (maxBacktrack) => {
  expect(() => n.slice("", { maxBacktrack })).toThrow(RangeError);
});
