// The classes of hidden field that docs/writing.md lists, on grammars as their specifications give them.
import * as n from "nomkit";
import * as bit from "nomkit/bits";
import * as text from "nomkit/text";
import { encode, encodeText, rewrite } from "nomkit/write";
import { describe, expect, test } from "vitest";
import { bothWays, hex, refuses, utf8 } from "../support/kit.js";

const { u8, beU16, beU32, beU64, struct, take, cond, derive, dispatch, each, count, at, rest, within } = n;
const data = (length) => ({ data: new Uint8Array(length) });

/** Asserts what comes in front of `length` bytes of data, and that it all reads back. */
function expectHead(parser, length, head, more = {}) {
  const value = { ...data(length), ...more };
  const bytes = encode(parser, value);
  expect(bytes.subarray(0, bytes.length - length)).toEqual(hex(head));
  expect(n.parse(parser, bytes).data.length).toBe(length);
}

describe("flags", () => {
  const fieldsAt = (places, isSet) => Object.fromEntries(places.map((place) => [`f${place}`, cond(isSet(place), u8)]));
  const bitOf = (word, place) => ((word >> BigInt(place)) & 1n) === 1n;

  test.each([
    ["u64", beU64, 64],
    ["i64", n.beI64, 64],
    ["u128", n.beU128, 128],
    ["a bit field", n.bits(bit.takeBig(72)), 72],
  ])("each bit of %s is set alone", (_, word, width) => {
    const places = [...Array(width).keys()];
    const flagged = struct({ _flags: word }).extend(({ _flags }) =>
      fieldsAt(places, (place) => _flags.map((all) => bitOf(all, place))),
    );
    for (const place of places) {
      const bits = ((1n << BigInt(place)) | 2n).toString(16).padStart(width / 4, "0");
      expect(encode(flagged, { f1: 7, [`f${place}`]: 7 })).toEqual(hex(bits + (place === 1 ? "07" : "0707")));
    }
  });

  test("the sign bit of a signed word", () => {
    const signed = struct({ _flags: n.beI32 }).extend(({ _flags }) =>
      fieldsAt([0, 31], (place) => _flags.map((all) => (all >>> place) & 1)),
    );
    bothWays(signed, hex("80000001 05 06"), { f0: 5, f31: 6 });
  });

  test("a bitmap of bytes", () => {
    const mapped = struct({ _map: take(3) }).extend(({ _map }) =>
      fieldsAt([0, 9, 23], (place) => _map.map((bytes) => (bytes[place >> 3] & (128 >> (place & 7))) !== 0)),
    );
    bothWays(mapped, hex("004001 05 06"), { f9: 5, f23: 6 });
  });

  test("sizes, cases, patterns and visible flags that share a wide word", () => {
    const packed = struct({ _word: beU64 }).extend(({ _word }) => ({
      urgent: _word.map((word) => bitOf(word, 55)),
      id: dispatch(
        _word.map((word) => Number((word >> 56n) & 3n)),
        { 0: n.success(undefined), 2: u8 },
      ),
      extra: cond(
        _word.map((word) => word >> 60n === 5n),
        u8,
      ),
      data: take(_word.map((word) => Number((word >> 32n) & 0xfffffn))),
    }));
    expectHead(packed, 70_000, "5281117000000000 01 02", { urgent: true, id: 1, extra: 2 });
    expectHead(packed, 1, "0000000100000000", { urgent: false });
  });

  const bitmaps = struct({ _primary: beU64 }).extend(({ _primary }) => ({
    _secondary: cond(
      _primary.map((word) => bitOf(word, 63)),
      beU64,
    ),
  }));
  const NUMBERS = [2, 64, 65, 70, 128];

  test.each([
    [
      "each field reads one word",
      ({ _primary, _secondary }) =>
        fieldsAt(NUMBERS, (number) =>
          (number <= 64 ? _primary : _secondary).map((word) => bitOf(word ?? 0n, (128 - number) % 64)),
        ),
    ],
    [
      "the words are joined",
      ({ _primary, _secondary }) => {
        const bitmap = derive([_primary, _secondary], (high, low) => (high << 64n) | (low ?? 0n));
        return fieldsAt(NUMBERS, (number) => bitmap.map((all) => bitOf(all, 128 - number)));
      },
    ],
  ])("ISO 8583, where %s", (_, fields) => {
    const message = bitmaps.extend(fields);
    bothWays(message, hex("4000000000000001 01 02"), { f2: 1, f64: 2 });
    bothWays(message, hex("c000000000000000 0400000000000001 01 02 03"), { f2: 1, f70: 2, f128: 3 });
    bothWays(message, hex("0000000000000000"), {});
  });

  test("two plain words that are joined", () => {
    const joined = struct({ _high: beU32, _low: beU32 }).extend(({ _high, _low }) =>
      fieldsAt([0, 40], (place) =>
        derive([_high, _low], (high, low) => bitOf((BigInt(high) << 32n) | BigInt(low), place)),
      ),
    );
    bothWays(joined, hex("00000100 00000001 05 06"), { f0: 5, f40: 6 });
  });
});

