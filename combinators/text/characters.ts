import { describe } from "../../src/core/describe.js";
import { either } from "../../src/kinds/choice.js";
import { expectingNode } from "../../src/kinds/expecting.js";
import { measureNode } from "../../src/kinds/measure.js";
import type { Node } from "../../src/kinds/node.js";
import { peekNode } from "../../src/kinds/peek.js";
import { textScanNode } from "../../src/kinds/scan.js";
import { pick } from "../../src/kinds/sequence.js";
import { parserOf } from "../build.js";
import {
  anySet,
  type CharTest,
  checkText,
  classSet,
  complement,
  listSet,
  type TextParser,
  testSet,
  textLiteral,
  UNBOUNDED,
} from "./sets.js";
import { tag } from "./take.js";

/**
 * Matches one given character.
 *
 * @example
 * text.char("é")("és"); // ["s" left, "é"]
 */
export function char<const T extends string>(character: T): TextParser<T> {
  if ([...checkText(character)].length !== 1)
    throw new RangeError(`${describe(character)} is not one character; use tag`);
  return tag(character);
}

/**
 * Takes one character that passes `test`.
 *
 * @example
 * text.satisfy(/[A-Z]/)("Ab"); // ["b" left, "A"]
 */
export function satisfy(test: CharTest): TextParser<string> {
  return parserOf(textScanNode(testSet(test), 1, 1));
}

/**
 * Takes one character that is among `chars`.
 *
 * @example
 * text.oneOf("+-")("-1"); // ["1" left, "-"]
 */
export function oneOf(chars: string): TextParser<string> {
  return parserOf(textScanNode(listSet(chars), 1, 1));
}

/**
 * Takes one character that is not among `chars`.
 *
 * @example
 * text.noneOf("+-")("1-"); // ["-" left, "1"]
 */
export function noneOf(chars: string): TextParser<string> {
  return parserOf(textScanNode(complement(listSet(chars)), 1, 1));
}

const anyCharNode = (): Node => textScanNode(anySet(), 1, 1);

/**
 * Takes one character, a whole code point.
 *
 * @example
 * text.anyChar("💙!"); // ["!" left, "💙"]
 */
export const anyChar: TextParser<string> = /* @__PURE__ */ parserOf(/* @__PURE__ */ anyCharNode());

/** Matches a line feed. @example text.newline("\nx"); // ["x" left, "\n"] */
export const newline: TextParser<"\n"> = /* @__PURE__ */ tag("\n");

/** Matches a tab. @example text.tab("\tx"); // ["x" left, "\t"] */
export const tab: TextParser<"\t"> = /* @__PURE__ */ tag("\t");

/** Matches a carriage return and a line feed. @example text.crlf("\r\nx"); // ["x" left, "\r\n"] */
export const crlf: TextParser<"\r\n"> = /* @__PURE__ */ tag("\r\n");

const lineEndingNode = (): Node => expectingNode(either(textLiteral("\n"), textLiteral("\r\n")), "a line ending");

/**
 * Matches LF or CRLF.
 *
 * @example
 * text.lineEnding("\r\nx"); // ["x" left, "\r\n"]
 */
export const lineEnding: TextParser<"\n" | "\r\n"> = /* @__PURE__ */ parserOf(/* @__PURE__ */ lineEndingNode());

function lineNode(): Node {
  const ending = expectingNode(either(lineEndingNode(), measureNode("end")), "a line ending");
  return pick(0, [textScanNode(complement(listSet("\r\n")), 0, UNBOUNDED), peekNode(ending)]);
}

/**
 * Takes the text up to a line ending or the end of the input. A carriage return on its own is a mismatch.
 *
 * @example
 * text.notLineEnding("ab\r\n"); // ["\r\n" left, "ab"]
 */
export const notLineEnding: TextParser<string> = /* @__PURE__ */ parserOf(/* @__PURE__ */ lineNode());

const run = (min: number, pattern: RegExp, label: string): TextParser<string> =>
  parserOf(textScanNode(classSet(pattern, label), min, UNBOUNDED));

/** Takes any number of ASCII letters. @example text.alpha0("aB;"); // [";" left, "aB"] */
export const alpha0: TextParser<string> = /* @__PURE__ */ run(0, /[a-zA-Z]/, "a letter");

/** Takes one or more ASCII letters. @example text.alpha1("aB;"); // [";" left, "aB"] */
export const alpha1: TextParser<string> = /* @__PURE__ */ run(1, /[a-zA-Z]/, "a letter");

/** Takes any number of decimal digits. @example text.digit0("42;"); // [";" left, "42"] */
export const digit0: TextParser<string> = /* @__PURE__ */ run(0, /[0-9]/, "a digit");

/** Takes one or more decimal digits. @example text.digit1("42;"); // [";" left, "42"] */
export const digit1: TextParser<string> = /* @__PURE__ */ run(1, /[0-9]/, "a digit");

/** Takes any number of hexadecimal digits. @example text.hexDigit0("fF0;"); // [";" left, "fF0"] */
export const hexDigit0: TextParser<string> = /* @__PURE__ */ run(0, /[0-9a-fA-F]/, "a hex digit");

/** Takes one or more hexadecimal digits. @example text.hexDigit1("fF0;"); // [";" left, "fF0"] */
export const hexDigit1: TextParser<string> = /* @__PURE__ */ run(1, /[0-9a-fA-F]/, "a hex digit");

/** Takes any number of octal digits. @example text.octDigit0("17;"); // [";" left, "17"] */
export const octDigit0: TextParser<string> = /* @__PURE__ */ run(0, /[0-7]/, "an octal digit");

/** Takes one or more octal digits. @example text.octDigit1("17;"); // [";" left, "17"] */
export const octDigit1: TextParser<string> = /* @__PURE__ */ run(1, /[0-7]/, "an octal digit");

/** Takes any number of binary digits. @example text.binDigit0("10;"); // [";" left, "10"] */
export const binDigit0: TextParser<string> = /* @__PURE__ */ run(0, /[01]/, "a binary digit");

/** Takes one or more binary digits. @example text.binDigit1("10;"); // [";" left, "10"] */
export const binDigit1: TextParser<string> = /* @__PURE__ */ run(1, /[01]/, "a binary digit");

/** Takes any number of ASCII letters and digits. @example text.alphanumeric0("a1;"); // [";" left, "a1"] */
export const alphanumeric0: TextParser<string> = /* @__PURE__ */ run(0, /[0-9a-zA-Z]/, "a letter or digit");

/** Takes one or more ASCII letters and digits. @example text.alphanumeric1("a1;"); // [";" left, "a1"] */
export const alphanumeric1: TextParser<string> = /* @__PURE__ */ run(1, /[0-9a-zA-Z]/, "a letter or digit");

/** Takes any number of spaces and tabs. @example text.space0(" \t;"); // [";" left, " \t"] */
export const space0: TextParser<string> = /* @__PURE__ */ run(0, /[ \t]/, "a space");

/** Takes one or more spaces and tabs. @example text.space1(" \t;"); // [";" left, " \t"] */
export const space1: TextParser<string> = /* @__PURE__ */ run(1, /[ \t]/, "a space");

/** Takes any number of spaces, tabs, CRs and LFs. @example text.multispace0(" \n;"); // [";" left, " \n"] */
export const multispace0: TextParser<string> = /* @__PURE__ */ run(0, /[ \t\r\n]/, "white space");

/** Takes one or more spaces, tabs, CRs and LFs. @example text.multispace1(" \n;"); // [";" left, " \n"] */
export const multispace1: TextParser<string> = /* @__PURE__ */ run(1, /[ \t\r\n]/, "white space");
