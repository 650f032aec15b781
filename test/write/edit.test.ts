// Hidden bytes stay with their item, or the edit is refused.
import * as n from "nomkit";
import * as text from "nomkit/text";
import { edit, encode, rewrite } from "nomkit/write";
import { describe, expect, test } from "vitest";
import { fails, hex, refuses, utf8 } from "../support/kit.js";

const { u8, struct, take, count, at, rest, untilEnd } = n;
const record = struct({ id: n.beU16, _mark: n.beU16, level: u8 });
const records = untilEnd(record);
const bytesOf = (items, markOf = ({ id }) => id + 1) =>
  Uint8Array.from(items.flatMap((one) => [one.id >> 8, one.id & 255, markOf(one) >> 8, markOf(one) & 255, one.level]));

describe("rewrite finds the items of a long list", () => {
  const items = Array.from({ length: 3000 }, (_, id) => ({ id, level: (id * 7919) % 200 }));
  const raised = (all) => all.map((one) => ({ ...one, level: one.level + 1 }));
  const sorted = (all) => all.toSorted((a, b) => a.level - b.level);

  test.each([
    ["sorted", sorted],
    ["rotated", (all) => [...all.slice(1700), ...all.slice(0, 1700)]],
    ["filtered", (all) => all.filter(({ level }) => level % 3)],
    [
      "with a few far apart changed, moved and removed",
      (all) => [all[2900], ...all.slice(1, 900), ...raised(all.slice(900, 903)), ...all.slice(950, 2900)],
    ],
    ["all changed", raised],
    ["all changed, and some removed", (all) => raised(all.slice(100))],
    ["all changed and sorted", (all) => raised(sorted(all))],
  ])("%s", (_, change) => expect(rewrite(records, bytesOf(items), change(items))).toEqual(bytesOf(change(items))));

  test("with many equal items changed in place", () => {
    const flat = items.map(({ id }) => ({ id: 0, level: id % 2, mark: id }));
    const changed = flat.map((one, index) => (index % 13 === 0 ? { ...one, level: 9 } : one));
    const [markOf, value] = [({ mark }) => mark, changed.map(({ id, level }) => ({ id, level }))];
    expect(rewrite(records, bytesOf(flat, markOf), value)).toEqual(bytesOf(changed, markOf));
  });

  test("in a number of comparisons that is linear", () => {
    const readsFor = (length) => {
      let reads = 0;
      const counted = sorted(items.slice(0, length)).map(({ id, level }) =>
        Object.defineProperty({ level }, "id", { enumerable: true, get: () => id + 0 * reads++ }),
      );
      rewrite(records, bytesOf(items.slice(0, length)), counted);
      return reads;
    };
    expect(readsFor(3000)).toBeLessThan(12 * readsFor(300));
  });
});

test.each([
  ["a tie keeps items in place", [2, 5, 3], "2 #a\n5 #b\n3 #c\n"],
  ["a swap is a move", [2, 1, 3], "2 #b\n1 #a\n3 #c\n"],
  ["fewer edits win", [2, 3, 5], "2 #b\n3 #c\n5\n"],
  ["a move beside a removal", [3, 2], "3 #c\n2 #b\n"],
])("%s", (_, value, result) => {
  const lines = untilEnd(n.terminated(text.integer, n.pair(text.notLineEnding, text.lineEnding)));
  expect(rewrite(lines, "1 #a\n2 #b\n3 #c\n", value)).toBe(result);
});