describe("a field that decides on another", () => {
  const webSocket = struct({ _head: n.bits(struct({ masked: bit.bool, size: bit.take(7) })) })
    .extend(({ _head }) => ({
      _extended: dispatch(_head.get("size"), { 126: beU16, 127: beU64 }, n.success(undefined)),
      key: cond(_head.get("masked"), take(4)),
    }))
    .extend(({ _head, _extended }) => ({
      data: take(derive([_head, _extended], (head, long) => Number(long ?? head.size))),
    }));
  const box = struct({ _size: beU32, type: n.string(4) })
    .extend(({ _size }) => ({
      _large: cond(
        _size.map((size) => size === 1),
        beU64,
      ),
    }))
    .extend(({ _size, _large }) => ({
      data: take(derive([_size, _large], (size, large) => (size === 1 ? Number(large) - 16 : size - 8))),
    }));
  const berByBytes = struct({ _first: u8 })
    .extend(({ _first }) => ({ _long: take(_first.map((first) => (first < 128 ? 0 : first - 128))) }))
    .extend(({ _first, _long }) => ({
      data: take(
        derive([_first, _long], (first, long) =>
          first < 128 ? first : long.reduce((sum, byte) => sum * 256 + byte, 0),
        ),
      ),
    }));
  const berByCases = struct({ _first: u8 })
    .extend(({ _first }) => ({
      _size: dispatch(
        _first,
        { 131: n.beU24, 130: beU16, 129: u8 },
        n.verify(_first, (first) => first < 128),
      ),
    }))
    .extend(({ _size }) => ({ data: take(_size) }));
  const twice = struct({ _a: u8 })
    .extend(({ _a }) => ({
      _b: cond(
        _a.map((a) => a === 255),
        beU16,
      ),
    }))
    .extend(({ _b }) => ({
      _c: cond(
        _b.map((b) => b === 65535),
        beU32,
      ),
    }))
    .extend(({ _a, _b, _c }) => ({ data: take(derive([_a, _b, _c], (a, b, c) => c ?? b ?? a)) }));

  test.each([
    ["WebSocket", webSocket, { 0: "00", 125: "7d", 126: "7e 007e", 65535: "7e ffff", 65536: "7f 0000000000010000" }],
    ["BER, by bytes", berByBytes, { 0: "00", 127: "7f", 128: "81 80", 256: "82 0100", 70000: "83 011170" }],
    ["BER, by cases", berByCases, { 0: "00", 127: "7f", 128: "81 80", 256: "82 0100", 70000: "83 011170" }],
    ["two escapes", twice, { 254: "fe", 255: "ff 00ff", 65535: "ff ffff 0000ffff" }],
  ])("%s takes the shortest form", (_, parser, heads) => {
    for (const [length, head] of Object.entries(heads)) expectHead(parser, Number(length), head);
  });

  test("the flag beside the length, and a size that counts its header", () => {
    expectHead(webSocket, 200, "fe 00c8 01020304", { key: hex("01020304") });
    expectHead(box, 3, "0000000b 66726565", { type: "free" });
  });

  test("a rewrite keeps a long form that still fits, and leaves a short one that does not", () => {
    expect(rewrite(box, hex("00000001 66726565 0000000000000011 00"), { type: "free", ...data(2) })).toEqual(
      hex("00000001 66726565 0000000000000012 0000"),
    );
    expect(rewrite(twice, hex("01 00"), data(300)).subarray(0, 3)).toEqual(hex("ff 012c"));
  });

  test("padding that is derived from the length", () => {
    const padded = twice.extend(({ _a, _b, _c }) => ({
      _pad: n.skip(derive([_a, _b, _c], (a, b, c) => (c ?? b ?? a) & 1)),
    }));
    expect([3, 301].map((length) => encode(padded, data(length)).length)).toEqual([5, 305]);
  });

  test("one width for all the items of a list", () => {
    const sized = (width) =>
      struct({ _size: dispatch(width, { 1: u8, 2: beU16 }) }).extend(({ _size }) => ({ data: take(_size) }));
    const list = struct({ _width: u8 }).extend(({ _width }) => ({ items: count(sized(_width), u8) }));
    expect(encode(list, { items: [data(1), data(2)] })).toEqual(hex("01 02 01 00 02 0000"));
    expect(encode(list, { items: [data(1), data(256)] }).subarray(0, 7)).toEqual(hex("02 02 0001 00 0100"));
  });

  test("a length that no form holds", () => {
    const short = struct({ _a: u8 })
      .extend(({ _a }) => ({
        _b: cond(
          _a.map((a) => a === 255),
          beU16,
        ),
      }))
      .extend(({ _a, _b }) => ({ data: take(derive([_a, _b], (a, b) => b ?? a)) }));
    expect(refuses(() => encode(short, data(70_000))).message).toMatch(/_[ab]: .*70000 for data/);
  });
});

