import { cString, paddedString, parse, safeParse, string, u8 } from "nomkit";
import { decode } from "nomkit/text";
import { EncodeError, encode } from "nomkit/write";
import { expect, test } from "vitest";
import { fails, hex } from "../support/kit.js";

const prefixed = (digits) => Uint8Array.of(hex(digits).length, ...hex(digits));

test.each([
  ["gbk", "€", "80"],
  ["gb18030", "€\u3000", "a2e3 a1a1"],
  ["gb18030", "\x80\uffff😀\u{10ffff}", "81308130 8431a439 9439fc36 e3329a35"],
  ["big5", "十卅═╞╪╡", "a451 a4ca f9f9 f9e9 f9ea f9eb"],
  ["big5", "仝", "c6df"],
  ["shift_jis", "髙ⅰⅠ∵ｱ", "fbfc fa40 8754 81e6 b1"],
  ["shift_jis", "\ue000", "f040"],
  ["euc-jp", "a亜ｱ髙", "61 b0a1 8eb1 fce2"],
  ["euc-jp", "é", "8fabb1"],
  ["euc-kr", "똠가", "8c63 b0a1"],
  ["iso-2022-jp", "a亜亜\n亜", "61 1b2442 3021 3021 1b2842 0a 1b2442 3021 1b2842"],
  ["iso-2022-jp", "¥a‾\\", "1b284a 5c 61 7e 1b2842 5c"],
  ["iso-2022-jp", "ｱ", "1b2849 31 1b2842"],
  ["utf-16", "hi", "6800 6900"],
  ["ascii", "€", "80"],
  ["iso-8859-1", "€", "80"],
])("%s writes and reads %j as <%s>", (label, text, digits) => {
  expect(encode(string(u8, label), text)).toEqual(prefixed(digits));
  expect(parse(string(u8, label), prefixed(digits))).toBe(text);
});

test.each([
  ["gbk", "😀"],
  ["gb18030", "\ue5e5"],
  ["shift_jis", "¥"],
  ["euc-jp", "\u2212"],
  ["iso-2022-jp", "é"],
  ["iso-2022-jp", "\x1b(J"],
  ["iso-2022-jp", "\x0e"],
  ["utf-16", "\ufffeh"],
])("%s cannot hold %j", (label, text) => {
  const write = () => encode(string(u8, label), text);
  expect(write).toThrow(EncodeError);
  expect(write).toThrow(`text that ${label} can hold`);
});

test.each([
  ["euc-jp", "41 80 42 43", 1],
  ["euc-jp", "b0a1 8ee0", 2],
  ["euc-jp", "41 8ff3a1", 1],
  ["euc-jp", "41 8fabb1 8fab", 4],
  ["euc-jp", "b0 41", 0],
  ["iso-2022-jp", "1b2442 3021 0a 3021", 5],
  ["iso-2022-jp", "1b2849 31 0d", 4],
  ["iso-2022-jp", "1b2442 3021 30", 5],
  ["iso-2022-jp", "41 1b2442 1b2842 41", 4],
  ["iso-2022-jp", "41 1b28", 1],
  ["iso-2022-jp", "41 0e", 1],
  ["gb18030", "41 8130 41 42", 1],
  ["utf-16le", "4100 3dd8 4100", 2],
])("%s refuses <%s> at offset %i", (label, digits, offset) => {
  fails(() => decode(hex(digits), label), { offset });
});

test("a character or an escape does not reach past the end of its string", () => {
  expect(safeParse(string(u8, "euc-jp"), hex("01 b0a1")).error.expected).toEqual(["valid euc-jp text"]);
  expect(safeParse(string(u8, "iso-2022-jp"), hex("02 1b2842")).error.expected).toEqual(["valid iso-2022-jp text"]);
});

test("iso-2022-jp reads the escape of 1978", () => {
  expect(decode(hex("1b2440 3021"), "iso-2022-jp")).toBe("亜");
});

test.each([
  [string(6, "utf-16"), ""],
  [string(6, "UCS-2"), ""],
  [paddedString(10, "utf-16"), "0000 0000"],
  [cString({ encoding: "utf-16" }), "0000"],
])("UTF-16 of no named order follows its mark, and is written back (%#)", (parser, end) => {
  expect(parse(parser, hex(`feff 0068 0069 ${end}`))).toBe("\ufeffhi");
  expect(parse(parser, hex(`fffe 6800 6900 ${end}`))).toBe("\ufeffhi");
  expect(encode(parser, "\ufeffhi")).toEqual(hex(`fffe 6800 6900 ${end}`));
});

test("UTF-16 of a named order keeps it", () => {
  expect(parse(string(4, "utf-16le"), hex("feff 0068"))).toBe("\ufffe\u6800");
});
