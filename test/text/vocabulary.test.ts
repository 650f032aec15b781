import { alt, pair, value } from "nomkit";
import * as text from "nomkit/text";
import { describe, expect, test } from "vitest";
import { reads, refuses } from "./table.js";

const byName = { ...text };
const quoted = text.escaped(text.alpha1, "\\", text.oneOf('n"'));
const unquoted = text.escapedTransform(text.isNot('\\"'), "\\", alt(value("\n", text.char("n")), text.char('"')));

// name, parser, input, value, rest
const matches = [
  ["tag", text.tag("é💙"), "é💙!", "é💙", "!"],
  ["tagNoCase", text.tagNoCase("été"), "ÉtÉ!", "ÉtÉ", "!"],
  ["tagNoCase", text.tagNoCase("σας"), "ΣΑΣ!", "ΣΑΣ", "!"],
  ["take", text.take(2), "💙ñb", "💙ñ", "b"],
  ["take", text.take(0), "a", "", "a"],
  ["take", text.take(text.u8), "2é💙!", "é💙", "!"],
  ["takeWhile", text.takeWhile(/[a-z]/), "é", "", "é"],
  ["takeWhile", text.takeWhile(/[a-z]/gi), "aB", "aB", ""],
  ["takeWhile", text.takeWhile((char) => char === "💙"), "💙💙💚", "💙💙", "💚"],
  ["takeWhile1", text.takeWhile1(/\p{L}/u), "né𝒳!", "né𝒳", "!"],
  ["takeWhileMN", text.takeWhileMN(1, 2, /[^;]/), "a💙b", "a💙", "b"],
  ["takeTill", text.takeTill(/[,;]/), "é💙;", "é💙", ";"],
  ["takeTill", text.takeTill(/[,;]/), "ab", "ab", ""],
  ["takeTill1", text.takeTill1(/é/), "aèé", "aè", "é"],
  ["takeUntil", text.takeUntil("-->"), "é--->", "é-", "-->"],
  ["takeUntil", text.takeUntil(text.digit1), "💙a1;", "💙a", "1;"],
  ["takeUntil1", text.takeUntil1("💚"), "💙💚", "💙", "💚"],
  ["isA", text.isA("a💙"), "💙a💚", "💙a", "💚"],
  ["isNot", text.isNot("💚"), "💙a💚", "💙a", "💚"],
  ["rest", text.rest, "a\n💙", "a\n💙", ""],
  ["recognize", text.recognize(pair(text.anyChar, text.u8)), "é07;", "é07", ";"],
  ["consumed", text.consumed(text.integer), "+007;", ["+007", 7], ";"],
  ["char", text.char("💙"), "💙s", "💙", "s"],
  ["anyChar", text.anyChar, "💙!", "💙", "!"],
  ["anyChar", text.anyChar, "\ufeff!", "\ufeff", "!"],
  ["oneOf", text.oneOf("+€"), "€€", "€", "€"],
  ["noneOf", text.noneOf("💙"), "💚a", "💚", "a"],
  ["satisfy", text.satisfy(/\p{Lu}/u), "Éa", "É", "a"],
  ["newline", text.newline, "\nx", "\n", "x"],
  ["tab", text.tab, "\tx", "\t", "x"],
  ["crlf", text.crlf, "\r\nx", "\r\n", "x"],
  ["lineEnding", text.lineEnding, "\r\nx", "\r\n", "x"],
  ["lineEnding", text.lineEnding, "\n\n", "\n", "\n"],
  ["notLineEnding", text.notLineEnding, "é\r\n", "é", "\r\n"],
  ["notLineEnding", text.notLineEnding, "ab", "ab", ""],
  ["integer", text.integer, "-9007199254740991;", -9007199254740991, ";"],
  ["integer", text.integer, "-0.5", 0, ".5"],
  ["hexU32", text.hexU32, "fFfFfFfFg", 0xffffffff, "g"],
  ["double", text.double, "-1.5e3;", -1500, ";"],
  ["double", text.double, "1em", 1, "em"],
  ["double", text.double, "+.5;", 0.5, ";"],
  ["double", text.double, "5.;", 5, ";"],
  ["double", text.double, "-0;", -0, ";"],
  ["double", text.double, "-inf;", Number.NEGATIVE_INFINITY, ";"],
  ["double", text.double, "Infinity;", Number.POSITIVE_INFINITY, ";"],
  ["double", text.double, "NaN", Number.NaN, ""],
  ["recognizeFloat", text.recognizeFloat, "-1.50E+3e", "-1.50E+3", "e"],
  ["escaped", quoted, 'a\\"b\\n;', 'a\\"b\\n', ";"],
  ["escaped", quoted, ";", "", ";"],
  ["escaped", text.escaped(text.alpha0, "\\", text.anyChar), "a\\💙;", "a\\💙", ";"],
  ["escapedTransform", unquoted, 'é\\n\\""', 'é\n"', '"'],
  ["escapedTransform", unquoted, '"', "", '"'],
  ["token", text.token(text.integer), "12 \r\n\t+", 12, "+"],
  ["token", text.token(text.integer, text.space0), "12 \n", 12, "\n"],
];

