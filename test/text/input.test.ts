import {
  alt,
  attempt,
  beU16,
  expecting,
  mapParser,
  parse,
  preceded,
  slice,
  struct,
  take,
  terminated,
  tuple,
  u8,
  within,
} from "nomkit";
import * as text from "nomkit/text";
import { describe, expect, test } from "vitest";
import { fails, hex, utf8 } from "../support/kit.js";

const partial = (input) => slice(input, { partial: true });

describe("partial input", () => {
  test.each([
    ["digit1", text.digit1, "12"],
    ["multispace0", text.multispace0, ""],
    ["rest", text.rest, "ab"],
    ["tag", text.tag("let"), "le"],
    ["lineEnding", text.lineEnding, "\r"],
    ["notLineEnding", text.notLineEnding, "a\r"],
    ["takeUntil", text.takeUntil("-->"), "a--"],
    ["u8", text.u8, "25"],
    ["double", text.double, "1e"],
    ["double", text.double, "inf"],
    ["escaped", text.escaped(text.alpha1, "\\", text.anyChar), "a\\"],
  ])("%s waits for more (%#)", (_, parser, input) => {
    fails(() => parser(partial(input)), { kind: "incomplete", needed: 1 });
    fails(() => parser(partial(utf8(input))), { kind: "incomplete", needed: 1 });
  });

  test("half a character waits for its other half", () => {
    fails(() => text.anyChar(partial("\ud83d")), { kind: "incomplete" });
    fails(() => text.anyChar(partial(hex("f0 9f 92"))), { kind: "incomplete" });
  });

  test("what more input cannot change is answered at once", () => {
    expect(text.takeWhileMN(1, 2, /\d/)(partial("12"))[1]).toBe("12");
    fails(() => text.tag("let")(partial("lx")), { kind: "mismatch" });
    fails(() => text.u8(partial("256")), { kind: "mismatch" });
  });
});

describe("bytes", () => {
  test.each([
    ["a stray continuation byte", "80"],
    ["an overlong form", "c0 af"],
    ["a surrogate", "ed a0 80"],
    ["a code point that is too high", "f4 90 80 80"],
    ["a character cut short", "e2 82"],
  ])("%s is a mismatch", (_, digits) => {
    for (const parser of [text.rest, text.take(2), text.isNot(";"), text.takeUntil(";"), text.notLineEnding]) {
      fails(() => parser(hex(`61 ${digits}`)), { kind: "mismatch", offset: 1, expected: ["valid utf-8 text"] });
    }
  });

  test("an ASCII class stops before binary data", () => {
    expect(parse(tuple(text.digit1, beU16), hex("34 32 ff fe"))).toEqual(["42", 0xfffe]);
  });

  test("a decimal number sizes a binary field", () => {
    const frame = struct({ _size: terminated(text.u32, text.crlf) }).extend(({ _size }) => ({ body: take(_size) }));
    expect(parse(frame, hex("32 0d 0a ff 00"))).toEqual({ body: hex("ff 00") });
  });

  test("a region does not split a character", () => {
    expect(parse(within(u8, text.rest), hex("02 c3 a9"))).toBe("é");
    fails(() => within(u8, text.rest)(hex("01 c3 a9")), { offset: 1 });
  });

  test("offsets are in the input's own unit", () => {
    expect([text.anyChar("💙")[0].offset, text.anyChar(utf8("💙"))[0].offset]).toEqual([2, 4]);
  });
});

test("double does not find NaN in a word", () => {
  expect(attempt(text.double, "nancy").ok).toBe(false);
});

describe("regex", () => {
  test("matches at the cursor only", () => {
    expect(parse(preceded(text.char("x"), text.regex(/^\d+-\d+/g)), "x12-3")).toBe("12-3");
    fails(() => text.regex(/\d/)("x1"), { offset: 0, expected: ["text matching /\\d/"] });
  });

  test("stays inside a region, and never splits a character", () => {
    expect(mapParser(text.take(2), text.regex(/\d+/))("1234")[1]).toBe("12");
    fails(() => text.regex(/./)("💙"), { kind: "mismatch" });
  });

  test("refuses bytes and partial input", () => {
    expect(() => text.regex(/a/)(utf8("a"))).toThrow(TypeError);
    expect(() => text.regex(/a/)(partial("a"))).toThrow(TypeError);
  });
});

describe("decode", () => {
  test.each([
    ["", undefined, ""],
    ["c3 a9", undefined, "é"],
    ["ef bb bf c3 a9", undefined, "é"],
    ["ff fe e9 00", undefined, "é"],
    ["fe ff 00 e9", undefined, "é"],
    ["ef bb bf c3 a9", "windows-1252", "é"],
    ["80 e9", "windows-1252", "€é"],
    ["80", "latin1", "\u0080"],
    ["82 a0", "shift_jis", "あ"],
  ])("<%s> as %s is %j", (digits, encoding, expected) => {
    expect(text.decode(hex(digits), encoding)).toBe(expected);
  });

  test.each([
    ["61 e9 62", 1, "windows-1252"],
    ["ff fe 61 00 62", 4, "utf-16le"],
    ["ff fe 00 00 61 00 00 00", 0, "UTF-32"],
  ])("<%s> is refused at offset %i, naming %s", (digits, offset, cause) => {
    expect(fails(() => text.decode(hex(digits)), { offset }).message).toContain(cause);
  });

  test("refuses a string and an unknown label", () => {
    expect(() => text.decode("a")).toThrow(TypeError);
    expect(() => text.decode(hex("61"), "klingon")).toThrow(RangeError);
  });
});

test("a pattern that can match nothing still tests each character", () => {
  expect(text.takeWhile(/\s*/)("  abc")[1]).toBe("  ");
  expect(attempt(text.satisfy(/\d?/), "x").ok).toBe(false);
  expect(() => text.takeWhile(new RegExp(/\p{L}/u.source))).toThrow("needs the flag u");
});

test("a region does not split a surrogate pair", () => {
  fails(() => within(1, text.rest)("💙"), { offset: 0, expected: ["a region that ends between characters"] });
  fails(() => within(1, text.rest)(slice("\ud83d", { partial: true })), { kind: "incomplete" });
  expect(parse(within(2, text.rest), "💙")).toBe("💙");
});

test("thousands of words may be folded with alt", () => {
  const words = Array.from({ length: 3000 }, (_, index) => text.tag(`w${index};`));
  for (const grammar of [words.reduce((a, b) => alt(a, b)), words.reduceRight((a, b) => alt(b, a))]) {
    expect([parse(grammar, "w0;"), parse(grammar, "w2999;")]).toEqual(["w0;", "w2999;"]);
    expect(fails(() => parse(grammar, "zz")).expected).toHaveLength(3000);
  }
});

test("expecting speaks for all that is inside it", () => {
  const key = expecting("a key", tuple(text.alpha1, text.char(":")));
  fails(() => parse(preceded(text.space0, key), " ab;"), { offset: 1, expected: ["a key"] });
});
