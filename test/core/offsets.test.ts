import * as n from "nomkit";
import { inspect } from "nomkit/inspect";
import { createDecoder } from "nomkit/stream";
import * as text from "nomkit/text";
import { EncodeError, encode } from "nomkit/write";
import { describe, expect, test } from "vitest";
import { fails, hex, utf8 } from "../support/kit.js";

const { u8, beU16, parse, rest, tag } = n;
const whole = (parser) => n.terminated(parser, rest);

/** The records of a stream of single bytes, before and after its end. */
function streamed(parser, bytes: Uint8Array) {
  const records = [];
  const decoder = createDecoder(parser, (record) => records.push(record));
  for (const byte of bytes) decoder.push(Uint8Array.of(byte));
  const early = records.length;
  decoder.end();
  return { early, records };
}

describe("at, from the end", () => {
  const fromEnd = (offset, parser) => n.at(offset, parser, { from: "end" });

  test("counts back from the end of the region", () => {
    expect(parse(whole(fromEnd(u8, beU16)), hex("03 ff 0102 ff"))).toBe(0x102);
    expect(parse(whole(n.lengthValue(3, fromEnd(1, u8))), hex("01 02 03 04"))).toBe(3);
    expect(parse(whole(fromEnd(0, n.position)), hex("01 02"))).toBe(2);
  });

  test("cannot leave the region at either end", () => {
    const inRegion = (parser) => n.delimited(u8, n.lengthValue(2, parser), rest);
    fails(() => parse(inRegion(fromEnd(3, u8)), hex("00 0102 03")), {
      offset: 1,
      expected: ["an offset of at most 2"],
    });
    fails(() => parse(inRegion(fromEnd(1, beU16)), hex("00 0102 03")), { offset: 2, found: "only 1 byte" });
  });

  test("waits for the end of a stream, but not inside a region", () => {
    expect(streamed(whole(fromEnd(1, u8)), hex("010203"))).toEqual({ early: 0, records: [3] });
    expect(streamed(n.lengthValue(2, fromEnd(1, u8)), hex("01020304"))).toEqual({ early: 2, records: [2, 4] });
  });

  test("align is checked when the parser is built, and not against the input", () => {
    expect(parse(whole(n.at(1, u8, { align: 4 })), hex("00 07"))).toBe(7);
    for (const align of [0, -4, 1.5]) expect(() => n.at(0, u8, { align })).toThrow(RangeError);
    expect(() => n.at(0, u8, { from: "last" as never })).toThrow(RangeError);
  });
});

describe("atLast", () => {
  const marked = n.preceded(tag("#"), n.string(u8));

  test("takes the last place that matches, and consumes nothing", () => {
    const [left, value] = n.atLast(marked)(utf8("#\x01a#\x01b#\x09c"));
    expect([left.offset, value]).toEqual([0, "b"]);
    expect(parse(whole(n.atLast(n.verify(u8, (byte) => byte > 4))), hex("05 06 01"))).toBe(6);
    expect(parse(n.atLast(n.position), hex(""))).toBe(0);
  });

  test("looks max bytes back, and no further than the region", () => {
    const input = utf8("#\x01a..");
    expect(parse(whole(n.atLast(marked, { max: 5 })), input)).toBe("a");
    const expected = ['a match that begins with "#" in the last 4 bytes'];
    fails(() => parse(whole(n.atLast(marked, { max: 4 })), input), { expected, found: "none" });
    fails(() => parse(n.preceded(u8, n.lengthValue(4, n.atLast(marked))), input), { expected, offset: 1 });
    expect(() => n.atLast(u8, { max: -1 })).toThrow(RangeError);
  });

  test("a cut ends the search", () => {
    const committed = n.atLast(n.preceded(tag("#"), n.cut(beU16)));
    fails(() => committed(utf8("#ab#c")), { kind: "cut", offset: 4 });
  });

  test("searches that read the input again and again reach a limit", () => {
    const input = new Uint8Array(20_000).fill(1);
    fails(
      () =>
        n.atLast(
          n.pair(
            n.takeWhile((byte) => byte === 1),
            tag("x"),
          ),
        )(input),
      { kind: "limit" },
    );
    fails(() => parse(n.untilEnd(n.pair(u8, n.opt(n.atLast(tag("x"))))), input), { kind: "limit" });
  });

  test("waits for the end of a stream", () => {
    expect(streamed(whole(n.atLast(marked)), utf8("#\x01a#\x01b"))).toEqual({ early: 0, records: ["b"] });
  });

  test("inspect shows the match and none of the tries before it", () => {
    const { root, unread } = inspect(n.struct({ name: n.atLast(marked) }), utf8("..#\x01a#\x09"));
    expect(root.children.map(({ name, value }) => [name, value])).toEqual([["name", "a"]]);
    expect(unread).toEqual([
      { start: 0, end: 2 },
      { start: 5, end: 7 },
    ]);
  });
});