describe("edit", () => {
  const original = hex("0001aaaa05 0001bbbb05");
  const two = struct({
    left: count(record, u8),
    right: count(record, u8),
    spare: n.opt(n.preceded(n.tag([1]), record)),
  });

  test("tells equal objects apart, also where the value stays equal", () => {
    expect(edit(records, original, (all) => all.reverse())).toEqual(hex("0001bbbb05 0001aaaa05"));
    expect(edit(n.pair(record, record), original, (all) => all.reverse())).toEqual(hex("0001bbbb05 0001aaaa05"));
    expect(edit(records, original, (all) => all.push(all[0]))).toEqual(hex("0001aaaa05 0001bbbb05 0001aaaa05"));
  });

  test("follows an object into another list, into a new one and into a field", () => {
    const before = hex("02 0001aaaa05 0001bbbb05 00");
    expect(edit(two, before, ({ left, right }) => right.push(left.shift()))).toEqual(
      hex("01 0001bbbb05 01 0001aaaa05"),
    );
    expect(edit(two, before, (all) => Object.assign(all, { spare: all.left.pop() }))).toEqual(
      hex("01 0001aaaa05 00 01 0001bbbb05"),
    );
    const groups = untilEnd(struct({ _mark: u8, items: count(record, u8) }));
    const split = (all) => all.push({ items: [all[0].items.shift()] });
    expect(edit(groups, hex("ee 02 0001aaaa05 0001bbbb05"), split)).toEqual(hex("ee 01 0001bbbb05 00 01 0001aaaa05"));
  });

  test("takes a copy for its original, and a new object for new", () => {
    expect(edit(records, original, (all) => all.splice(1, 1, { ...all[1], level: 6 }))).toEqual(
      hex("0001aaaa05 0001bbbb06"),
    );
    expect(edit(records, original, (all) => all.splice(1, 1, { id: 2, level: 6 }))).toEqual(
      hex("0001aaaa05 0002000006"),
    );
  });

  test.each([
    [
      "a map",
      n.map(
        records,
        (items) => ({ items }),
        ({ items }) => items,
      ),
      ({ items }) => items,
    ],
    ["a deferred part", n.deferred(records), (part) => part.get()],
    ["a memo", n.memo(records), (items) => items],
    [
      "items that are mapped",
      untilEnd(
        n.map(
          record,
          ({ id, level }) => [id, level],
          ([id, level]) => ({ id, level }),
        ),
      ),
      (items) => items,
    ],
  ])("sees through %s", (_, parser, listIn) => {
    expect(edit(parser, original, (value) => listIn(value).shift())).toEqual(hex("0001bbbb05"));
  });

  test("follows the entries of a repeated field, and the rows of a hidden table", () => {
    const fields = n.taggedFields(u8, { all: [1, record, { repeated: true }] });
    expect(edit(fields, hex("01 0001aaaa05 01 0001bbbb05"), ({ all }) => all.shift())).toEqual(hex("01 0001bbbb05"));
    const table = struct({ _rows: count(struct({ size: u8, _mark: u8 }), u8) }).extend(({ _rows }) => ({
      files: n.each(_rows, (row) => struct({ data: take(row.get("size")) })),
    }));
    expect(edit(table, hex("02 01aa 01bb 07 08"), ({ files }) => files.reverse())).toEqual(hex("02 01bb 01aa 08 07"));
  });

  test("leaves the original alone, and passes errors on", () => {
    const buffer = Buffer.of(1, 7);
    expect([edit(take(u8), buffer, (data) => data.fill(9)), buffer]).toEqual([hex("01 09"), Buffer.of(1, 7)]);
    fails(() => edit(records, hex("01"), () => {}));
    expect(refuses(() => edit(records, original, (all) => all.push(all))).path).toEqual([2]);
    expect(() => edit(records, original, (all) => all[2].id)).toThrow(TypeError);
    expect(() => edit(records, original, [])).toThrow(/and a function/);
  });
});