describe("a hidden table", () => {
  const table = struct({ _rows: count(struct({ name: u8, size: u8, offset: u8, _spare: u8 }), u8) }).extend(
    ({ _rows }) => ({
      names: each(_rows, (row) => n.string(row.get("name"))),
      sizes: each(_rows, (row) => row.get("size")),
      files: each(_rows, (row) => at(row.get("offset"), take(row.get("size")))),
      _heap: rest,
    }),
  );
  const value = { names: ["a", "bc"], sizes: [2, 1], files: [hex("0708"), hex("09")] };

  test("merges what each loop needs", () => bothWays(table, hex("02 01020c00 02010e00 61 6263 0708 09"), value));

  test("keeps each row with its items in a rewrite", () => {
    const reversed = Object.fromEntries(Object.entries(value).map(([key, list]) => [key, list.toReversed()]));
    expect(rewrite(table, hex("02 01020caa 02010ebb 61 6263 0708 09"), reversed)).toEqual(
      hex("02 02010ebb 01020caa 6263 61 0708 09"),
    );
  });

  test("loops that disagree are named, and no field that the grammar lacks", () => {
    expect(refuses(() => encode(table, { ...value, sizes: [2] })).message).toMatch(
      /sizes: it has 1 item, .* _rows has 2/,
    );
    const { message, path } = refuses(() => encode(table, { ...value, sizes: [2, 5] }));
    expect([message, path]).toEqual([expect.stringMatching(/5 for sizes .* 1 for files/), ["files", 1]]);
  });

  test("behind an inverse, and as bytes", () => {
    const rows = n.map(
      count(n.pair(u8, u8), u8),
      (all) => all.map(([words, spare]) => ({ words, spare })),
      (all) => all.map(({ words, spare }) => [words, spare]),
    );
    const parts = (list, sizeOf) =>
      struct({ _table: list }).extend(({ _table }) => ({ parts: each(_table, (row) => take(sizeOf(row))) }));
    bothWays(
      parts(rows, (row) => row.get("words").map((words) => words * 2)),
      hex("01 0100 0708"),
      { parts: [hex("0708")] },
    );
    bothWays(
      parts(take(u8), (size) => size),
      hex("02 0201 0708 09"),
      { parts: [hex("0708"), hex("09")] },
    );
  });
});

