import { Rejection } from "../../src/core/tracker.js";
import { either, optional } from "../../src/kinds/choice.js";
import { earlyNode } from "../../src/kinds/early.js";
import { expectingNode } from "../../src/kinds/expecting.js";
import { checked, mapped } from "../../src/kinds/map.js";
import type { Node } from "../../src/kinds/node.js";
import { notNode } from "../../src/kinds/not.js";
import { pick } from "../../src/kinds/sequence.js";
import { recognized } from "../../src/kinds/span.js";
import { nodeOf, parserOf } from "../build.js";
import { digit0, digit1, hexDigit1, oneOf, satisfy } from "./characters.js";
import { type TextParser, textLiteral } from "./sets.js";
import { tagNoCase } from "./take.js";

const sign = (): Node => optional(nodeOf(oneOf("+-")));

function decimal<T>(least: bigint, most: bigint, big: boolean): TextParser<T> {
  const digits = nodeOf(digit1);
  const rejection = new Rejection(`an integer from ${least} to ${most}`);
  const [low, high] = [Number(least), Number(most)];
  const toNumber = (text: string): unknown => {
    // Adding 0 turns -0 into 0.
    const value = Number(text) + 0;
    return value >= low && value <= high ? value : rejection;
  };
  // The first check keeps BigInt, which is slow on long text, away from a huge number.
  const toBigint = (text: string): unknown => {
    const value = toNumber(text) === rejection ? most + 1n : BigInt(text);
    return value >= least && value <= most ? value : rejection;
  };
  const spelling = least < 0n ? expectingNode(recognized(pick(1, [sign(), digits]), true), "a digit") : digits;
  const convert = big ? toBigint : toNumber;
  // Digits that already overflow fail at once, without waiting for the end of the number.
  const refuse = (soFar: string): Rejection | undefined =>
    /\d/.test(soFar) && convert(soFar) === rejection ? rejection : undefined;
  const inner = { ...checked(spelling, convert, String), edges: big ? [least, most] : [low, high] };
  return parserOf(earlyNode(inner, refuse));
}

const unsigned = <T>(bits: number): TextParser<T> => decimal(0n, 2n ** BigInt(bits) - 1n, bits > 32);
const signed = <T>(bits: number): TextParser<T> =>
  decimal(-(2n ** BigInt(bits - 1)), 2n ** BigInt(bits - 1) - 1n, bits > 32);

/** Reads decimal digits that fit 8 bits. @example parse(text.u8, "42"); // 42 */
export const u8: TextParser<number> = /* @__PURE__ */ unsigned(8);

/** Reads decimal digits with an optional sign that fit 8 bits. @example parse(text.i8, "-42"); // -42 */
export const i8: TextParser<number> = /* @__PURE__ */ signed(8);

/** Reads decimal digits that fit 16 bits. @example parse(text.u16, "42"); // 42 */
export const u16: TextParser<number> = /* @__PURE__ */ unsigned(16);

/** Reads decimal digits with an optional sign that fit 16 bits. @example parse(text.i16, "-42"); // -42 */
export const i16: TextParser<number> = /* @__PURE__ */ signed(16);

/** Reads decimal digits that fit 32 bits. @example parse(text.u32, "42"); // 42 */
export const u32: TextParser<number> = /* @__PURE__ */ unsigned(32);

/** Reads decimal digits with an optional sign that fit 32 bits. @example parse(text.i32, "-42"); // -42 */
export const i32: TextParser<number> = /* @__PURE__ */ signed(32);

/** Reads decimal digits that fit 64 bits. @example parse(text.u64, "42"); // 42n */
export const u64: TextParser<bigint> = /* @__PURE__ */ unsigned(64);

/** Reads decimal digits with an optional sign that fit 64 bits. @example parse(text.i64, "-42"); // -42n */
export const i64: TextParser<bigint> = /* @__PURE__ */ signed(64);

/** Reads decimal digits that fit 128 bits. @example parse(text.u128, "42"); // 42n */
export const u128: TextParser<bigint> = /* @__PURE__ */ unsigned(128);

/** Reads decimal digits with an optional sign that fit 128 bits. @example parse(text.i128, "-42"); // -42n */
export const i128: TextParser<bigint> = /* @__PURE__ */ signed(128);

/**
 * Reads decimal digits with an optional sign. A value beyond the safe integers is a mismatch.
 *
 * @example
 * text.integer("-12px"); // ["px" left, -12]
 */
export const integer: TextParser<number> = /* @__PURE__ */ decimal(-9007199254740991n, 9007199254740991n, false);

function hexNode(): Node {
  const rejection = new Rejection("at most 8 hex digits");
  const read = (digits: string): unknown => (digits.length > 8 ? rejection : Number.parseInt(digits, 16));
  return { ...checked(nodeOf(hexDigit1), read, (value: number) => value.toString(16)), edges: [0, 2 ** 32 - 1] };
}

/**
 * Reads one to eight hexadecimal digits. A ninth is a mismatch.
 *
 * @example
 * parse(text.hexU32, "fF"); // 255
 */
export const hexU32: TextParser<number> = /* @__PURE__ */ parserOf(/* @__PURE__ */ hexNode());

function floatNode(withWords: boolean): Node {
  const [digits, point] = [nodeOf(digit1), textLiteral(".")];
  const mantissa = either(pick(0, [digits, optional(pick(0, [point, nodeOf(digit0)]))]), pick(0, [point, digits]));
  const exponent = optional(pick(0, [nodeOf(oneOf("eE")), sign(), digits]));
  const forms = [pick(0, [mantissa, exponent])];
  if (withWords) {
    const word = either(...["infinity", "inf", "nan"].map((name) => nodeOf(tagNoCase(name))));
    forms.push(pick(0, [word, notNode(nodeOf(satisfy(/\w/)))]));
  }
  return expectingNode(recognized(pick(1, [sign(), either(...forms)]), true), "a number");
}

/**
 * Gives the text of a decimal number: a sign, digits with a point, and an exponent if it is whole.
 *
 * @example
 * text.recognizeFloat("-1.5e3em"); // ["em" left, "-1.5e3"]
 */
export const recognizeFloat: TextParser<string> = /* @__PURE__ */ parserOf(/* @__PURE__ */ floatNode(false));

function doubleNode(): Node {
  const read = (text: string): number => {
    const value = Number(text);
    return Number.isNaN(value) ? Number(text.replace(/inf.*/i, "Infinity")) : value;
  };
  const write = (value: number): string => (Object.is(value, -0) ? "-0" : String(value));
  return { ...mapped(floatNode(true), read, write), edges: [-0, Number.MAX_VALUE, Number.MIN_VALUE] };
}

/**
 * Reads a decimal number, or the whole word `inf`, `infinity` or `nan` in either case.
 *
 * @example
 * text.double("1.5em"); // ["em" left, 1.5]
 */
export const double: TextParser<number> = /* @__PURE__ */ parserOf(/* @__PURE__ */ doubleNode());
