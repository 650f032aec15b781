import { cString, paddedString, parse, safeParse, string, u8, untilEnd } from "nomkit";
import { decode } from "nomkit/text";
import { expect, test } from "vitest";
import { hex, utf8 } from "../support/kit.js";
import { reads, refuses, waits } from "../support/tables.js";

reads([
  ["string", string(3), "61c3a9 00", "aé", 1],
  ["string with a prefix", string(u8), "04 f09f9880", "😀"],
  ["string, which keeps a byte-order mark,", string(4), "efbbbf61", "\ufeffa"],
  ["string, which keeps NULs,", string(2), "0061", "\0a"],
  ["latin1", string(3, "latin1"), "809fff", "\x80\x9fÿ"],
  ["windows-1252", string(3, "windows-1252"), "80819f", "€\x81Ÿ"],
  ["an alias of windows-1252", string(1, " CP1252 "), "80", "€"],
  ["ibm866", string(3, "ibm866"), "8f1a7f", "П\x1a\x7f"],
  ["iso-8859-16", string(2, "iso-8859-16"), "a4aa", "€Ș"],
  ["shift_jis", string(2, "shift_jis"), "82a0", "あ"],
  ["utf-16le", string(6, "utf-16le"), "fffe 3dd800de", "\ufeff😀"],
  ["utf-16be", string(2, "utf-16be"), "00e9", "é"],
  ["paddedString", paddedString(4), "6100ffff", "a"],
  ["paddedString", paddedString(2), "6162", "ab"],
  ["paddedString in UTF-16", paddedString(8, "utf-16le"), "6100 0001 0000 6200", "aĀ"],
  ["cString", cString(), "610062", "a", 1],
  ["cString", cString(), "00", ""],
  ["cString with a maximum", cString({ max: 2 }), "616200", "ab"],
  ["cString in UTF-16", cString({ encoding: "utf-16le" }), "6100 0001 0000", "aĀ"],
]);

const invalid = { offset: 0, expected: ["valid utf-8 text"] };
refuses([
  ["string, for an overlong form,", string(2), "c080", invalid],
  ["string, for a surrogate,", string(3), "eda080", invalid],
  ["string, for a character that its size cuts,", string(1), "c3a9", invalid],
  ["string, for a code point past U+10FFFF,", string(4), "f4908080", invalid],
  ["utf-16le, for half a pair,", string(2, "utf-16le"), "3dd8", { offset: 0 }],
  ["utf-16le, for an odd size,", string(1, "utf-16le"), "61", { offset: 0 }],
  ["windows-1253, for an unmapped byte,", string(1, "windows-1253"), "aa", { offset: 0 }],
  ["paddedString", paddedString(2), "ff00", invalid],
  ["cString", cString(), "ff00", invalid],
  ["cString", cString(), "6162", { offset: 0, expected: ["a NUL"] }],
  ["cString with a maximum", cString({ max: 2 }), "61626300", { expected: ["a NUL within 3 bytes"] }],
]);

waits([
  ["string", string(3), "c3", 2],
  ["cString", cString(), "61", 1],
]);

test("strings of every short length read alike, wherever a wide character falls", () => {
  for (let length = 0; length < 40; length++) {
    for (const text of ["x".repeat(length), `${"x".repeat(length)}é`, `é${"x".repeat(length)}`]) {
      expect(parse(string(utf8(text).length), utf8(text))).toBe(text);
    }
  }
});

test("short strings that differ in any one place, or only in length, are told apart", () => {
  const texts = Array.from({ length: 18 }, (_, size) => size).flatMap((size) =>
    ["a", "\0"].flatMap((fill) => [
      fill.repeat(size),
      ...Array.from({ length: size }, (_, at) => `${fill.repeat(at)}b`.padEnd(size, fill)),
    ]),
  );
  for (const text of [...texts, ...texts]) expect(parse(string(text.length), utf8(text))).toBe(text);
});

test("more short strings than are remembered all read back, twice", () => {
  const texts = Array.from({ length: 20_000 }, (_, index) => (index * 7919).toString(36).repeat(1 + (index % 3)));
  const bytes = Uint8Array.from([...texts, ...texts].flatMap((text) => [text.length, ...utf8(text)]));
  expect(parse(untilEnd(string(u8)), bytes)).toEqual([...texts, ...texts]);
});

test("a stray high byte is refused in any place of a string of any short length", () => {
  for (let size = 1; size < 52; size++) {
    for (let at = 0; at < size; at++) {
      const bytes = utf8("a".repeat(size)).fill(0xe9, at, at + 1);
      expect(safeParse(string(size), bytes).ok).toBe(false);
    }
  }
});

test("decode takes unmarked UTF-16 for what it is, unless UTF-8 is named", () => {
  expect(() => decode(hex("6100 2c00"))).toThrow('decode(bytes, "utf-16le")');
  expect(() => decode(hex("0061 002c"))).toThrow('decode(bytes, "utf-16be")');
  expect(decode(hex("6100"), "utf-8")).toBe("a\0");
});

test("a long string in a single-byte encoding is read", () => {
  expect(parse(string(300_000, "latin1"), new Uint8Array(300_000).fill(0xe9))).toBe("é".repeat(300_000));
});

test("invalid text leaves nothing behind for the next string", () => {
  const parser = string(u8, "shift_jis");
  expect(safeParse(parser, hex("01 82")).ok).toBe(false);
  expect(parse(parser, hex("01 61"))).toBe("a");
});

test.each([
  ["euc-kr", "8c63 b0a1 a2e6", "똠가€"],
  ["gbk", "a2e3 9439fc36", "€😀"],
  ["shift_jis", "1a 7f 80 b1 82a0", "\x1a\x7f\x80ｱあ"],
  ["big5", "a4a4 a3c0 f9fe", "中␀￭"],
])("%s follows the WHATWG table where Node's decoder does not", (label, digits, expected) => {
  expect(parse(string(hex(digits).length, label), hex(digits))).toBe(expected);
});

test.each([
  ["euc-kr", "41 c9a1"],
  ["euc-jp", "41 80"],
  ["big5", "41 8140"],
  ["shift_jis", "41 82"],
])("%s refuses <%s>", (label, digits) => {
  expect(() => decode(hex(digits), label)).toThrow(`valid ${label} text`);
});