describe("separators and lines", () => {
  const gap = n.many0(n.alt(text.multispace1, n.delimited(text.char("#"), text.notLineEnding, text.lineEnding)));
  const token = (parser) => text.token(parser, gap);
  const list = (options) =>
    n.delimited(
      token(text.char("[")),
      n.separatedList0(token(text.char(",")), token(text.u16), options),
      text.char("]"),
    );
  const [loose, strict] = [list({ trailing: true }), list({})];
  const commented = "[\n  1, # a\n  2, # b\n  3, # c\n]";

  test.each([
    [loose, commented, [1, 2], "[\n  1, # a\n  2, # b\n]"],
    [loose, commented, [3, 2, 1], "[\n  3, # c\n  2, # b\n  1, # a\n]"],
    [loose, commented, [1, 9, 2, 3, 8], "[\n  1, # a\n  9,\n  2, # b\n  3, # c\n  8,\n]"],
    [loose, "[\r\n\t1, # a\r\n]", [1, 2], "[\r\n\t1, # a\r\n\t2,\r\n]"],
    [strict, "[\n  1,\n  2\n]", [1, 2, 3], "[\n  1,\n  2,\n  3\n]"],
    [strict, "[\n  1\n]", [1, 2], "[\n  1,\n  2\n]"],
    [strict, "[\n  1,\n  2\n]", [1], "[\n  1\n]"],
    [strict, "[ 1, 2 ]", [2, 1], "[ 2, 1 ]"],
    [strict, "[\n  1, # a\n  2 # b\n]", [1], "[\n  1 # a\n]"],
    [strict, "[\n  1, # a\n  2 # b\n]", [1, 2, 3], "[\n  1, # a\n  2, # b\n  3\n]"],
  ])("%#: %j", (parser, before, value, after) => {
    expect(rewrite(parser, before, value)).toBe(after);
    expect(rewrite(parser, utf8(before), value)).toEqual(utf8(after));
  });

  test("a comment that has no place without its separator is not dropped", () => {
    const bare = n.separatedList0(n.pair(text.char(","), gap), text.u16);
    expect(refuses(() => rewrite(bare, "1, # a\n2", [1])).message).toMatch(
      /\[0\]: .*hidden bytes ", # a\\n" at offset 1/,
    );
    expect(rewrite(bare, "1, \n2", [1])).toBe("1");
  });

  const setting = (end) =>
    struct({ _indent: text.space0, key: text.alpha1, _is: text.char("="), value: text.integer, _end: end });
  const remark = n.opt(n.pair(text.tag(" #"), text.notLineEnding));
  const added = { key: "c", value: 3 };

  test.each([
    ["its ending and indentation", n.pair(remark, text.lineEnding), "\ta=1 # x\r\n", "\ta=1 # x\r\n\tc=3\r\n"],
    ["an ending that is optional", n.opt(text.lineEnding), "a=1\r\nb=2", "a=1\r\nb=2\r\nc=3"],
    ["an ending after a comment", n.pair(remark, n.alt(text.lineEnding, n.eof)), "a=1 # x", "a=1 # x\nc=3\n"],
    ["an ending that is no line's", n.alt(n.eof, text.char(";")), "a=1", "a=1;c=3"],
    ["no blank lines", text.multispace0, "a=1\n\nb=2\n", "a=1\n\nb=2\nc=3\n"],
  ])("a new line takes from its neighbour %s", (_, end, before, after) => {
    expect(edit(untilEnd(setting(end)), before, (all) => all.push(added))).toBe(after);
  });

  test("a last line with no ending may move up, and tokens that meet are kept apart", () => {
    expect(edit(untilEnd(setting(n.alt(text.lineEnding, n.eof))), "a=1\r\nb=2", (all) => all.reverse())).toBe(
      "b=2\r\na=1\r\n",
    );
    expect(rewrite(n.many(text.token(text.alpha1)), "a b", ["b", "a"])).toBe("b a ");
  });

  test("a comment outlives a change to another option", () => {
    const value = n.lazy(() =>
      n.alt(
        token(text.u16),
        token(text.alpha1),
        n.delimited(token(text.char("(")), n.many0(value), token(text.char(")"))),
      ),
    );
    expect([rewrite(value, "1 # a\n", "x"), rewrite(value, "1 # a\n", [2]), rewrite(value, "(2) # a\n", 1)]).toEqual([
      "x # a\n",
      "(2) # a\n",
      "1 # a\n",
    ]);
  });
});

