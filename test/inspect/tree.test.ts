import fc from "fast-check";
import * as n from "nomkit";
import * as bit from "nomkit/bits";
import { fieldNames, inspect } from "nomkit/inspect";
import * as text from "nomkit/text";
import { describe, expect, test } from "vitest";
import { hex, utf8 } from "../support/kit.js";

const { u8, leU16, struct, tuple, tag } = n;

/** Spells a tree as `name@start-end(children)`, with "!" on the fields that failed. */
const spell = ({ children }) =>
  children
    .map((child) => {
      const inside = child.children.length > 0 ? `(${spell(child)})` : "";
      return `${child.name}${child.failed ? "!" : ""}@${child.start}-${child.end}${inside}`;
    })
    .join(" ");

function seen(parser, input) {
  const { root, unread } = inspect(parser, input);
  return [spell(root), unread.map(({ start, end }) => `${start}-${end}`).join(" ")];
}

const a = struct({ a: u8 });
const b = struct({ b: u8 });
const aThenZero = struct({ a: u8, zero: tag([0]) });
const memoA = n.memo(a);
const inverted = n.map(n.take(2), (bytes) => bytes.map((byte) => byte ^ 255));
const retrying = (input) => {
  try {
    return tag([0])(a(input)[0]);
  } catch {
    return b(input);
  }
};

describe("the tree and the unread ranges", () => {
  test.each([
    ["hidden fields", struct({ _m: tag("A"), v: leU16 }), "41 0100 ff", "_m@0-1 v@1-3", "3-4"],
    ["items", n.count(a, u8), "02 07 08", "0@1-2(a@1-2) 1@2-3(a@2-3)", ""],
    ["labels", n.context("head", a), "01", "head@0-1(a@0-1)", ""],
    ["variants", n.tagged(u8, { ping: [1, leU16] }), "01 0200", "ping@1-3", ""],
    ["an abandoned branch", n.alt(n.preceded(a, tag([0])), b), "01 02", "b@0-1", "1-2"],
    ["an item that did not match", n.many0(aThenZero), "01 00 02 03", "0@0-2(a@0-1 zero@1-2)", "2-4"],
    ["a separator given back", n.separatedList0(tag([0]), leU16), "0100 00 02", "0@0-2", "2-4"],
    ["a trailing separator", n.separatedList0(tag([0]), leU16, { trailing: true }), "0100 00 02", "0@0-2", "3-4"],
    ["an end that was tried", n.manyTill(u8, aThenZero), "01 02 00", "0@0-1 a@1-2 zero@2-3", ""],
    ["not", n.preceded(n.not(aThenZero), b), "01 02", "b@0-1", "1-2"],
    ["peek", struct({ next: n.peek(leU16), first: u8 }), "01 02 03", "next@0-2 first@0-1", "2-3"],
    ["the probes of takeUntil", n.takeUntil(aThenZero), "01 02 03 00", "", "2-4"],
    ["retries in a permutation", n.permutation(n.opt(tag([1])), tag([2])), "02 01", "1@0-1 0@1-2", ""],
    ["a memo hit", n.alt(n.terminated(memoA, tag([0])), struct({ again: memoA })), "01 02", "again@0-1(a@0-1)", "1-2"],
    ["what a region leaves", tuple(n.lengthValue(u8, a), u8), "03 07 ffff 09", "0@0-4(a@1-2) 1@4-5", "2-4"],
    ["a pointer", struct({ far: n.at(2, a), near: u8 }), "01 ff 03", "far@2-3(a@2-3) near@0-1", "1-2"],
    ["a pointer with its offset", struct({ p: n.at(u8, a) }), "02 ff 03", "p@0-1((target)@2-3(a@2-3))", "1-2"],
    ["a pointer's region", struct({ p: n.at(1, n.lengthValue(2, u8)) }), "00 01 02", "p@1-3", "0-1 2-3"],
    ["mapParser in place", n.preceded(u8, n.mapParser(n.take(u8), a)), "00 01 07", "a@2-3", ""],
    ["flatMap", n.flatMap(u8, (size) => struct({ body: n.take(size) })), "01 07 08", "body@1-2", "2-3"],
    ["a plain function", struct({ f: (input) => a(input.advance(1)) }), "00 01 02", "f@0-2(a@1-2)", "2-3"],
    ["a plain function that goes back", retrying, "01 02", "b@0-1", "1-2"],
    ["the pieces of a token", struct({ t: n.recognize(tuple(u8, u8)) }), "01 02", "t@0-2", ""],
    ["names in a token", n.recognize(tuple(u8, a)), "01 02", "a@1-2", ""],
    ["a permutation in a token", n.recognize(n.permutation(tag([1]), tag([2]))), "02 01", "", ""],
    ["empty input", n.many0(u8), "", "", ""],
  ])("%s", (_, parser, input, tree, unread) => {
    expect(inspect(parser, hex(input)).error).toBeUndefined();
    expect(seen(parser, hex(input))).toEqual([tree, unread]);
  });

  test("a list of pointers spans its targets", () => {
    const table = struct({ offsets: n.count(u8, 2) }).extend(({ offsets }) => ({
      items: n.each(offsets, (offset) => n.at(offset, u8)),
    }));
    expect(seen(table, hex("04 02 07 ff 08"))).toEqual(["offsets@0-2(0@0-1 1@1-2) items@2-5(0@4-5 1@2-3)", "3-4"]);
  });

  test("bit fields have whole bytes and their place in them", () => {
    const parser = n.preceded(u8, n.bits(struct({ x: bit.take(3), y: bit.take(7) }), { order: "lsb" }));
    expect(inspect(parser, hex("00 0d 00")).root.children).toEqual([
      { name: "x", start: 1, end: 2, value: 5, children: [], bits: { offset: 0, length: 3, order: "lsb" } },
      { name: "y", start: 1, end: 3, value: 1, children: [], bits: { offset: 3, length: 7, order: "lsb" } },
    ]);
  });

  test("fields in other data span what it was made from", () => {
    const { root, unread } = inspect(n.preceded(u8, n.mapParser(inverted, tuple(u8, u8))), hex("00 fe fd 00"));
    expect(root.children[1]).toEqual({
      name: 1,
      start: 1,
      end: 3,
      value: 2,
      children: [],
      derived: { start: 1, end: 2 },
    });
    expect(unread).toEqual([{ start: 3, end: 4 }]);
  });

  test("text has offsets in the input's own unit", () => {
    const pair = struct({ key: text.takeUntil("="), _is: text.char("="), value: text.integer });
    expect(seen(pair, "é=12;")).toEqual(["key@0-1 _is@1-2 value@2-4", "4-5"]);
    expect(seen(pair, utf8("é=12;"))).toEqual(["key@0-2 _is@2-3 value@3-5", "5-6"]);
  });

  test("an expression leaves out an operator without an operand", () => {
    const infix = [{ op: n.context("plus", text.char("+")), precedence: 1, apply: (x, y) => x + y }];
    const sum = n.expression(n.context("term", text.digit1), { infix });
    expect(seen(sum, "1+2+")).toEqual(["term@0-1 plus@1-2 term@2-3", "3-4"]);
  });

  test("a slice keeps its offsets, and what is before it is not unread", () => {
    expect(seen(a, n.slice(hex("00 01 02")).advance(1))).toEqual(["a@1-2", "2-3"]);
  });
});

