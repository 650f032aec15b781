import * as n from "nomkit";
import { describe, expect, test } from "vitest";
import { fails, hex } from "../support/kit.js";
import { reads, refuses, waits } from "../support/tables.js";

const { u8, tuple } = n;

function even(input) {
  const [rest, value] = n.beU16(input);
  if (value % 2 === 1) throw input.error("an even number");
  return [rest, value];
}
const inPlain = (parser) => (input) => parser(input);

reads([
  ["a plain function", even, "0002 00", 2, 1],
  ["one that backtracks", n.alt(even, u8), "0003", 0, 1],
  [
    "one in a region",
    n.preceded(
      u8,
      n.lengthValue(2, (input) => [input, [input.offset, input.view()]]),
    ),
    "00010203",
    [1, hex("0102")],
    1,
  ],
  ["one that sets options", tuple((input) => u8(n.slice(input, { maxDepth: 3 })), u8), "0102", [1, 2]],
  ["one that iterates", (input) => [input.advance(input.length), [...n.iterate(u8, input)]], "0102", [1, 2]],
]);

refuses([
  ["its own error", n.struct({ a: u8, b: even }), "00 0003", { offset: 1, path: ["b"], expected: ["an even number"] }],
  [
    "an error from inside",
    n.struct({ a: u8, b: inPlain(n.struct({ c: u8, d: u8 })) }),
    "0000",
    { offset: 2, path: ["b", "d"] },
  ],
  ["a cut from inside", n.opt(inPlain(n.cut(u8))), "", { kind: "cut" }],
  ["a mismatch swallowed inside", n.allConsuming(inPlain(n.opt(tuple(u8, u8)))), "00", { offset: 1 }],
  [
    "an error in other data",
    n.struct({ a: u8, b: (input) => [input, n.parse(n.struct({ c: u8 }), hex(""))] }),
    "00",
    { offset: 1, path: ["b", "c"] },
  ],
  [
    "a parser after one whose callback threw a ParseError",
    n.struct({ a: n.opt(inPlain(n.struct({ b: n.map(u8, () => n.parse(u8, hex(""))) }))), c: u8, d: u8 }),
    "00",
    { offset: 1, path: ["d"] },
  ],
]);

test("a ParseError from a callback inside a plain function is reported at that function", () => {
  const inner = n.struct({ b: n.map(u8, () => n.parse(u8, hex(""))) });
  fails(() => n.struct({ a: inPlain(inner) })(hex("00")), { path: ["a"] });
});

waits([
  ["a plain function", n.opt(even), "00", 1],
  ["one that advances", tuple((input) => [input.advance(4), 0]), "00", 3],
]);

test.each([
  ["nothing", () => undefined],
  ["a value alone", () => 5],
  ["bytes for the rest", (input) => [input.view(), 5]],
  ["a slice of other input", () => [n.slice(hex("0000")).advance(1), 5]],
])("a plain function that returns %s is a TypeError", (_, parser) => {
  expect(() => n.parse(parser, hex("0000"))).toThrow(/must return \[rest, value\]/);
});

test("a limit met inside a plain function explains itself there", () => {
  const messages = [];
  const empties = n.count(n.success(0), 600);
  const spy = (input) => {
    messages.push(n.attempt(empties, input).error?.message);
    return [input, 0];
  };
  n.parse(tuple(empties, spy), n.slice(hex(""), { maxAmplification: 1 }));
  expect(messages).toEqual([expect.stringContaining("maxAmplification")]);
});

describe("a failure at the bottom of deep nesting visits each level at most twice", () => {
  const DEPTH = 100;
  const open = n.tag("(");
  const rethrown = (result) => {
    if (!result.ok) throw result.error;
    return [result.rest, result.value];
  };

  test.each([
    ["calls", (inner) => (input) => inner(input)],
    ["attempt", (inner) => (input) => rethrown(n.attempt(inner, input))],
    ["new slices", (inner) => (input) => inner(n.slice(input, { maxDepth: 400 }))],
    ["parse in a plain function", (inner) => (input) => [input, n.parse(inner, input.view())]],
    ["parse in mapRes", (inner) => n.mapRes(n.rest, (bytes) => n.parse(inner, bytes))],
    ["parse in map", (inner) => n.map(n.rest, (bytes) => n.parse(inner, bytes))],
    ["safeParse in verify", (inner) => n.verify(n.rest, (bytes) => n.safeParse(inner, bytes).ok)],
    [
      "mapParser on a copy",
      (inner) =>
        n.mapParser(
          n.map(n.rest, (bytes) => bytes.slice()),
          inner,
        ),
    ],
  ])("through %s", (_, nest) => {
    let visits = 0;
    const level = n.preceded(
      n.map(open, () => visits++),
      nest(n.lazy(() => level)),
    );
    const error = fails(() => n.parse(level, new Uint8Array(DEPTH).fill(40)), { kind: "mismatch" });
    expect(error.message.length).toBeLessThan(500);
    expect(visits).toBeGreaterThanOrEqual(DEPTH);
    expect(visits).toBeLessThanOrEqual(2 * DEPTH);
  });
});

test("input.incomplete asks for more only where more may come", () => {
  const four = (input) => {
    if (input.length < 4) throw input.incomplete(4 - input.length);
    return [input.advance(4), "four"];
  };
  const partial = (digits) => n.slice(hex(digits), { partial: true });
  fails(() => n.parse(n.preceded(n.u8, four), partial("00 01")), { kind: "incomplete", offset: 1, needed: 3 });
  fails(() => n.parse(n.preceded(n.u8, four), hex("00 01")), { kind: "mismatch", offset: 1, expected: ["4 bytes"] });
  fails(() => n.parse(n.within(1, four), partial("00 01")), { kind: "mismatch" });
  expect(n.parse(n.alt(four, n.u8), hex("07"))).toBe(7);
  expect(partial("").incomplete()).toMatchObject({ kind: "incomplete", needed: 1 });
  expect(() => partial("").incomplete(0)).toThrow(RangeError);
});