describe("hidden parts", () => {
  const table = (hidden) =>
    struct({ _count: u8 }).extend(({ _count }) => ({ items: count(u8, _count), _more: hidden(_count) }));
  const ahead = struct({ _count: u8 }).extend(({ _count }) => ({ _more: take(_count), items: count(u8, _count) }));

  test.each([
    ["bytes", table(take), "02 0102 aabb", "03 010203 aabb00"],
    [
      "skipped words",
      table((size) => n.skip(size.map((all) => all * 2))),
      "02 0102 aabbccdd",
      "03 010203 aabbccdd0000",
    ],
    ["a list", table((size) => count(u8, size)), "02 0102 aabb", "03 010203 aabb00"],
    ["bytes in front", ahead, "02 aabb 0102", "03 aabb00 010203"],
  ])("%s keep their start when they grow, and are named if they would shrink", (_, parser, before, after) => {
    expect(rewrite(parser, hex(before), { items: [1, 2, 3] })).toEqual(hex(after));
    expect(rewrite(parser, hex(after), { items: [1, 2] })).toEqual(hex(before));
    expect(refuses(() => rewrite(parser, hex(before), { items: [1] })).message).toMatch(
      /_more: .*would drop the hidden bytes <(bb|cc dd)>/,
    );
  });

  test("a reserved field goes along to another option that has it", () => {
    const form = (code, size) => struct({ _form: n.tag([code]), _reserved: u8, size });
    expect(rewrite(n.alt(form(1, u8), form(2, n.beU16)), hex("01 ee 05"), { size: 256 })).toEqual(hex("02 ee 0100"));
  });

  test.each([
    [n.preceded(text.space0, text.u32), "   17", [5, 12345], ["    5", "12345"]],
    [n.preceded(text.space0, text.u32), "00017", [5], ["00005"]],
    [n.terminated(text.alpha1, text.space0), "abcde", ["a"], ["a    "]],
    [n.pair(text.token(text.alpha1), text.u8), "ab  1", [["ab", 100]], ["ab100"]],
  ])("padding gives way in a fixed width: %#", (inner, before, values, results) => {
    expect(values.map((value) => rewrite(n.within(5, inner), before, value))).toEqual(results);
  });

  test("a full lengthValue is padded as its original was", () => {
    expect(rewrite(n.lengthValue(5, n.preceded(text.space0, text.u32)), "   17", 5)).toBe("    5");
  });

  test("what only encode can write is written so if nothing is lost, and otherwise the bytes at stake are named", () => {
    const shown = struct({ _reserved: u8, offset: u8 }).extend(({ offset }) => ({
      name: at(offset, n.cString()),
      _heap: rest,
    }));
    const value = { offset: 2, name: "ab" };
    expect(rewrite(shown, hex("00 02 6100"), value)).toEqual(encode(shown, value));
    expect(refuses(() => rewrite(shown, hex("ee 02 6100"), value)).message).toMatch(
      /would drop the original's hidden bytes, the first at offset 0 in _reserved/,
    );
  });
});

describe("what is stored beside a number stays when the number changes", () => {
  const marked = n.terminated(u8, n.skip(1));
  const masked = n.map(u8, (word) => word & 15);
  const kinds = (selector) =>
    n.tagged(selector, { small: [1, struct({ size: u8 })], big: [2, struct({ size: n.beU16 })] });
  const summed = n.checksummed(u8, marked, (all) => all[0]);

  test.each([
    ["a length", take(marked), "01 ee 07", hex("0708"), "02 ee 0708"],
    ["a length under a mask", take(masked), "e1 07", hex("0708"), "e2 0708"],
    ["a count", count(u8, marked), "01 ee 07", [7, 8], "02 ee 0708"],
    ["a region's size", n.within(marked, untilEnd(u8)), "01 ee 07", [7, 8], "02 ee 0708"],
    ["an offset", n.terminated(at(marked, n.cString()), rest), "02 ee 6100", "ab", "04 ee 6100 616200"],
    ["a selector", kinds(marked), "01 ee 07", { type: "big", value: { size: 7 } }, "02 ee 0007"],
    ["a selector under a mask", kinds(masked), "e1 07", { type: "big", value: { size: 7 } }, "e2 0007"],
    ["a sum", summed, "07 07 ee", 8, "08 08 ee"],
  ])("%s", (_, parser, before, value, after) => expect(rewrite(parser, hex(before), value)).toEqual(hex(after)));
});

