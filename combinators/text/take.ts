import { quote } from "../../src/core/describe.js";
import type { AnyParser, AnySize, Infer, Parser, Ref, TextSourceOf } from "../../src/core/types.js";
import { echoNode } from "../../src/kinds/echo.js";
import { expectingNode } from "../../src/kinds/expecting.js";
import { textScanNode } from "../../src/kinds/scan.js";
import { pick } from "../../src/kinds/sequence.js";
import { recognized, spanNode } from "../../src/kinds/span.js";
import { untilNode } from "../../src/kinds/until.js";
import { checkCount, checkRange, nodeOf, parserOf, refNodeOf } from "../build.js";
import {
  anySet,
  type CharTest,
  checkText,
  complement,
  listSet,
  type TextParser,
  tabulated,
  testSet,
  textLiteral,
  UNBOUNDED,
} from "./sets.js";

/**
 * Matches exactly this text, or the text that an earlier field held, and gives it.
 *
 * @example
 * text.tag("let")("let x"); // [" x" left, "let"]
 */
export function tag<const T extends string>(literal: T | Ref<T>): TextParser<T> {
  const ref = refNodeOf(literal);
  return parserOf(ref ? echoNode(ref, true) : textLiteral(literal as T));
}

/**
 * Matches this text in either case, and gives it as it stands in the input.
 *
 * @example
 * text.tagNoCase("été")("ÉTÉ!"); // ["!" left, "ÉTÉ"]
 */
export function tagNoCase(literal: string): TextParser<string> {
  const label = quote(checkText(literal));
  // Going through upper case makes the two lower-case sigmas equal.
  const fold = (char: string): string => (char === "ı" ? char : char.toLowerCase().toUpperCase());
  const items = Array.from(literal, (char) => {
    const folded = fold(char);
    const set = tabulated(label, (code) => fold(String.fromCodePoint(code)) === folded);
    return textScanNode({ ...set, sample: char.codePointAt(0) }, 1, 1);
  });
  return parserOf(expectingNode(recognized(pick(0, items), true), label));
}

/**
 * Takes `size` characters (code points). Fails if fewer are left.
 *
 * @example
 * text.take(2)("añb"); // ["b" left, "añ"]
 */
export function take<N extends AnySize>(size: N): Parser<string, TextSourceOf<N>> {
  if (typeof size === "number") return parserOf(textScanNode(anySet(), checkCount("a size", size), size));
  return parserOf(textScanNode(anySet(), 0, UNBOUNDED, nodeOf(size)));
}

/**
 * Takes `min` to `max` characters that pass `test`. Fails if there are fewer than `min`.
 *
 * @example
 * text.takeWhileMN(1, 2, /\d/)("123"); // ["3" left, "12"]
 */
export function takeWhileMN(min: number, max: number, test: CharTest): TextParser<string> {
  checkRange(min, max);
  return parserOf(textScanNode(testSet(test), min, max));
}

/**
 * Takes characters while they pass `test`, perhaps none.
 *
 * @example
 * text.takeWhile(/[a-z]/)("ab1"); // ["1" left, "ab"]
 */
export function takeWhile(test: CharTest): TextParser<string> {
  return takeWhileMN(0, UNBOUNDED, test);
}

/**
 * Takes characters while they pass `test`. Fails if the first does not.
 *
 * @example
 * text.takeWhile1(/\p{L}/u)("né!"); // ["!" left, "né"]
 */
export function takeWhile1(test: CharTest): TextParser<string> {
  return takeWhileMN(1, UNBOUNDED, test);
}

/**
 * Takes characters up to the first that passes `test`, or to the end.
 *
 * @example
 * text.takeTill(/[,;]/)("ab;"); // [";" left, "ab"]
 */
export function takeTill(test: CharTest): TextParser<string> {
  return parserOf(textScanNode(complement(testSet(test)), 0, UNBOUNDED));
}

/**
 * Like `takeTill`, but fails if that is no characters.
 *
 * @example
 * text.takeTill1(/[,;]/)("a,"); // ["," left, "a"]
 */
export function takeTill1(test: CharTest): TextParser<string> {
  return parserOf(textScanNode(complement(testSet(test)), 1, UNBOUNDED));
}

const until = <S>(end: unknown, nonEmpty: boolean): Parser<string, S> =>
  parserOf(untilNode(typeof end === "string" ? textLiteral(end) : nodeOf(end), { text: true, nonEmpty }));

/**
 * Takes the text before the first match of a string or a parser, and leaves that match. Fails if there is none.
 *
 * @example
 * text.takeUntil("-->")("a-b-->"); // ["-->" left, "a-b"]
 */
export function takeUntil<E extends string | AnyParser>(end: E): Parser<string, TextSourceOf<E>> {
  return until(end, false);
}

/**
 * Like `takeUntil`, but fails if the match comes first.
 *
 * @example
 * text.takeUntil1(":")("a:"); // [":" left, "a"]
 */
export function takeUntil1<E extends string | AnyParser>(end: E): Parser<string, TextSourceOf<E>> {
  return until(end, true);
}

/**
 * Takes one or more characters that are among `chars`.
 *
 * @example
 * text.isA("01")("0102"); // ["2" left, "010"]
 */
export function isA(chars: string): TextParser<string> {
  return parserOf(textScanNode(listSet(chars), 1, UNBOUNDED));
}

/**
 * Takes one or more characters that are not among `chars`.
 *
 * @example
 * text.isNot(",;")("ab;"); // [";" left, "ab"]
 */
export function isNot(chars: string): TextParser<string> {
  return parserOf(textScanNode(complement(listSet(chars)), 1, UNBOUNDED));
}

/**
 * Takes all the text that is left. On partial input it is "incomplete".
 *
 * @example
 * text.rest("ab"); // [nothing left, "ab"]
 */
export const rest: TextParser<string> = /* @__PURE__ */ takeWhile(/[\s\S]/);

/**
 * Runs the parser and gives the text that it consumed.
 *
 * @example
 * text.recognize(pair(text.alpha1, text.digit0))("ab12;"); // [";" left, "ab12"]
 */
export function recognize<P extends AnyParser>(parser: P): Parser<string, TextSourceOf<P>> {
  return parserOf(recognized(nodeOf(parser), true));
}

/**
 * Runs the parser and gives the text that it consumed, then its value.
 *
 * @example
 * text.consumed(text.integer)("007"); // [nothing left, ["007", 7]]
 */
export function consumed<P extends AnyParser>(parser: P): Parser<[string, Infer<P>], TextSourceOf<P>> {
  return parserOf(spanNode(nodeOf(parser), "both", true));
}
