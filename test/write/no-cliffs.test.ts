// No one feature makes the writer do much more work. Work is counted in calls of the grammar's own functions.
import * as n from "nomkit";
import * as bit from "nomkit/bits";
import { xor8 } from "nomkit/codecs";
import { encode } from "nomkit/write";
import { expect, test } from "vitest";
import { onEngine } from "../support/cases.js";
import { effortOf } from "../support/effort.js";
import { hex } from "../support/kit.js";

const { u8, beU16, at, struct, cString, rest, terminated } = n;

const chain = n.lazy(() =>
  struct({ id: u8, _next: u8 }).extend(({ _next }) => ({ next: n.cond(_next.map(Boolean), at(_next, chain)) })),
);

test.each([
  ["a pointer each", terminated(n.count(at(u8, cString()), u8), rest), ["a", "bc"], "02 03 05 6100 626300"],
  ["a pointer in a target", terminated(at(u8, n.pair(u8, at(beU16, u8))), rest), [7, 9], "02 09 07 0001"],
  ["aligned targets", terminated(n.count(at(u8, u8, { align: 4 }), 2), rest), [7, 9], "04 08 0000 07 000000 09"],
  [
    "an offset and a length in hidden fields",
    struct({ _at: u8, _size: u8 }).extend(({ _at, _size }) => ({ name: at(_at, n.string(_size)), _heap: rest })),
    { name: "hi" },
    "02 02 6869",
  ],
  [
    "offsets from a base, and in larger units",
    struct({ base: u8, _first: u8, _second: u8 }).extend(({ base, _first, _second }) => ({
      first: at(
        n.derive([base, _first], (start, offset) => start + offset),
        u8,
      ),
      second: at(
        _second.map(
          (words) => words * 2,
          (offset) => offset / 2,
        ),
        u8,
        { align: 2 },
      ),
      _heap: rest,
    })),
    { base: 2, first: 7, second: 9 },
    "02 01 02 07 09",
  ],
  ["a chain that ends at 0", terminated(at(u8, chain), rest), { id: 7, next: { id: 9 } }, "03 0900 0701"],
  [
    "regions with heaps of their own",
    n.count(n.within(n.varU32, terminated(at(u8, cString(), { from: "region" }), rest)), 2),
    ["a", "b".repeat(130)],
    `03 01 6100 8401 01 ${"62".repeat(130)}00`,
  ],
])("%s: generated code lays it out once, as the passes would", (_, parser, value, digits) => {
  const bytes = hex(digits);
  expect(onEngine("always", () => effortOf(parser)(value))).toEqual({ bytes, layouts: 1, readBacks: 0 });
  expect(onEngine("never", () => encode(parser, value))).toEqual(bytes);
});

test("a value that takes no pointer is written once, though its grammar has them", () => {
  const name = n.alt(n.preceded(n.tag([1]), at(n.varU32, cString())), n.preceded(n.tag([0]), cString()));
  const effort = onEngine("always", () => effortOf(terminated(name, rest))("a"));
  expect(effort).toEqual({ bytes: hex("00 6100"), layouts: 1, readBacks: 0 });
});

test.each([
  ["a varint offset", terminated(at(n.varU32, cString()), rest), "a", "01 6100"],
  ["a checksum over an offset", terminated(n.checksummed(at(u8, u8), u8, xor8), rest), 7, "02 02 07"],
  [
    "a prefix that grows in front of an offset",
    terminated(n.within(n.varU32, n.pair(at(u8, u8), n.take(127))), rest),
    [7, new Uint8Array(127)],
    `8001 82 ${"00".repeat(127)} 07`,
  ],
  [
    "an option that fails after its pointer",
    struct({ _at: u8 }).extend(({ _at }) => ({
      body: n.alt(
        n.pair(at(_at, u8), n.preceded(n.tag([1]), u8)),
        n.pair(at(_at, beU16), n.preceded(n.tag([2]), beU16)),
      ),
      _heap: rest,
    })),
    { body: [7, 300] },
    "04 02 012c 0007",
  ],
  [
    "a case that fails after its pointer, in a region after one with a heap",
    n.count(
      n.within(
        u8,
        struct({ _kind: u8, _word: u8 }).extend(({ _kind, _word }) => ({
          body: n.dispatch(_kind, { 0: at(_word, u8, { from: "region" }), 1: n.string(_word) }),
          _heap: rest,
        })),
      ),
      2,
    ),
    [{ body: 5 }, { body: "hi" }],
    "03 00 02 05  04 01 02 6869",
  ],
])("%s cannot be backpatched, and is laid out in passes", (_, parser, value, digits) => {
  const { bytes, layouts } = effortOf(parser)(value);
  expect(bytes).toEqual(hex(digits));
  expect(layouts).toBeGreaterThan(1);
});

test("a pointer before a branch has a heap only in the option that ends in one", () => {
  const file = n.pair(
    at(u8, u8),
    n.alt(terminated(n.preceded(n.tag([1]), u8), rest), n.preceded(n.tag([2]), cString())),
  );
  expect(encode(file, [7, 9])).toEqual(hex("03 01 09 07"));
  expect(() => encode(file, [7, "a"])).toThrow(/nowhere to go/);
});