describe("a shared size", () => {
  const page = (size) => within(size, struct({ name: n.cString(), _free: rest }));
  const book = struct({ _size: u8 }).extend(({ _size }) => ({ pages: count(page(_size.map((size) => size - 1)), u8) }));
  const named = (...names) => ({ pages: names.map((name) => ({ name })) });

  test("is the largest that any region needs", () =>
    bothWays(book, hex("04 03 610000 626300 000000"), named("a", "bc", "")));

  test("stays in a rewrite while the data fits it", () => {
    const original = hex("04 02 6100aa 6200bb");
    expect(rewrite(book, original, named("", "b"))).toEqual(hex("04 02 0000aa 6200bb"));
    expect(rewrite(book, original, named("abc", "b"))).toEqual(hex("06 02 61626300aa 6200bb0000"));
  });

  test("of a hidden run in front of the data", () => {
    const table = struct({ _count: u8 }).extend(({ _count }) => ({ _spare: take(_count), items: count(u8, _count) }));
    bothWays(table, hex("02 0000 0506"), { items: [5, 6] });
  });

  test("is no reason to pass over an option that fits as it is", () => {
    const plain = struct({ pages: count(struct({ name: n.cString() }), u8) });
    const either = n.alt(n.preceded(n.tag([1]), book), n.preceded(n.tag([2]), plain));
    expect([named("a", "bc"), named("a", "b")].map((value) => encode(either, value)[0])).toEqual([2, 1]);
    expect(encode(n.opt(book), named("a", "bc"))[0]).toBe(4);
  });
});

test("a peek has the value of what is written after it", () => {
  const record = struct({ _kind: n.peek(u8), kind: u8 }).extend(({ _kind }) => ({
    body: dispatch(_kind, { 1: u8, 2: beU16 }),
  }));
  bothWays(record, hex("02 0005"), { kind: 2, body: 5 });
  const block = struct({ _indent: n.peek(text.space1), first: text.space1 }).extend(({ _indent }) => ({
    word: n.preceded(text.char(":"), n.preceded(text.tag(_indent), text.alpha1)),
  }));
  bothWays(block, utf8("\t\t:\t\tab"), { first: "\t\t", word: "ab" });
});

test("a check of hidden fields waits for them, and is named if it fails", () => {
  const checked = struct({ _a: u8, _b: u8 }).extend(({ _a, _b }) => ({
    _ordered: n.verify(
      derive([_a, _b], (a, b) => a <= b),
      Boolean,
    ),
    a: take(_a),
    b: take(_b),
  }));
  bothWays(checked, hex("01 02 07 0809"), { a: hex("07"), b: hex("0809") });
  expect(refuses(() => encode(checked, { a: hex("0708"), b: hex("09") })).message).toMatch(/check for _ordered/);
});

test("a hidden offset may be the base of its target's offsets, also when the table grows", () => {
  const file = struct({ _table: u8 }).extend(({ _table }) => ({
    ids: at(
      _table,
      count(
        struct({ _to: u8 }).extend(({ _to }) => ({
          id: at(
            derive([_table, _to], (base, to) => base + to),
            u8,
          ),
        })),
        u8,
      ),
    ),
    _heap: rest,
  }));
  const ids = (...all) => ({ ids: all.map((id) => ({ id })) });
  bothWays(file, hex("01 02 03 04 07 08"), ids(7, 8));
  expect(rewrite(file, hex("02 ee 02 03 04 07 08"), ids(7, 9))).toEqual(hex("02 ee 02 03 04 07 09"));
  const grown = rewrite(file, hex("02 ee 02 03 04 07 08"), ids(7, 8, 9));
  expect([grown[1], n.parse(file, grown)]).toEqual([0xee, ids(7, 8, 9)]);
});

