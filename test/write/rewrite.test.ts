import { deflateSync, inflateSync } from "node:zlib";
import * as n from "nomkit";
import * as bit from "nomkit/bits";
import * as text from "nomkit/text";
import { rewrite } from "nomkit/write";
import { describe, expect, test } from "vitest";
import { fails, hex, refuses } from "../support/kit.js";

const { u8, at, struct, rest, take, tuple } = n;
const name = n.cString();
const sum = (bytes) => bytes.reduce((total, byte) => (total + byte) & 255, 0);
const withHeap = (head, fields) => struct(head).extend((refs) => ({ ...fields(refs), _heap: rest }));

function check(_, parser, before, edit, after) {
  const original = hex(before);
  const value = n.parse(parser, original);
  expect(rewrite(parser, original, value)).toEqual(original);
  expect(rewrite(parser, original, typeof edit === "function" ? edit(value) : edit)).toEqual(hex(after));
  expect(original).toEqual(hex(before));
}

describe("keeps", () => {
  const flagged = struct({ _flags: u8 }).extend(({ _flags }) => ({
    a: n.cond(
      _flags.map((flags) => flags & 1),
      u8,
    ),
    b: n.cond(
      _flags.map((flags) => flags & 2),
      u8,
    ),
  }));
  const packed = struct({ _word: n.beU16 }).extend(({ _word }) => ({ data: take(_word.map((word) => word & 0xfff)) }));
  const headed = struct({ _head: struct({ spare: n.varU32, size: u8, _pad: u8 }) }).extend(({ _head }) => ({
    name: n.string(_head.get("size")),
  }));
  const blocks = struct({ _size: u8 }).extend(({ _size }) => ({
    name: n.string(_size),
    _pad: n.skip(_size.map((size) => -size & 3)),
    id: u8,
  }));
  const item = struct({ id: u8, _spare: u8, level: u8 });
  const fields = n.taggedFields(
    n.varU32,
    { a: [1, u8], b: [2, u8, { repeated: true }], c: [3, u8, { default: 0 }] },
    { otherwise: u8 },
  );
  const chain = n.stateful(
    0,
    (_, { total }) => total,
    (before) =>
      struct({ _step: n.varU32 }).extend(({ _step }) => ({ total: n.derive([before, _step], (a, b) => a + b) })),
  );
  const plain = (input) => u8(input);

  test.each([
    ["long varints", tuple(n.varU32, n.varU32), "8100 8200", [1, 3], "8100 03"],
    ["a long prefix that is still right", n.string(n.varU32), "8100 61", "b", "8100 62"],
    ["flags that nothing reads", flagged, "f1 05", { a: 5, b: 6 }, "f3 05 06"],
    ["flags, when one is cleared", flagged, "f3 05 06", { b: 6 }, "f2 06"],
    ["the bits beside a length", packed, "a001 07", { data: hex("0708") }, "a002 0708"],
    ["the rest of a hidden header", headed, "8700 01 ee 61", { name: "ab" }, "8700 02 ee 6162"],
    ["padding of the same size", blocks, "01 61 eeeeee 07", { name: "b", id: 8 }, "01 62 eeeeee 08"],
    ["no padding of another size", blocks, "01 61 eeeeee 07", { name: "ab", id: 7 }, "02 6162 0000 07"],
    ["alignment", tuple(n.string(u8), n.align(4), u8), "01 61 eeee 07", ["b", undefined, 8], "01 62 eeee 08"],
    [
      "alignment that must change",
      tuple(n.string(u8), n.align(4), u8),
      "01 61 eeee 07",
      ["ab", undefined, 7],
      "02 6162 00 07",
    ],
    ["what a region leaves", n.lengthValue(u8, name), "03 6100 ee", "ab", "04 616200 ee"],
    ["what a fixed region leaves, in its place", n.lengthValue(5, name), "616200 eeff", "a", "610000 eeff"],
    [
      "reserved and trailing bits",
      n.bits(struct({ a: bit.take(2), _b: bit.take(3), c: bit.bool })),
      "3b",
      { a: 3, c: true },
      "ff",
    ],
    ["the alternative that a value had", n.dispatch(u8, { 1: u8, 2: n.beU16 }), "02 0005", 6, "02 0006"],
    ["no alternative that cannot hold it", n.dispatch(u8, { 1: u8, 2: n.beU16 }), "01 05", 256, "02 0100"],
    [
      "items around a removed one",
      n.count(item, u8),
      "03 01aa01 02bb02 03cc03",
      ([a, , c]) => [a, c],
      "02 01aa01 03cc03",
    ],
    [
      "items around a new one",
      n.untilEnd(item),
      "01aa01 03cc03",
      ([a, c]) => [a, { id: 2, level: 2 }, c],
      "01aa01 020002 03cc03",
    ],
    ["items that swap", n.untilEnd(item), "01aa01 02bb02 03cc03", (all) => all.toReversed(), "03cc03 02bb02 01aa01"],
    ["an edited item beside a removed one", n.untilEnd(item), "01aa01 02bb02", [{ id: 2, level: 9 }], "02bb09"],
    [
      "the order of tagged fields",
      fields,
      "02 01  09 09  8100 05  03 00",
      (v) => ({ ...v, a: 6, b: [1, 2] }),
      "02 01  02 02  09 09  8100 06  03 00",
    ],
    ["no entry for a default", fields, "03 04  01 05", (v) => ({ ...v, c: 0 }), "01 05"],
    [
      "the order of a permutation",
      n.permutation(n.preceded(n.tag("a"), u8), n.preceded(n.tag("b"), u8)),
      "6202 6101",
      [1, 3],
      "6203 6101",
    ],
    [
      "steps that still hold",
      n.untilEnd(chain),
      "8100 8100 8100 8100",
      (all) => all.with(1, { total: 3 }),
      "8100 02 00 8100",
    ],
    [
      "no hidden copy of a field that changes",
      struct({ _id: take(1) }).extend(({ _id }) => ({ id: _id, _copy: _id, _again: n.tag(_id) })),
      "01 01",
      { id: hex("02") },
      "02 02",
    ],
    ["plain functions and one-way maps", tuple(plain, n.map(u8, String), u8), "01 02 03", [1, "2", 4], "01 02 04"],
    ["what flatMap read first", n.flatMap(u8, (size) => n.string(size)), "02 6162", "cd", "02 6364"],
    [
      "a computed sum right",
      struct({ _x: u8, _sum: u8, a: u8 }).computed((_, bytes) => ({ _sum: bytes.map(sum) })),
      "10 11 01",
      { a: 2 },
      "10 12 02",
    ],
    [
      "a deferred part that is damaged",
      tuple(n.within(u8, n.deferred(n.beU16)), u8),
      "01 ff 01",
      ([part]) => [part, 2],
      "01 ff 02",
    ],
  ])("%s", check);

  test("compressed bytes while their content is unchanged", () => {
    const file = struct({ _size: u8, id: u8 }).extend(({ _size }) => ({
      words: n.transformed(take(_size), { decode: inflateSync, encode: deflateSync }, tuple(n.varU32, name)),
    }));
    const stored = deflateSync(hex("8100 6100"), { level: 0 });
    const original = Uint8Array.of(stored.length, 1, ...stored);
    expect(rewrite(file, original, { id: 2, words: [1, "a"] })).toEqual(original.with(1, 2));
    const changed = rewrite(file, original, { id: 1, words: [1, "b"] });
    expect([changed[0], [...inflateSync(changed.subarray(2))]]).toEqual([changed.length - 2, [0x81, 0, 0x62, 0]]);
  });
});