test("another variant takes over a reserved field of the same name", () => {
  const form = (size) => struct({ _reserved: u8, size });
  const sized = n.tagged(u8, { small: [1, form(u8)], big: [2, form(n.beU16)] });
  expect(rewrite(sized, hex("01 ee 05"), { type: "big", value: { size: 256 } })).toEqual(hex("02 ee 0100"));
});

test("a tagged field that takes its default stays if it holds hidden bytes", () => {
  const fields = n.taggedFields(u8, { level: [1, n.terminated(u8, n.skip(1)), { default: 0 }] });
  expect(rewrite(fields, hex("01 05 ee"), { level: 0 })).toEqual(hex("01 00 ee"));
  expect(rewrite(fields, hex("01 05 00"), { level: 0 })).toEqual(hex(""));
});

describe("new text follows the style of the old", () => {
  const line = (key) => n.delimited(text.tag(key), text.u8, text.lineEnding);
  const spaced = n.preceded(text.multispace0, text.u8);
  const list = n.delimited(
    text.char("["),
    n.separatedList0(text.char(","), spaced),
    n.pair(text.multispace0, text.char("]")),
  );

  test("a part outside any list ends its line as the file does", () => {
    const config = struct({ a: line("a="), b: n.opt(line("b=")) });
    expect(rewrite(config, "a=1\r\n", { a: 1, b: 2 })).toBe("a=1\r\nb=2\r\n");
    expect(rewrite(config, "a=1\n", { a: 1, b: 2 })).toBe("a=1\nb=2\n");
    expect(encode(config, { a: 1, b: 2 })).toEqual(utf8("a=1\nb=2\n"));
  });

  test.each([
    ["[1, 2]", [1, 2, 3], "[1, 2, 3]"],
    ["[1, 2]", [0, 1, 2], "[0, 1, 2]"],
    ["[1, 2]", [2], "[2]"],
    ["[\r\n  1,\r\n  2\r\n]", [0, 1, 2, 3], "[\r\n  0,\r\n  1,\r\n  2,\r\n  3\r\n]"],
  ])("items that hold the space in front of them: %j to %j", (before, value, after) =>
    expect(rewrite(list, before, value)).toBe(after),
  );

  test("a new item is indented as its neighbour's value is, below a comment", () => {
    const comments = n.many0(n.alt(text.multispace1, n.pair(text.char("#"), text.notLineEnding)));
    const lines = untilEnd(n.delimited(comments, text.u8, text.lineEnding));
    expect(rewrite(lines, "# one\n  1\n", [1, 2])).toBe("# one\n  1\n  2\n");
  });

  test("a last line gets its ending when something is to follow it", () => {
    const end = n.pair(text.notLineEnding, n.alt(text.lineEnding, n.eof));
    const section = struct({
      name: n.terminated(text.alpha1, end),
      ids: n.many0(n.terminated(struct({ id: text.u8 }), end)),
    });
    const moved = edit(untilEnd(section), "a\r\n1 one\r\nb", ([from, to]) => to.ids.push(from.ids.pop()));
    expect(moved).toBe("a\r\nb\r\n1 one\r\n");
  });

  test("an object takes its comment to another list", () => {
    const comma = n.tuple(text.char(","), text.notLineEnding, text.lineEnding);
    const items = n.terminated(n.separatedList0(comma, struct({ id: text.u8 }), { trailing: true }), text.char(";"));
    const moved = edit(n.pair(items, items), "1, one\n2, two\n;3, three\n;", ([from, to]) => to.push(from.shift()));
    expect(moved).toBe("2, two\n;3, three\n1, one\n;");
  });
});