describe("a region of a known size", () => {
  test.each([
    ["a C string", n.cString(), "61616100"],
    ["a prefixed string", n.string(u8), "03000000"],
    ["wide items", count(beU16, beU16), "00010000"],
    ["a list", n.many(n.tag([7])), "07070707"],
    ["digits", text.digit1, "30303030"],
  ])("is filled by %s", (_, inner, bytes) => bothWays(n.preceded(within(4, inner), u8), hex(`${bytes} 01`), 1));

  test("is filled by the space beside a value", () => {
    expect(encodeText(within(5, n.terminated(text.alpha1, text.space0)), "ab")).toBe("ab   ");
    expect(encode(n.preceded(within(200, n.string(n.varU32)), u8), 1).subarray(0, 2)).toEqual(hex("c601"));
  });

  test("is refused if nothing can fill it", () => {
    expect(refuses(() => encode(n.preceded(within(4, count(beU16, u8)), u8), 1)).message).toMatch(/size is 4/);
  });
});

describe("each class, in other shapes", () => {
  const chained = (first, ...more) => more.reduce((all, fields) => all.extend(fields), struct(first));
  const flag = (word, mask) => word.map((bits) => (bits & mask) !== 0);
  const page = (size, field) => within(size, struct({ field, _free: rest }));
  const row = struct({ key: u8, value: u8 });
  const columns = (rows) => ({
    keys: each(rows, (one) => take(one.get("key"))),
    values: each(rows, (one) => take(one.get("value"))),
  });
  const escaped = [
    { _s: u8 },
    ({ _s }) => ({
      _l: cond(
        _s.map((s) => s === 255),
        beU16,
      ),
    }),
  ];
  const either = ({ _s, _l }) => derive([_s, _l], (s, l) => l ?? s);

  test.each([
    [
      "a checked word",
      chained({ _f: n.verify(beU32, (f) => f & 1) }, ({ _f }) => ({ a: cond(flag(_f, 1 << 29), u8) })),
      "20000001 01",
    ],
    [
      "a version beside flags",
      chained({ _f: beU32 }, ({ _f }) => ({ _v: n.verify(_f, (f) => f >>> 24 === 2), a: cond(flag(_f, 1 << 20), u8) })),
      "02100000 01",
    ],
    [
      "masks that overlap",
      chained({ _f: beU16 }, ({ _f }) => ({ a: cond(flag(_f, 3), u8), b: cond(flag(_f, 2), u8) })),
      "0002 01 02",
    ],
    [
      "a table among bits",
      chained({ _t: n.bits(count(bit.take(4), 2)) }, ({ _t }) => ({ a: each(_t, take) })),
      "12 07 0809",
    ],
    [
      "a table in a header",
      chained({ _h: struct({ rows: count(row, u8) }) }, ({ _h }) => ({
        keys: columns(_h.get("rows")).keys,
        values: columns(_h.get("rows")).values,
      })),
      "01 0102 07 0809",
    ],
    [
      "a table with a sum",
      chained({ _t: n.checksummed(count(row, u8), u8, (all) => all.length) }, ({ _t }) => columns(_t)),
      "01 0102 03 07 0809",
    ],
    [
      "a table with an end",
      chained({ _t: n.terminated(n.many(n.preceded(n.tag([1]), row)), n.tag([0])) }, ({ _t }) => columns(_t)),
      "01 0102 00 07 0809",
    ],
    [
      "pages in words",
      chained({ _s: u8 }, ({ _s }) => ({
        a: page(
          _s.map((s) => s * 4),
          u8,
        ),
        b: page(
          _s.map((s) => s * 4),
          take(5),
        ),
      })),
      "02 0100000000000000 0707070707000000",
    ],
    [
      "one page of a power of two",
      chained({ _s: u8 }, ({ _s }) => ({
        a: page(
          _s.map((s) => 2 ** s),
          take(3),
        ),
      })),
      "02 07080900",
    ],
    [
      "pages sized by a header",
      chained({ _h: struct({ size: u8 }) }, ({ _h }) => ({
        a: page(_h.get("size"), u8),
        b: page(_h.get("size"), beU16),
      })),
      "02 0100 0002",
    ],
    [
      "pages with a least size",
      chained({ _s: n.verify(u8, (s) => s >= 4) }, ({ _s }) => ({ a: page(_s, u8), b: page(_s, beU16) })),
      "04 01000000 00020000",
    ],
    [
      "pages with an escaped size",
      chained(...escaped, (refs) => ({ a: page(either(refs), u8), b: page(either(refs), take(300)) })),
      `ff 012c 01${"00".repeat(599)}`,
    ],
    [
      "an escaped offset",
      chained(...escaped, (refs) => ({ a: take(300), b: at(either(refs), u8), _heap: rest })),
      `ff 012f ${"00".repeat(300)} 07`,
    ],
    [
      "a length in two halves",
      chained(
        { _s: u8 },
        ({ _s }) => ({ _l: cond(flag(_s, 128), u8) }),
        ({ _s, _l }) => ({ a: take(derive([_s, _l], (s, l) => (s & 128 ? ((s & 127) << 8) | l : s))) }),
      ),
      `812c ${"00".repeat(300)}`,
    ],
    [
      "a length in two plain bytes",
      chained({ _h: u8, _l: u8 }, ({ _h, _l }) => ({ a: take(derive([_h, _l], (h, l) => h * 256 + l)) })),
      `012c ${"00".repeat(300)}`,
    ],
    [
      "a length in a list of bytes",
      chained(
        { _w: u8 },
        ({ _w }) => ({ _l: count(u8, _w) }),
        ({ _l }) => ({ a: take(_l.map((all) => all.reduce((sum, one) => sum * 256 + one, 0))) }),
      ),
      `02 012c ${"00".repeat(300)}`,
    ],
    ["a peek as a selector", dispatch(n.peek(u8), { 1: n.pair(u8, u8), 2: n.pair(u8, beU16) }), "02 0001"],
    [
      "a peek at a marker",
      chained({ _q: n.peek(n.opt(n.tag([255]))) }, ({ _q }) => ({ a: cond(_q.map(Boolean), beU16), b: u8 })),
      "ff01 01",
    ],
    [
      "a rule that reads an outer size",
      chained({ _k: u8 }, ({ _k }) => ({ a: struct({ _c: u8 }).written(() => ({ _c: _k })), b: take(_k) })),
      "02 02 0708",
    ],
  ])("%s", (_, parser, bytes) => expect(encode(parser, n.parse(parser, hex(bytes)))).toEqual(hex(bytes)));

  test("a region that an option fills", () =>
    bothWays(n.preceded(within(4, n.pair(beU16, n.opt(beU16))), u8), hex("00000000 01"), 1));

  test("regions that are each rounded up, in a recursion", () => {
    let layouts = 0;
    const counted = n.verify(u8, () => ++layouts);
    const box = n.lazy(() =>
      chained({ _s: u8 }, ({ _s }) => ({
        a: page(
          _s.map((s) => s * 4),
          n.pair(counted, count(box, u8)),
        ),
      })),
    );
    const value = Array.from({ length: 24 }).reduce((inner) => [{ a: { field: [1, inner] } }], [])[0];
    expect(n.parse(box, encode(box, value))).toEqual(value);
    expect(layouts).toBeLessThan(2000);
  });
});

test("a value is stored in place of its offset if it is short enough", () => {
  const entry = struct({ _size: u8 }).extend(({ _size }) => ({
    value: n.dispatch(
      _size.map((size) => size <= 4),
      { true: n.lengthValue(4, take(_size)), false: n.at(beU32, take(_size)) },
    ),
    _heap: rest,
  }));
  expect(encode(entry, { value: hex("0102") })).toEqual(hex("02 01020000"));
  expect(encode(entry, { value: hex("0102030405") })).toEqual(hex("05 00000005 0102030405"));
});