describe("text", () => {
  const comma = n.pair(text.char(","), text.multispace0);
  const list = n.delimited(
    text.token(text.char("[")),
    n.separatedList0(comma, text.integer, { trailing: true }),
    text.char("]"),
  );

  test.each([
    [[1, 5, 3], "[ 01,\n  5,   003, ]"],
    [[1, 3], "[ 01,\n  003, ]"],
    [[1, 2, 3, 4], "[ 01,\n  +2,   003,   4, ]"],
    [[], "[ ]"],
  ])("a string gives a string, with its spacing: %j", (value, result) => {
    expect(rewrite(list, "[ 01,\n  +2,   003, ]", value)).toBe(result);
  });

  test("new tokens are kept apart", () => {
    expect(rewrite(n.many(text.token(text.alpha1)), "a\tb ", ["a", "b", "c", "d"])).toMatch(/^a\tb c d ?$/);
  });
});

describe("pointers", () => {
  const titled = withHeap({ title: n.string(u8), _offsets: n.count(u8, u8) }, ({ _offsets }) => ({
    names: n.each(_offsets, (offset) => at(offset, name)),
  }));
  const shown = withHeap({ title: n.string(u8), offset: u8 }, ({ offset }) => ({ name: at(offset, name) }));
  const trailed = withHeap({ _end: n.atLast(struct({ _mark: n.tag("E"), offset: u8, spare: u8 })) }, ({ _end }) => ({
    name: at(_end.get("offset"), name),
  }));
  const before = "00 02 05 08 ee 616200 6300 ff";

  test.each([
    ["a shorter target stays", titled, before, { title: "", names: ["x", "c"] }, "00 02 05 08 ee 780000 6300 ff"],
    ["a longer one moves", titled, before, { title: "", names: ["ab", "cd"] }, "00 02 05 0b ee 616200 6300 ff 636400"],
    [
      "a shared one moves",
      titled,
      "00 02 04 05 616200",
      { title: "", names: ["xb", "b"] },
      "00 02 07 05 616200 786200",
    ],
    [
      "offsets follow their heap",
      titled,
      before,
      { title: "t", names: ["ab", "c"] },
      "01 74 02 06 09 ee 616200 6300 ff",
    ],
    [
      "a new one comes last",
      titled,
      before,
      { title: "", names: ["ab", "z", "c"] },
      "00 03 06 0c 09 ee 616200 6300 ff 7a00",
    ],
    [
      "a visible offset holds its heap",
      shown,
      "01 74 04 ee 6100",
      { title: "", offset: 4, name: "b" },
      "00 04 00 ee 6200",
    ],
    ["unless it changes too", shown, "00 03 ee 6100", { title: "t", offset: 4, name: "a" }, "01 74 04 ee 6100"],
    ["a trailer stays last", trailed, "ee 6100 45 01 ff", { name: "ab" }, "ee 6100 616200 45 03 ff"],
  ])("%s", check);

  test("an alternative that cannot be rewritten is not written afresh, which would lose what nothing reads", () => {
    refuses(() => rewrite(n.alt(shown, u8), hex("00 02 6100 ee"), { title: "", offset: 2, name: "ab" }));
  });

  test("a target that cannot grow or move is refused", () => {
    const original = hex("00 02 6100 ee");
    expect(refuses(() => rewrite(shown, original, { title: "", offset: 2, name: "ab" })).path).toEqual(["name"]);
    expect(refuses(() => rewrite(shown, original, { title: "t", offset: 2, name: "a" })).message).toMatch(
      /visible offset/,
    );
  });
});

test("a bad value, a bad original and a bad call each get their own error", () => {
  const entry = struct({ ids: n.count(u8, u8), label: n.map(u8, String) });
  expect(refuses(() => rewrite(entry, hex("01 01 01"), { ids: [256], label: "1" })).path).toEqual(["ids", 0]);
  expect(refuses(() => rewrite(entry, hex("01 01 01"), { ids: [1], label: "2" })).message).toMatch(/label: .*inverse/);
  fails(() => rewrite(entry, hex("01"), { ids: [], label: "" }), { offset: 1 });
  expect(() => rewrite(entry, { ids: [], label: "" }, hex("00 00"))).toThrow(/the original bytes/);
});

test("the result is never the original's memory", () => {
  const original = Buffer.of(1);
  expect(rewrite(u8, original, 1).buffer).not.toBe(original.buffer);
});
