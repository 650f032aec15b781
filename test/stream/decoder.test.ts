import * as n from "nomkit";
import * as bit from "nomkit/bits";
import { createDecoder } from "nomkit/stream";
import * as text from "nomkit/text";
import { describe, expect, test } from "vitest";
import { fails, hex, utf8 } from "../support/kit.js";

const { u8, beU16, tag, take } = n;

function open(parser, options?) {
  const records = [];
  return [createDecoder(parser, (record) => records.push(record), options), records];
}

function feed(parser, data, size, options?) {
  const [decoder, records] = open(parser, options);
  for (let at = 0; at < data.length; at += size) decoder.push(data.slice(at, at + size));
  decoder.end();
  return records;
}

test("a short alternative is delivered without waiting for a longer one that has already failed", () => {
  const [decoder, records] = open(n.alt(text.tag("abcdef"), text.tag("ax")));
  decoder.push("a");
  decoder.push("x");
  expect(records).toEqual(["ax"]);
});

test("the caller may reuse its buffer", () => {
  const [decoder, records] = open(take(3));
  const chunk = new Uint8Array(2);
  for (const byte of [1, 2, 3]) decoder.push(chunk.fill(byte));
  expect(records).toEqual([hex("010102"), hex("020303")]);
});

test.each([
  ["a string", (line) => line],
  ["bytes", utf8],
])("offsets, lines and columns count from the start of %s", (_, as) => {
  const lines = as(`${"é=1\n".repeat(20_000)}é=x\n`);
  const entry = n.tuple(text.anyChar, text.char("="), text.digit1, text.newline);
  const error = fails(() => feed(entry, lines, 1001), { offset: lines.length - 2, line: 20_001, column: 3 });
  expect(n.formatError(error)).toContain("é=x");
});

test("after an error or the end, a decoder takes no more", () => {
  const [broken] = open(tag([1]));
  const error = fails(() => broken.push(hex("02")));
  expect(() => broken.push(hex("01"))).toThrow(error);
  const [ended] = open(u8);
  ended.end();
  expect(() => ended.push(hex("01"))).toThrow(/after end/);
});

test("chunks of mixed or wrong kinds are refused", () => {
  const [decoder] = open(text.anyChar);
  decoder.push("a");
  expect(() => decoder.push(hex("61"))).toThrow(/all bytes or all strings/);
  expect(() => open(u8)[0].push(7)).toThrow(TypeError);
});

test("a pointer reaches forward, and back only to the start of its record", () => {
  expect(feed(n.pair(n.at(u8, u8), u8), hex("0307 0209"), 1)).toEqual([
    [9, 7],
    [2, 9],
  ]);
  fails(() => feed(n.at(u8, u8), hex("0000"), 2), { offset: 1, expected: ["an offset inside the current record"] });
});

describe("maxRecordBytes", () => {
  test.each([
    ["a declared length", take(u8), "09"],
    ["a declared count", n.count(beU16, u8), "05"],
    ["a region", n.within(u8, n.rest), "09"],
    ["an open scan", n.cString(), "010101010101010101"],
    ["a record that came whole", n.cString(), "010101010101010100"],
  ])("refuses %s at once", (_, parser, bytes) => {
    const error = fails(() => open(parser, { maxRecordBytes: 8 })[0].push(hex(bytes)), { kind: "limit", offset: 0 });
    expect(error.message).toContain("maxRecordBytes");
  });

  test("lets a record of exactly that size through", () => {
    for (const size of [1, 9])
      expect(feed(take(u8), hex("0701020304050607"), size, { maxRecordBytes: 8 })).toHaveLength(1);
  });
});

test.each([1, 3, 100])("onSkip reports each damaged stretch once, in chunks of %i", (size) => {
  const events = [];
  const onSkip = ({ offset, length, error }) => events.push([offset, length, error.kind]);
  const frame = n.map(n.preceded(tag([0xaa]), take(u8)), (body) => body[0]);
  const decoder = createDecoder(frame, (record) => events.push(record), { onSkip, maxRecordBytes: 16 });
  const bytes = hex("0000 aa0101 aaff00 aa0102 aa05");
  for (let at = 0; at < bytes.length; at += size) decoder.push(bytes.subarray(at, at + size));
  decoder.end();
  expect(events).toEqual([[0, 2, "mismatch"], 1, [5, 3, "limit"], 2, [11, 2, "mismatch"]]);
});

describe("a large record is not read again for each chunk", () => {
  const size = 40_000;
  const ones = () => new Uint8Array(size + 1).fill(1, 0, size);
  test.each([
    [
      "a scan",
      (spy) =>
        n.terminated(
          n.takeWhile((byte) => spy(byte) > 0),
          u8,
        ),
      ones(),
    ],
    ["a search", (spy) => n.terminated(n.takeUntil(n.verify(u8, (byte) => spy(byte) === 0)), u8), ones()],
    ["a list", (spy) => n.manyTill(n.map(u8, spy), tag([0])), ones()],
    ["a list after a list", (spy) => n.pair(n.count(n.map(u8, spy), size / 2), n.cString()), ones()],
    ["bits", (spy) => n.bits(n.repeatUntil(n.map(bit.take(8), spy), (byte) => byte === 0)), ones()],
    ["a list behind flatMap", (spy) => n.flatMap(u8, () => n.count(n.map(u8, spy), size)), ones()],
    [
      "a string",
      (spy) =>
        text.recognize(
          n.pair(
            text.takeWhile((char) => spy(char) !== ";"),
            text.anyChar,
          ),
        ),
      `${"é".repeat(size)};`,
    ],
  ])("%s", (_, build, input) => {
    let calls = 0;
    const parser = build((value) => {
      calls++;
      return value;
    });
    const records = feed(parser, input, 100);
    expect(calls).toBeLessThan(size * 3);
    expect(records).toEqual([n.parse(parser, input)]);
  });
});