/** A function, and how often it has been called. */
function counted(inner) {
  const outer = (...values) => {
    outer.calls++;
    return inner(...values);
  };
  outer.calls = 0;
  return outer;
}

test.each([
  ["numbers", n.zigzag32, (index) => index * index * 100 - 5],
  ["bigints", n.zigzag64, (index) => 2n ** 60n + BigInt(index * index)],
])("a difference of %s from a state that never repeats is solved without a search", (_, difference, timeAt) => {
  const add = counted(({ time }, step) => time + step);
  const sample = n.stateful(
    { time: timeAt(0) },
    (_, value) => value,
    (last) => struct({ _step: difference }).extend(({ _step }) => ({ time: n.derive([last, _step], add) })),
  );
  const samples = Array.from({ length: 100 }, (_, index) => ({ time: timeAt(index) }));
  const bytes = encode(n.count(sample, u8), samples);
  expect(add.calls).toBeLessThanOrEqual(7 * samples.length);
  expect(n.parse(n.count(sample, u8), bytes)).toEqual(samples);
});

test("a hidden field that reads the state is searched for once for each state", () => {
  const kindOf = counted((status) => status & 0xf0);
  const event = n.stateful(
    0,
    (_, { type }) => (type === "on" ? 0x90 : 0xa0),
    (running) =>
      n.map(
        struct({
          _status: n.alt(
            n.verify(u8, (byte) => byte >= 0x80),
            n.verify(running, Boolean),
          ),
        }).extend(({ _status }) => ({ body: n.tagged(_status.map(kindOf), { on: [0x90, u8], off: [0xa0, u8] }) })),
        ({ body }) => body,
        (body) => ({ body }),
      ),
  );
  const events = ["on", "off", "off", "on", "on"].map((type) => ({ type, value: 1 }));
  const track = n.count(event, u8);
  encode(track, events);
  kindOf.calls = 0;
  expect(encode(track, events)).toEqual(hex("05 9001 a001 a001 9001 9001"));
  expect(kindOf.calls).toBe(0);
});

test("a total that includes the length of a hidden header is solved without a search", () => {
  const payloadSize = counted((total, words) => total - 2 * words);
  const packet = struct({ _first: n.bits(struct({ _version: bit.tag(4, 4), words: bit.take(4) })), _total: beU16 })
    .extend(({ _first }) => ({ options: n.take(_first.get("words").map((words) => 2 * words - 4)) }))
    .extend(({ _first, _total }) => ({ payload: n.take(n.derive([_total, _first.get("words")], payloadSize)) }));
  const payload = new Uint8Array(1000);
  expect(encode(packet, { options: hex("0102"), payload })).toEqual(hex(`43 03ee 0102 ${"00".repeat(1000)}`));
  expect(payloadSize.calls).toBeLessThanOrEqual(7);
});

test.each([
  [
    "a computed field",
    struct({ id: u8, _check: u8 }).computed(({ id }) => ({ _check: id.map((value) => value ^ 0xff) })),
    { id: 1 },
    "01 fe",
  ],
  [
    "a sum of the struct's bytes",
    struct({ _sum: u8, id: beU16 }).computed((_, own) => ({ _sum: own.map(xor8) })),
    { id: 0x103 },
    "02 0103",
  ],
  [
    "a state",
    n.count(
      n.stateful(
        1,
        (_, data) => data.length + 1,
        (size) => n.preceded(n.tag([0]), n.take(size)),
      ),
      2,
    ),
    [hex("07"), hex("0809")],
    "00 07 00 0809",
  ],
  [
    "padding after a hidden length",
    struct({ _size: u8 }).extend(({ _size }) => ({
      name: n.string(_size, "latin1"),
      _pad: n.skip(_size.map((size) => size & 1)),
    })),
    { name: "é" },
    "01 e9 00",
  ],
  [
    "two fields behind one hidden flag",
    struct({ _has: n.bool }).extend(({ _has }) => ({ a: n.cond(_has, u8), b: n.cond(_has, u8) })),
    { a: 1, b: 2 },
    "01 01 02",
  ],
  [
    "a checksum over a hidden length",
    struct({ _size: u8 }).extend(({ _size }) => ({ data: n.checksummed(n.take(_size), u8, xor8) })),
    { data: hex("0103") },
    "02 0103 02",
  ],
])("%s is written by one generated function", (_, parser, value, digits) => {
  const Native = globalThis.Function;
  const sources = [];
  globalThis.Function = new Proxy(Native, {
    construct(_, parts) {
      sources.push(parts.at(-1));
      return new Native(...parts);
    },
  });
  try {
    expect(onEngine("always", () => encode(parser, value))).toEqual(hex(digits));
  } finally {
    globalThis.Function = Native;
  }
  // A struct that falls back leaves each of its fields a function of its own, and a step that does is called as `run`.
  expect(sources).toHaveLength(1);
  expect(sources[0]).not.toContain(".run(");
});
