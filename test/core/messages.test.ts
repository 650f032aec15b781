import * as n from "nomkit";
import * as text from "nomkit/text";
import { describe, expect, test } from "vitest";
import { fails, hex, utf8 } from "../support/kit.js";

const { u8, tag } = n;

test.each([
  ["a text tag", text.tag("hello"), "hel#o", '"hel#"'],
  ["a text tag on bytes", text.tag("café!"), utf8("cafè!"), '"cafè"'],
  ["a tag in any case", text.tagNoCase("hello"), "HEL#O", '"HEL#"'],
  ["the tag that matched longest", n.alt(text.tag("hello"), text.tag("x")), "hel#o", '"hel#"'],
  ["a long text tag", text.tag("a".repeat(99)), `${"a".repeat(50)}#`, `..."${"a".repeat(15)}#"`],
  ["a byte tag", tag([1, 2, 3, 4, 5, 6, 7]), hex("01020304050007"), "<01 02 03 04 05 00>"],
])("%s shows the input up to what differs", (_, parser, input, found) => {
  fails(() => parser(input), { offset: 0, found });
});

test("printable bytes are shown as text too, and others are not", () => {
  expect(fails(() => tag("PK")(utf8("%PDF-1"))).message).toMatch(/found <25 50 44 46> "%PDF"$/);
  for (const bytes of ["41 7f", "41 1b", "41 c3"])
    expect(fails(() => tag("PK")(hex(bytes))).message).toMatch(new RegExp(`found <${bytes}>$`));
});

test("a long tag is short in the message and whole in expected", () => {
  const { message, expected } = fails(() => text.tag("x".repeat(5000))("y"));
  expect([message.length < 200, expected[0].length]).toEqual([true, 5002]);
});

test("a size, a count and an offset are called so", () => {
  expect(fails(() => n.take(n.i8)(hex("ff"))).message).toContain("a size");
  expect(fails(() => n.count(u8, n.i8)(hex("ff"))).message).toContain("a count");
  expect(fails(() => n.at(n.i8, u8)(hex("ff"))).message).toContain("an offset");
});

test("marks that reorder text are escaped", () => {
  expect(n.formatError(fails(() => text.tag("ab")("a\u200f\u061c")))).not.toMatch(/[\u200f\u061c]/);
});

test("an error keeps showing the input as it was", () => {
  const buffer = Buffer.from("PL and more");
  const error = fails(() => tag("PK")(buffer));
  const shown = n.formatError(error);
  buffer.fill(0);
  expect(n.formatError(error)).toBe(shown);
});

test("a failure lists all that was expected, however often backtracking met it", () => {
  const words = Array.from({ length: 50 }, (_, index) => `w${index}`);
  const any = n.alt(...words.map((word) => text.tag(word)));
  fails(() => n.alt(any, any, any, any)("?"), { expected: words.map((word) => `"${word}"`) });
});

describe("the error of a safeParse inside another parse", () => {
  const point = n.struct({ x: n.leU16, _end: tag("!") });

  test.each([3, 10_000])("is a real error that outlasts its %i bytes", (size) => {
    const buffer = new Uint8Array(size).fill(7);
    const wanted = n.safeParse(point, buffer).error;
    const result = n.parse(
      n.map(n.rest, (bytes) => n.safeParse(point, bytes)),
      buffer,
    );
    buffer.fill(33);
    expect({ ...result.error }).toEqual({ ...wanted });
    expect(n.formatError(result.error)).toBe(n.formatError(wanted));
  });

  test("on the same input has its details in JSON", () => {
    const [, error] = n.tuple((input) => [input, n.attempt(point, input).error])(hex("07"));
    expect(JSON.stringify(error[0])).toBe(JSON.stringify(n.safeParse(point, hex("07")).error));
  });
});

test("errors along one text, in any order, each count only a short stretch of it", () => {
  let counted = 0;
  class Watched extends Uint8Array {
    subarray(start, end) {
      counted += end - start;
      return new Uint8Array(this.buffer).subarray(start, end);
    }
  }
  const input = n.slice(Watched.from(utf8("é?\n".repeat(50_000))));
  for (let line = 50_000; line > 0; line -= 250) {
    fails(() => text.digit1(input.advance(line * 4 - 2)), { line, column: 2 });
  }
  expect(counted).toBeGreaterThan(0);
  expect(counted).toBeLessThan(3 * 200_000);
});

test("iterate refuses to go on in a buffer that was transferred", () => {
  const input = Uint8Array.of(1, 2);
  const later = n.iterate(u8, input);
  later.next();
  structuredClone(input, { transfer: [input.buffer] });
  expect(() => later.next()).toThrow(/transferred/);
});
