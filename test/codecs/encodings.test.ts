import { cString, paddedString, parse, preceded, string, tuple, u8 } from "nomkit";
import { ascii, cp437, ebcdic, singleByte, utf32be, utf32le } from "nomkit/codecs";
import { checkLaws } from "nomkit/testing";
import * as text from "nomkit/text";
import { encode } from "nomkit/write";
import { expect, test } from "vitest";
import { bothWays } from "../support/both-ways.js";
import { fails, hex } from "../support/kit.js";

const odd = singleByte("odd", `\ufffd💙xx${"\ufffd".repeat(252)}`);
const atZero = singleByte("utf-8", "@£".padEnd(256, "\ufffd"));

test.each([
  [string(2, ascii), "7f 41", "\x7fA"],
  [string(u8, ebcdic), "06 c1 a9 f0 ba 4a 25", "Az0[¢\n"],
  [string(4, cp437), "0a 80 e1 ff", "\nÇß\u00a0"],
  [string(u8, utf32le), "08 41000000 99f40100", "A💙"],
  [string(4, utf32be), "0010ffff", "\u{10ffff}"],
  [cString({ encoding: utf32be }), "00000100 00010000 00000000", "Ā𐀀"],
  [paddedString(12, utf32le), "00010000 00000100 00000000", "Ā𐀀"],
  [paddedString(3, { encoding: ebcdic }), "c1 0000", "A"],
  [string(2, odd), "01 02", "💙x"],
  [string(2, atZero), "00 01", "@£"],
])("reads and writes (%#)", (parser, digits, value) => bothWays(parser, hex(digits), value));

test.each([ebcdic, cp437])("$name has a character of its own for every byte", (encoding) => {
  const bytes = Uint8Array.from({ length: 10_240 }, (_, index) => index);
  const parser = string(bytes.length, encoding);
  expect(encode(parser, parse(parser, bytes))).toEqual(bytes);
});

test.each([
  [ascii, "41 80", 1],
  [odd, "01 00", 1],
  [utf32le, "41000000 00d80000", 4],
  [utf32le, "00001100", 0],
  [utf32be, "ffffffff", 0],
  [utf32be, "00000041 0000", 4],
])("invalid text is a mismatch (%#)", (encoding, digits, offset) => {
  const bytes = hex(digits);
  fails(() => parse(string(bytes.length, encoding), bytes), { offset: 0, expected: [`valid ${encoding.name} text`] });
  fails(() => text.decode(bytes, encoding), { offset });
});

test("text that would not read back is refused", () => {
  expect(() => encode(string(u8, ascii), "é")).toThrow(/text that ascii can hold/);
  expect(() => encode(string(u8, odd), "\ufffd")).toThrow(/text that odd can hold/);
  expect(() => encode(string(u8, utf32le), "\ud800")).toThrow(/text that utf-32le can hold/);
  expect(() => encode(paddedString(3, atZero), "£@£")).toThrow(/without a NUL/);
  expect(() => encode(cString({ encoding: atZero }), "£@£")).toThrow(/end it early/);
});

test("decode follows a UTF-32 mark once UTF-32 is named", () => {
  expect(text.decode(hex("fffe0000 e9000000"), utf32be)).toBe("é");
  expect(text.decode(hex("0000feff 000000e9"), utf32le)).toBe("é");
  expect(fails(() => text.decode(hex("fffe0000"), ascii)).message).toContain("utf32le");
});

test.each([ascii, ebcdic, cp437, utf32le, utf32be, odd, atZero])("$name obeys the laws", (encoding) => {
  const strings = tuple(string(u8, encoding), paddedString(8, encoding), cString({ encoding }));
  checkLaws(preceded(string(4, encoding), strings), { seed: 1, numRuns: 30, mustWrite: true });
});

test.each([
  [() => singleByte("short", "abc"), /each of the 256 bytes/],
  [() => singleByte("a".repeat(256)), /takes a name/],
  [() => singleByte("half", "\ud800".padEnd(256)), /surrogate/],
  [() => singleByte("none", "\ufffd".repeat(256)), /valid character/],
  [() => string(1, "ebcdic"), /nomkit\/codecs/],
  [() => string(1, { name: "ascii" }), /not a known encoding/],
  [() => cString(ascii), /cString\({ encoding }\)/],
])("a wrong encoding is refused (%#)", (build, message) => expect(build).toThrow(message));