describe("an offset into another part", () => {
  test("follows its target when the bytes that it leads into grow", () => {
    const file = struct({ first: at(u8, u8), data: take(u8) });
    expect(rewrite(file, hex("03 02 0708"), { first: 8, data: hex("060708") })).toEqual(hex("04 03 060708"));
    expect(rewrite(file, hex("03 02 0708"), { first: 8, data: hex("070809") })).toEqual(hex("03 03 070809"));
  });

  const movie = (offset, media) =>
    struct({ title: n.string(u8), samples: count(offset, u8), media: n.within(u8, media), notes: count(u8, u8) });
  const hidden = movie(at(n.varU32, take(1)), n.skip(n.restLen));
  const before = hex("01 41 02 07 06 02 aabb 00");

  test("follows that part, also where its own field grows", () => {
    expect(edit(hidden, before, (all) => Object.assign(all, { title: "AB" }))).toEqual(
      hex("02 4142 02 08 07 02 aabb 00"),
    );
    const long = edit(hidden, before, (all) => Object.assign(all, { title: "A".repeat(200) }));
    expect(long.subarray(201)).toEqual(hex("02 d001 cf01 02 aabb 00"));
    expect(edit(hidden, before, ({ samples }) => samples.pop())).toEqual(hex("01 41 01 06 02 aabb 00"));
  });

  test("follows an item that moves, and is refused if that is removed", () => {
    const file = struct({ _first: at(u8, u8), items: count(struct({ id: u8 }), u8) });
    expect(edit(file, hex("02 02 07 08"), ({ items }) => items.reverse())).toEqual(hex("03 02 08 07"));
    expect(refuses(() => edit(file, hex("02 02 07 08"), ({ items }) => items.shift())).message).toMatch(
      /_first: its target/,
    );
  });

  test("that is visible is not left to point at other bytes", () => {
    const shown = movie(
      struct({ offset: u8 }).extend(({ offset }) => ({ data: at(offset, take(1)) })),
      n.skip(n.restLen),
    );
    expect(refuses(() => edit(shown, before, (all) => Object.assign(all, { title: "AB" }))).message).toMatch(
      /has moved with the part/,
    );
  });

  test("in DNS, a pointer stays while its target does", () => {
    const label = n.string(n.verify(u8, (size) => size > 0 && size < 64));
    const name = n.lazy(() =>
      n.map(
        struct({
          labels: n.many0(label),
          tail: n.alt(n.value([], n.tag([0])), at(n.preceded(n.tag([0xc0]), u8), name)),
        }),
        ({ labels, tail }) => [...labels, ...tail],
        (labels) => ({ labels, tail: [] }),
      ),
    );
    const names = hex("0161 0162 00 c000 c002");
    expect(rewrite(count(name, 3), names, [["xy", "b"], ["a", "b"], ["b"]])).toEqual(
      hex("027879 0162 00 0161 0162 00 c003"),
    );
  });
});

test("a footer that its length leads to changes its size in place", () => {
  const fromEnd = (offset, parser) => at(offset, parser, { from: "end" });
  const file = struct({ _size: fromEnd(1, u8) }).extend(({ _size }) => ({
    footer: fromEnd(
      _size.map((size) => size + 1),
      take(_size),
    ),
    _data: rest,
  }));
  expect(rewrite(file, hex("eeee 0102 02"), { footer: hex("07") })).toEqual(hex("eeee 07 01"));
  expect(rewrite(file, hex("eeee 0102 02"), { footer: hex("070809") })).toEqual(hex("eeee 070809 03"));
});