describe("a failure", () => {
  test.each([
    ["in a field", struct({ a: u8, s: struct({ b: u8, c: leU16 }) }), "01 02 03", "a@0-1 s!@1-2(b@1-2 c!@2-2)", "2-3"],
    ["that a repeat swallowed", n.allConsuming(n.many0(aThenZero)), "01 02", "0!@0-1(a@0-1 zero!@1-1)", "1-2"],
    ["after a length prefix", struct({ s: n.take(u8) }), "09 01", "s!@0-1", "1-2"],
    ["of a check", struct({ v: n.verify(tuple(u8, u8), () => false) }), "01 02", "v!@0-2(0@0-1 1@1-2)", ""],
    ["behind a pointer", struct({ p: n.at(2, aThenZero) }), "ff ff 01 02", "p!@2-3(a@2-3 zero!@3-3)", "0-2 3-4"],
    ["in other data", struct({ z: n.mapParser(inverted, aThenZero) }), "01 02", "z!@0-2(a@0-2 zero!@0-2)", ""],
    ["in a plain function", struct({ f: (input) => aThenZero(input) }), "01 02", "f!@0-1(a@0-1 zero!@1-1)", "1-2"],
    ["among bits", n.bits(struct({ x: bit.take(4), y: bit.take(9) })), "ff", "x@0-1 y!@0-0", ""],
    ["inside cut", n.alt(n.cut(aThenZero), b), "01 02", "a@0-1 zero!@1-1", "1-2"],
    ["of not", n.not(a), "01", "", "0-1"],
  ])("%s keeps what was read before it", (_, parser, input, tree, unread) => {
    expect(seen(parser, hex(input))).toEqual([tree, unread]);
    expect(inspect(parser, hex(input)).error.message).toBe(n.attempt(parser, hex(input)).error.message);
  });

  test("partial input is incomplete", () => {
    const { error } = inspect(tuple(u8, n.leU32), n.slice(hex("01 02"), { partial: true }));
    expect([error.kind, error.needed]).toEqual(["incomplete", 3]);
  });

  test("a callback's own exception passes through", () => {
    const broken = n.map(u8, () => JSON.parse("{"));
    expect(() => inspect(broken, hex("01"))).toThrow(SyntaxError);
  });
});

test("the value, the error and the path to it are those of an ordinary parse", () => {
  const item = n.lazy(() =>
    n.tagged(u8, {
      list: [0, n.separatedList0(tag([1]), item)],
      sized: [1, n.lengthValue(u8, n.opt(item))],
      either: [2, n.alt(n.terminated(n.memo(item), tag([0])), n.context("raw", n.take(2)))],
      token: [4, n.recognize(tuple(u8, item))],
      far: [3, n.at(u8, aThenZero)],
    }),
  );
  const failedPath = ({ children }) => {
    const last = children.at(-1);
    return last?.failed ? [last.name, ...failedPath(last)].filter((name) => name !== "(target)") : [];
  };
  const agrees = (input) => {
    const { root, error } = inspect(item, input);
    const result = n.attempt(item, input);
    expect([root.value, error?.message]).toEqual([result.value, result.error?.message]);
    expect(failedPath(root)).toEqual(error?.path ?? []);
  };
  fc.assert(fc.property(fc.uint8Array({ max: 5, maxLength: 24, size: "max" }), agrees), { numRuns: 1000 });
});

test("fieldNames sees through wrappers and refuses what is no struct", () => {
  const base = struct({ _size: u8, kind: u8 }).extend(({ _size }) => ({ body: n.take(_size) }));
  const wrapped = n.context("packet", n.within(4, n.preceded(u8, n.checksummed(base, n.leU32, n.crc32))));
  expect(fieldNames(n.lazy(() => wrapped))).toEqual(["kind", "body"]);
  const circle = n.lazy(() => circle);
  for (const other of [u8, tuple(u8), n.map(base, String), circle]) expect(() => fieldNames(other)).toThrow(TypeError);
});