describe("deferred", () => {
  const entries = n.untilEnd(n.within(u8, n.deferred(n.struct({ id: beU16 }))));

  test("runs its parser when asked, once", async () => {
    let calls = 0;
    const handle = parse(n.preceded(u8, n.deferred(n.map(u8, (byte) => [byte, ++calls]))), hex("00 07 08"));
    expect([calls, handle.offset, handle.length]).toEqual([0, 1, 2]);
    expect(handle.get()).toEqual([7, 1]);
    expect(await handle.load()).toBe(handle.get());
  });

  test("a fault shows when the value is asked for, at its place in the input", async () => {
    const [, bad] = parse(entries, hex("02 0001 01 02"));
    fails(() => bad.get(), { offset: 4, path: ["id"], found: "only 1 byte" });
    await expect(bad.load()).rejects.toThrow(n.ParseError);
    const lines = n.preceded(text.tag("a\n"), n.deferred(text.digit1));
    fails(() => parse(lines, "a\nx").get(), { line: 2, column: 1 });
  });

  test("keeps its refs, its region and its limits", () => {
    const sized = n.struct({ size: u8 }).extend(({ size }) => ({
      data: n.within(3, n.deferred(n.tuple(n.take(size), n.at(2, u8, { from: "region" }), n.at(0, u8)))),
    }));
    expect(parse(n.untilEnd(sized), hex("01 0a0b0c 02 0d0e0f")).map(({ data }) => data.get())).toEqual([
      [hex("0a"), 12, 1],
      [hex("0d0e"), 15, 1],
    ]);
    const nested = n.lazy(() => n.opt(n.pair(u8, nested)));
    fails(() => parse(n.deferred(nested), n.slice(hex("010203"), { maxDepth: 2 })).get(), { kind: "limit" });
  });

  test("a memo does not give the handle that was made for other refs", () => {
    const sizes = n.struct({ sizes: n.success([1, 2]) }).extend(({ sizes }) => ({
      all: n.each(sizes, (size) => n.peek(n.memo(n.deferred(n.take(size))))),
    }));
    expect(sizes(hex("0a0b"))[1].all.map((handle) => handle.get())).toEqual([hex("0a"), hex("0a0b")]);
  });

  test("a handle from a stream outlives the stream's buffer", () => {
    const records = [];
    const decoder = createDecoder(n.within(u8, n.deferred(beU16)), (record) => records.push(record));
    for (let id = 0; id < 20_000; id++) decoder.push(Uint8Array.of(2, id >> 8, id & 255));
    decoder.end();
    expect(records.filter((handle, id) => handle.get() === id && handle.offset === 3 * id + 1)).toHaveLength(20_000);
    expect(streamed(n.deferred(u8), hex("0102")).early).toBe(0);
  });

  test("encode takes a handle or a value, and refuses a handle that has none", () => {
    const [good, bad] = parse(entries, hex("02 0001 01 02"));
    expect(encode(entries, [{ id: 9 }, good])).toEqual(hex("02 0009 02 0001"));
    expect(() => encode(entries, [good, bad])).toThrow(EncodeError);
    expect(() => encode(n.pair(n.deferred(rest), u8), [hex("01"), 2])).toThrow(EncodeError);
    const checked = n.map(
      n.deferred(u8),
      (handle) => ({ handle }),
      ({ handle }) => handle,
    );
    expect(encode(checked, parse(checked, hex("07")))).toEqual(hex("07"));
  });
});