// name, parser, input, the text before the error, expected
const mismatches = [
  ["tag", text.tag("é💙"), "é💚", "", '"é💙"'],
  ["tag", text.tag("let"), "le", "", '"let"'],
  ["tagNoCase", text.tagNoCase("été"), "ETE", "", '"été"'],
  ["take", text.take(3), "💙é", "", "3 characters"],
  ["takeWhile1", text.takeWhile1(/[a-z]/), "é", "", "/[a-z]/"],
  ["takeWhileMN", text.takeWhileMN(2, 3, /[^;]/), "💙;", "", "2 of"],
  ["takeTill1", text.takeTill1(/;/), ";", "", "anything but"],
  ["takeUntil", text.takeUntil("-->"), "a--", "", '"-->"'],
  ["takeUntil1", text.takeUntil1(":"), ":", "", "something before"],
  ["isA", text.isA("💙"), "💚", "", "💙"],
  ["isNot", text.isNot("💙"), "💙", "", "anything but"],
  ["char", text.char("é"), "è", "", "é"],
  ["anyChar", text.anyChar, "", "", "a character"],
  ["oneOf", text.oneOf("+-"), "1", "", "+-"],
  ["noneOf", text.noneOf("+-"), "-", "", "+-"],
  ["satisfy", text.satisfy((char) => char > "a"), "a", "", "a matching character"],
  ["lineEnding", text.lineEnding, "\rx", "", "a line ending"],
  ["notLineEnding", text.notLineEnding, "é\rx", "é", "a line ending"],
  ["integer", text.integer, "9007199254740992", "", "an integer from"],
  ["hexU32", text.hexU32, "000000001", "", "at most 8"],
  ["double", text.double, "x", "", "a number"],
  ["recognizeFloat", text.recognizeFloat, "inf", "", "a number"],
  ["escaped", quoted, "a\\x", "a\\", "one of"],
  ["escapedTransform", unquoted, "é\\", "é\\", '"n"'],
];

// name, members, the label
const classes = [
  ["alpha", "azAZ", "a letter"],
  ["digit", "09", "a digit"],
  ["hexDigit", "09afAF", "a hex digit"],
  ["octDigit", "07", "an octal digit"],
  ["binDigit", "01", "a binary digit"],
  ["alphanumeric", "azAZ09", "a letter or digit"],
  ["space", " \t", "a space"],
  ["multispace", " \t\r\n", "white space"],
];
const neighbours = {
  alpha: "é",
  digit: "٣",
  hexDigit: "g",
  octDigit: "8",
  binDigit: "2",
  alphanumeric: "_",
  space: "\n",
  multispace: "\u00a0",
};

const decimals = [8, 16, 32, 64, 128].flatMap((bits) => [
  [`u${bits}`, 0n, 2n ** BigInt(bits) - 1n, bits > 32 ? BigInt : Number],
  [`i${bits}`, -(2n ** BigInt(bits - 1)), 2n ** BigInt(bits - 1) - 1n, bits > 32 ? BigInt : Number],
]);

describe("on strings, bytes and partial input", () => {
  test.each(matches)("%s matches (%#)", (_, parser, input, expected, rest) => reads(parser, input, expected, rest));

  test.each(mismatches)("%s mismatches (%#)", (_, parser, input, before, expected) =>
    refuses(parser, input, before, expected),
  );

  test.each(classes)("%s takes its members only", (name, members, label) => {
    const outsider = neighbours[name];
    reads(byName[`${name}0`], members + outsider, members, outsider);
    reads(byName[`${name}1`], members + outsider, members, outsider);
    reads(byName[`${name}0`], outsider, "", outsider);
    refuses(byName[`${name}1`], outsider, "", label);
  });

  test.each(decimals)("%s reads its range and no more", (name, least, most, toValue) => {
    reads(byName[name], `${least};`, toValue(least), ";");
    reads(byName[name], `00${most};`, toValue(most), ";");
    refuses(byName[name], `${most + 1n};`, "", `from ${least} to ${most}`);
    refuses(byName[name], `${least - 1n};`, "", least < 0n ? `from ${least} to ${most}` : "a digit");
  });
});

test("the tables cover every export but regex, digits and decode, which have tests of their own", () => {
  const covered = [...matches, ...decimals].map(([name]) => name);
  covered.push(...classes.flatMap(([name]) => [`${name}0`, `${name}1`]), "regex", "digits", "decode");
  expect(Object.keys(text).filter((name) => !covered.includes(name))).toEqual([]);
});

test.each([
  [() => text.char("ab"), RangeError],
  [() => text.char(""), RangeError],
  [() => text.tag("\ud83d"), RangeError],
  [() => text.tag(1), TypeError],
  [() => text.take(-1), RangeError],
  [() => text.takeWhileMN(3, 2, /a/), RangeError],
  [() => text.takeWhile("abc"), TypeError],
  [() => text.escaped(text.alpha1, "\\\\", text.anyChar), RangeError],
  [() => text.token(undefined), TypeError],
  [() => text.regex("a"), TypeError],
])("a bad grammar is refused when it is built (%#)", (build, type) => {
  expect(build).toThrow(type);
});
