import * as n from "nomkit";
import * as text from "nomkit/text";
import { describe, expect, test } from "vitest";
import { fails, hex, utf8 } from "../support/kit.js";
import { refuses } from "../support/tables.js";

const { u8, tag, tuple } = n;
const abc = tuple(tag("a"), tag("b"), tag("c"));

describe("the farthest mismatch", () => {
  refuses([
    ["one that opt swallowed", tuple(n.opt(abc), tag("x")), "616200", { offset: 2, expected: ['"c"'], path: [0, 2] }],
    ["one that many0 swallowed", n.allConsuming(n.many0(abc)), "616263 6100", { offset: 4, path: [1, 1] }],
    ["one that alt swallowed", n.alt(abc, tag("x")), "616200", { offset: 2 }],
    ["a tie", tuple(n.opt(tag("a")), n.opt(tag("a")), tag("b")), "00", { expected: ['"a"', '"b"'] }],
    [
      "a check, which replaces those inside its value,",
      n.verify(n.many0(abc), () => false, "no"),
      "616263 61",
      { offset: 0, expected: ["no"] },
    ],
    ["a parser after peek", tuple(n.peek(n.opt(abc)), tag("x")), "616200", { offset: 0, expected: ['"x"'] }],
    ["a parser after not", tuple(n.not(abc), tag("x")), "616200", { offset: 0, expected: ['"x"'] }],
    ["a parser after at", tuple(n.at(1, n.opt(abc)), tag("x")), "00616200", { offset: 0, expected: ['"x"'] }],
    ["a parser after a region", tuple(n.within(1, n.many0(u8)), tag("x")), "0000", { expected: ['"x"'] }],
  ]);
});

describe("ParseError", () => {
  test("says where and why in one line", () => {
    const file = n.context("file", n.struct({ entries: n.count(n.struct({ size: n.leU16 }), 2) }));
    const error = fails(() => file(hex("0100 02")), { line: undefined, column: undefined, needed: undefined });
    expect(error).toBeInstanceOf(Error);
    expect(String(error)).toBe(
      "ParseError: mismatch at offset 2 in file.entries[1].size: expected leU16, found only 1 byte",
    );
  });

  test("says how much partial input needs", () => {
    expect(fails(() => n.leU32(n.slice(hex("00"), { partial: true }))).message).toContain("needs at least 3 more");
  });

  test("counts lines and columns in characters, and offsets in the input's unit", () => {
    const parser = n.terminated(text.takeTill(/!/), text.char("?"));
    fails(() => parser("a\r\né😀!"), { offset: 6, line: 2, column: 3, found: '"!"' });
    fails(() => parser(utf8("a\r\né😀!")), { offset: 9, line: 2, column: 3, found: '"!"' });
  });

  test("carries what mapRes threw as its cause", () => {
    const cause = new Error("odd\nvalue");
    const parser = n.mapRes(u8, () => {
      throw cause;
    });
    const error = fails(() => parser(hex("01")), { offset: 0 });
    expect(error.cause).toBe(cause);
    expect(error.message).toContain("odd\\nvalue");
  });

  test("stays short for a huge value, a deep path and many alternatives", () => {
    const deep = n.lazy(() => n.struct({ _open: tag("("), inner: deep }));
    const wide = n.alt(...Array.from({ length: 200 }, (_, byte) => tag([byte])));
    const errors = [
      fails(() => n.verify(text.rest, () => false)("x".repeat(10_000))),
      fails(() => deep(utf8("(".repeat(300)))),
      fails(() => wide(hex("ff"))),
    ];
    for (const error of errors) expect(error.message.length).toBeLessThan(300);
    expect([errors[1].path.length, errors[2].expected.length]).toEqual([301, 200]);
  });

  test("shows the input in place of a rejected list, and no indexes from inside recognize", () => {
    fails(() => n.verify(tuple(u8, u8), () => false)(hex("0102")), { found: "<01 02>" });
    fails(() => tuple(n.recognize(abc), u8)(hex("6100")), { offset: 1, path: [0] });
    fails(() => tuple(n.recognize(abc), u8)(hex("616263")), { offset: 3, path: [1] });
  });

  test("says so if a callback changes its mind", () => {
    let calls = 0;
    expect(fails(() => n.verify(u8, () => calls++ > 0)(hex("00"))).message).toContain("not pure");
  });
});

test.each([
  ["map", (bug) => n.map(u8, bug)],
  ["mapOpt", (bug) => n.mapOpt(u8, bug)],
  ["verify", (bug) => n.verify(u8, bug)],
  ["flatMap", (bug) => n.flatMap(u8, bug)],
  ["takeWhile", n.takeWhile],
  ["lazy", n.lazy],
  ["a plain function", (bug) => bug],
])("an exception from %s passes through untouched", (_, parserWith) => {
  const thrown = new RangeError("a bug");
  const parser = parserWith(() => {
    throw thrown;
  });
  expect(() => n.safeParse(n.opt(parser), hex("00"))).toThrow(expect.toSatisfy((error) => error === thrown));
  fails(() => u8(hex("")), { offset: 0 });
});

describe("formatError", () => {
  const picture = (run) => n.formatError(fails(run)).split("\n").slice(1);

  test("marks the byte among its neighbours", () => {
    const input = Uint8Array.from({ length: 20 }, (_, index) => index);
    expect(picture(() => n.preceded(n.skip(17), tag("x"))(input))).toEqual([
      "00000000  00 01 02 03 04 05 06 07 08 09 0a 0b 0c 0d 0e 0f",
      "00000010  10 11 12 13",
      "             ^^",
    ]);
    expect(picture(() => u8(hex("")))).toEqual(["00000000", "          ^^"]);
  });

  test("puts a caret under the character, and escapes control characters", () => {
    const parser = n.terminated(text.takeTill(/!/), text.char("?"));
    expect(picture(() => parser("one\nt\x1bo!x\r\nthree"))).toEqual(["2 | t\\u001bo!x", "  |         ^"]);
    expect(picture(() => parser(`${"x".repeat(9999)}!${"y".repeat(9999)}`))[0].length).toBeLessThan(120);
  });

  test("takes only a ParseError", () => {
    expect(() => n.formatError(new Error("other"))).toThrow(TypeError);
  });
});
