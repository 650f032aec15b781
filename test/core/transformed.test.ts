import { deflateSync, inflateSync } from "node:zlib";
import * as n from "nomkit";
import { checkLaws } from "nomkit/testing";
import * as text from "nomkit/text";
import { encode } from "nomkit/write";
import { describe, expect, test } from "vitest";
import { bothWays, fails, hex, refuses, streamed, utf8 } from "../support/kit.js";

const { u8, struct, take, transformed } = n;

describe("transformed", () => {
  const reversed = (bytes) => bytes.toReversed();
  const body = transformed(take(u8), { decode: reversed, encode: reversed }, struct({ a: u8, b: n.tag("b") }));

  test("reads, writes, streams and generates", () => {
    bothWays(body, hex("02 62 07"), { a: 7, b: utf8("b") });
    expect(streamed(body, hex("02 62 07  02 62 08")).map(({ a }) => a)).toEqual([7, 8]);
    checkLaws(body, { numRuns: 20, mustWrite: true });
  });

  test("an error says where the region is and where in the decoded bytes", () => {
    const error = fails(() => n.parse(struct({ id: n.beU32, body }), hex("00000000 02 63 07")), {
      offset: 4,
      path: ["body", "b"],
    });
    expect(error.message).toMatch(/at offset 1 of the inner data/);
    expect(fails(() => n.parse(body, hex("03 00 62 07"))).message).toMatch(/end of input.*offset 2 of the inner data/);
  });

  test("a hidden length is that of the encoded bytes", () => {
    const packed = struct({ _size: n.leU32 }).extend(({ _size }) => ({
      words: transformed(take(_size), { decode: inflateSync, encode: deflateSync }, n.untilEnd(n.cString())),
    }));
    const bytes = encode(packed, { words: Array(500).fill("again") });
    expect([bytes[0], inflateSync(bytes.subarray(4)).length]).toEqual([bytes.length - 4, 3000]);
    expect(fails(() => n.parse(packed, hex("01000000 00")), { offset: 4 }).cause.code).toMatch(/^Z_/);
  });

  test("the source may be text", () => {
    const base64 = {
      decode: (digits) => Buffer.from(digits, "base64"),
      encode: (bytes) => Buffer.from(bytes).toString("base64"),
    };
    bothWays(transformed(text.rest, base64, n.beU16), utf8("AQI="), 258);
  });

  test("without encode, writing names the remedy", () => {
    expect(refuses(() => encode(transformed(take(1), { decode: reversed }, u8), 1)).message).toMatch(
      /pass \{ decode, encode \}/,
    );
  });
});

describe("a tag from a ref", () => {
  const fenced = struct({ fence: text.isA("`"), _open: text.char(" ") }).extend(({ fence }) => ({
    code: text.takeUntil(text.tag(fence)),
    _close: text.tag(fence),
  }));

  test("closes what an earlier field opened", () => {
    bothWays(fenced, utf8("`` é`b``"), { fence: "``", code: "é`b" });
    expect(streamed(fenced, "`` a`b``` c`")).toEqual([
      { fence: "``", code: "a`b" },
      { fence: "`", code: "c" },
    ]);
    refuses(() => encode(fenced, { fence: "`", code: "a`b" }));
    checkLaws(fenced, { numRuns: 20, mustWrite: true });
  });

  test("shows what it expected and what differs", () => {
    const twice = struct({ name: n.string(2) }).extend(({ name }) => ({ again: n.tag(name) }));
    bothWays(twice, utf8("abab"), { name: "ab", again: utf8("ab") });
    fails(() => n.parse(twice, utf8("abac")), { offset: 2, path: ["again"], expected: ['"ab"'] });
    expect(refuses(() => encode(twice, { name: "ab", again: utf8("ac") })).path).toEqual(["again"]);
  });

  test("a hidden field is written from the tag that repeats it", () => {
    bothWays(
      struct({ _first: take(2) }).extend(({ _first }) => ({ id: n.tag(_first) })),
      hex("0102 0102"),
      { id: hex("0102") },
    );
  });

  test("a ref to a number names the remedy", () => {
    expect(() =>
      n.parse(
        struct({ a: u8 }).extend(({ a }) => ({ b: n.tag(a) })),
        hex("0101"),
      ),
    ).toThrow(/ref\.map/);
  });
});
