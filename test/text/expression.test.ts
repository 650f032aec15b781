import { delimited, expression, parse } from "nomkit";
import * as text from "nomkit/text";
import { expect, test } from "vitest";
import { fails, utf8 } from "../support/kit.js";
import { reads } from "./table.js";

const binary = (symbol, precedence, associativity) => ({
  op: text.tag(symbol),
  precedence,
  associativity,
  apply: (left, right, found) => `(${left}${found}${right})`,
});

const bracketed = expression(text.alpha1, {
  prefix: [
    { op: text.char("~"), precedence: 0, apply: (operand) => `(~${operand})` },
    { op: text.char("-"), precedence: 4, apply: (operand) => `(-${operand})` },
  ],
  postfix: [
    { op: text.char("?"), precedence: 1, apply: (operand) => `(${operand}?)` },
    { op: delimited(text.char("["), text.u8, text.char("]")), precedence: 6, apply: (list, at) => `(${list}@${at})` },
  ],
  infix: [binary("<", 1, "none"), binary("+", 2), binary("-", 2), binary("**", 5, "right"), binary("*", 3)],
});

test.each([
  ["a", "a"],
  ["a+b*c", "(a+(b*c))"],
  ["a*b+c", "((a*b)+c)"],
  ["a-b+c", "((a-b)+c)"],
  ["a**b**c", "(a**(b**c))"],
  ["a+b<c*d", "((a+b)<(c*d))"],
  ["-a*b", "((-a)*b)"],
  ["-a**b", "(-(a**b))"],
  ["a**-b", "(a**(-b))"],
  ["a--b", "(a-(-b))"],
  ["~a+b", "(~(a+b))"],
  ["-a[1][2]", "(-((a@1)@2))"],
  ["a+b?", "((a+b)?)"],
])("%s groups as %s", (input, grouped) => reads(bracketed, `${input};`, grouped, ";"));

test("a non-associative operator does not chain", () => {
  fails(() => parse(bracketed, "a<b+c<d"), { kind: "mismatch", offset: 5 });
});

test("an operator without an operand is left over, and is where parse fails", () => {
  reads(bracketed, "a+;", "a", "+;");
  expect(fails(() => parse(bracketed, "a+;"), { offset: 2 }).expected).toContain("a letter");
});

const counting = expression(text.u8, {
  prefix: [{ op: text.char("<"), precedence: 3, apply: (n) => n + 1 }],
  postfix: [{ op: text.char(">"), precedence: 3, apply: (n) => n + 1 }],
  infix: [
    { op: text.char("+"), precedence: 1, apply: (a, b) => a + b },
    { op: text.char("^"), precedence: 2, associativity: "right", apply: (a, b) => a + b },
  ],
});

test.each([
  ["left", `0${"+1".repeat(100_000)}`],
  ["right", `0${"^1".repeat(100_000)}`],
  ["prefix", `${"<".repeat(100_000)}0`],
  ["postfix", `0${">".repeat(100_000)}`],
])("a chain of 100,000 %s operators does not overflow the stack", (_, input) => {
  expect(parse(counting, input)).toBe(100_000);
  expect(parse(counting, utf8(input))).toBe(100_000);
});

test("a bad operator is refused when the grammar is built", () => {
  expect(() => expression(text.u8, { infix: [binary("+", "high")] })).toThrow(TypeError);
  expect(() => expression(text.u8, { infix: [binary("+", 1, "up")] })).toThrow(RangeError);
  expect(() => expression(text.u8, { infix: [{ op: text.char("+"), precedence: 1 }] })).toThrow(TypeError);
});
