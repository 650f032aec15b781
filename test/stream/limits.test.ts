import * as n from "nomkit";
import { createDecoder } from "nomkit/stream";
import * as text from "nomkit/text";
import { describe, expect, test, vi } from "vitest";
import { fails, hex, utf8 } from "../support/kit.js";

const { u8 } = n;

function feed(parser, data, size, options?) {
  const records = [];
  const decoder = createDecoder(parser, (record) => records.push(record), options);
  for (let at = 0; at < data.length; at += size) decoder.push(data.slice(at, at + size));
  decoder.end();
  return records;
}

describe.each([1, 5, 1000])("in chunks of %i", (size) => {
  const small = { maxRecordBytes: 8 };

  test.each([
    ["damage beyond the limit", n.terminated(text.alpha1, text.char(";")), "aaaaaaaaaaaa!"],
    ["a look beyond the limit", n.preceded(n.peek(text.alpha1), text.anyChar), "aaaaaaaaaaaa!"],
    ["a count beyond the limit whose first item is bad", n.count(text.char("x"), text.u8), "99?"],
  ])("%s is refused by maxRecordBytes", (_, parser, input) => {
    const { message } = fails(() => feed(parser, input, size, small), { kind: "limit", offset: 0 });
    expect(message).toContain("maxRecordBytes");
  });

  test("a record of the greatest size may look at what follows it", () => {
    expect(feed(n.alt(text.alpha1, text.digit1), "abcdefgh12345678", size, small)).toEqual(["abcdefgh", "12345678"]);
  });

  test("each record has its own allowance for empty items, as in iterate", () => {
    const list = n.map(n.count(n.success(0), n.leU24), (items) => items.length);
    const input = hex("60ea00".repeat(5));
    expect(feed(list, input, size)).toEqual([...n.iterate(list, input)]);
    fails(() => feed(list, hex(`000002${"00".repeat(3000)}`), size), { kind: "limit", offset: 3 });
  });

  test("what memo remembers is charged once", () => {
    const shared = n.memo(n.pair(n.count(n.success(0), 600), text.alpha1));
    const parser = n.alt(n.pair(shared, text.char("!")), n.pair(shared, text.char("?")));
    expect(feed(parser, "abcdefgh?", size, { maxAmplification: 1 })).toHaveLength(1);
    const more = n.pair(parser, n.count(n.success(0), 600));
    fails(() => feed(more, "abcdefgh?", size, { maxAmplification: 1 }), { kind: "limit" });
  });
});

test.each([
  ["lazy", n.lazy],
  ["flatMap", (get) => n.flatMap(n.success(0), get)],
])("a chunk that ends deep inside %s is read a few times, not once for each level", (_, recur) => {
  let reads = 0;
  const item = recur(() => n.alt(number, list));
  const number = n.map(text.digit1, () => reads++);
  const list = n.delimited(text.char("["), n.separatedList0(text.char(","), item), text.char("]"));
  const input = `${"[1,[1],".repeat(100)}${"1,".repeat(1000)}1${"]".repeat(100)}`;
  expect(feed(list, input, 2500)).toHaveLength(1);
  expect(reads).toBeLessThan(8 * 1200);
});

test("the string chunks of a region are joined once", () => {
  const join = vi.spyOn(Array.prototype, "join");
  const records = feed(n.within(100_000, text.alpha1), "a".repeat(100_000), 100);
  const joined = join.mock.results.reduce((sum, { value }) => sum + value.length, 0);
  join.mockRestore();
  expect(records[0]).toHaveLength(100_000);
  expect(joined).toBeLessThan(500_000);
});

describe("a long skip", () => {
  const SIZE = 100_000;
  const gap = n.skip(SIZE);
  const input = utf8(`a${"123456789\n".repeat(SIZE / 10)}bc`);
  const sum = (bytes) => bytes.reduce((total, byte) => (total + byte) % 251, 0);
  const thenRest = (parser) => n.tuple(u8, parser, n.rest);

  test.each([
    ["alone", gap],
    ["with offsets", n.spanned(gap)],
    ["twice", n.count(n.skip(SIZE / 2), 2)],
    ["in recognize", n.map(n.recognize(gap), sum)],
    ["in peek", n.peek(gap)],
    ["in a choice that goes back", n.alt(n.pair(gap, n.tag("x")), u8)],
    ["in a list that gives it back", n.many0(n.pair(gap, n.tag("x")))],
    ["before a pointer", n.pair(gap, n.at(50_000, u8))],
    ["before a plain function that points", n.pair(gap, (rest) => n.at(50_000, u8)(rest))],
    ["in a checksum", n.checksummed(gap, n.success(sum(input.subarray(1, -2))), sum)],
    [
      "under a computed field",
      n
        .struct({ _gap: gap, total: n.success(sum(input.subarray(1, -2))) })
        .computed((_, bytes) => ({ total: bytes.map(sum) })),
    ],
  ])("%s gives what it gives whole", (_, parser) => {
    for (const size of [999, 30_000])
      expect(feed(thenRest(parser), input, size)).toEqual([n.parse(thenRest(parser), input)]);
  });

  test.each([
    ["after it", n.struct({ a: u8, _gap: gap, b: text.char("b"), c: text.char("x") })],
    ["in it", n.struct({ a: u8, _gap: n.skip(SIZE * 2) })],
    ["around it", n.verify(n.pair(u8, gap), () => false)],
    ["in the next record", n.preceded(text.char("a"), gap)],
  ])("leaves an error %s as it is whole", (_, parser) => {
    const { message } = fails(() => [...n.iterate(parser, input)]);
    for (const size of [999, 30_000]) {
      const error = fails(() => feed(parser, input, size), { path: fails(() => [...n.iterate(parser, input)]).path });
      expect(error.message.replace(/, found <.*/, "")).toBe(message.replace(/, found <.*/, ""));
      expect(n.formatError(error)).not.toMatch(/00 00|\\u0000/);
    }
  });

  test("is kept for onSkip to search", () => {
    const frame = n.alt(n.value("b", n.tag("bc")), n.value("a", n.tuple(n.tag("a"), gap, n.tag("x"))), n.tag("5"));
    expect(feed(frame, input, 999, { onSkip() {} })).toHaveLength(SIZE / 10 + 1);
  });
});

test.each([
  ["in the same chunk", (decoder) => decoder.push(hex("0102"))],
  ["in the next chunk", (decoder) => [hex("01"), hex("02")].map((chunk) => decoder.push(chunk))],
])("a record %s after one whose buffer was transferred is an error", (_, push) => {
  const decoder = createDecoder(n.take(1), (bytes) => structuredClone(bytes, { transfer: [bytes.buffer] }));
  expect(() => push(decoder)).toThrow(/transferred/);
});
