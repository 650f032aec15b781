import * as n from "nomkit";
import * as bit from "nomkit/bits";
import { describe, expect, test, vi } from "vitest";
import { fails, hex, utf8 } from "../support/kit.js";
import { freshLibrary } from "../support/library.js";

const { u8 } = n;
const expectedEngine = process.env.NOMKIT_COMPILE === "always" ? "compiled" : "interpreted";
const range = (length) => Array.from({ length }, (_, index) => index);

describe("hot compilation", () => {
  test("waits for many calls", () => {
    n.configure({ compile: "hot" });
    const parser = n.pair(u8, u8);
    n.parse(parser, hex("0102"));
    expect(n.engineOf(parser)).toBe("interpreted");
    for (let call = 0; call < 1000; call++) expect(n.parse(parser, hex("0102"))).toEqual([1, 2]);
    expect(n.engineOf(parser)).toBe("compiled");
    n.configure({ compile: "never" });
    expect(n.engineOf(parser)).toBe("interpreted");
  });

  test("starts at once on a large input, but not for a parser built for one value", () => {
    n.configure({ compile: "hot" });
    const built = [];
    const parser = n.many0(n.flatMap(u8, () => built[built.push(n.take(999)) - 1]));
    n.parse(parser, new Uint8Array(100_000));
    expect(n.engineOf(parser)).toBe("compiled");
    expect(new Set(built.map(n.engineOf))).toEqual(new Set(["interpreted"]));
  });
});

describe("large grammars", () => {
  test.each([300, 5000])("a struct of %i fields, with refs across it", (size) => {
    const fields = Object.fromEntries(range(size).map((index) => [`f${index}`, index % 2 ? n.varU32 : u8]));
    const parser = n.struct(fields).extend(({ f1 }) => ({ tail: n.take(f1) }));
    const input = Uint8Array.from(range(size + 1), (index) => index % 100);
    const values = Object.fromEntries(range(size).map((index) => [`f${index}`, index % 100]));
    expect(n.parse(parser, input)).toEqual({ ...values, tail: input.subarray(size) });
    expect(n.engineOf(parser)).toBe(expectedEngine);
    fails(() => parser(input.subarray(0, size - 1)), { path: [`f${size - 1}`] });
  });

  test("thousands of alternatives and cases", () => {
    const options = range(3000).map((index) => n.value(index, n.tag([index >> 8, index & 255])));
    const cases = Object.fromEntries(range(3000).map((index) => [index, n.success(-index)]));
    expect(n.parse(n.pair(n.alt(...options), n.dispatch(n.beU16, cases)), hex("0bb7 0bb7"))).toEqual([2999, -2999]);
  });

  test.each([
    ["tuple", (shared) => n.tuple(shared, shared)],
    ["dispatch", (shared) => n.dispatch(u8, { 0: shared, 1: n.tuple(shared) })],
    [
      "lazy",
      (shared) =>
        n.tuple(
          n.lazy(() => shared),
          n.lazy(() => shared),
        ),
    ],
  ])("a subgrammar shared 2^60 times through %s", (_, double) => {
    const parser = range(60).reduce(double, u8);
    fails(() => parser(hex("000000")), { kind: "mismatch", offset: 3 });
    expect(n.engineOf(parser)).toBe(expectedEngine);
  });

  test("a grammar that makes a new lazy at every level", () => {
    const level = (depth) => n.lazy(() => n.alt(n.preceded(n.tag("("), level(depth + 1)), n.success(depth)));
    expect(n.parse(level(0), utf8("(".repeat(400)))).toBe(400);
  });
});

describe("names are data", () => {
  const NAMES = ['"]; throw 1; //', "'", "\\", "`", "*/", "\n", "\u2028", "\ud800", "", "a b", "-1", "01", "1.5"];

  test.each([...NAMES, "constructor", "toString", "hasOwnProperty", "then", "c", "p", "FAIL"])("%j", (name) => {
    const variant = n.tagged(n.success(name), { [name]: [name, n.enumOf(u8, [name])] });
    const parser = n.struct({ [name]: u8 }).extend((refs) => ({ copy: refs[name], variant: n.context(name, variant) }));
    expect(Object.entries(n.parse(parser, hex("0700")))).toEqual([
      [name, 7],
      ["copy", 7],
      ["variant", { type: name, value: name }],
    ]);
    const error = fails(() => parser(hex("07")), { path: ["variant", name, name] });
    expect(error.message).not.toMatch(/[\n\u2028]/);
  });
});

test("callbacks are called in the order written, once for each value", () => {
  const calls = [];
  const noting = (name) => (value) => calls.push(`${name} ${value}`) < 5;
  n.tuple(n.map(u8, noting("a")), n.count(n.map(u8, noting("b")), 2), n.takeWhile(noting("c")))(hex("010203040404"));
  expect(calls).toEqual(["a 1", "b 2", "b 3", "c 4", "c 4"]);
});

test("where code generation is refused, the interpreter carries on and it is not tried again", () => {
  const fresh = freshLibrary();
  let tries = 0;
  vi.stubGlobal("Function", function refuse() {
    tries++;
    throw new EvalError("refused");
  });
  fresh.configure({ compile: "always" });
  const parsers = [fresh.tuple(fresh.u8), fresh.many0(fresh.u8)];
  const outcomes = parsers.map((parser) => [fresh.parse(parser, hex("07")), fresh.engineOf(parser)]);
  vi.unstubAllGlobals();
  expect(outcomes).toEqual(Array(2).fill([[7], "interpreted"]));
  expect(tries).toBe(1);
});

test("a long list gives the values that its items give one by one", () => {
  const numbers = Object.entries(n).filter(([name]) => /^(le|be)[UIF]\d+$/.test(name));
  const fields = n.tuple(bit.take(3), bit.signed(11), bit.take(18), bit.take(32), bit.signed(32), bit.take(24));
  const items = [...numbers.map(([, parser]) => parser), n.bits(fields), n.bits(fields, { order: "lsb" })];
  const bytes = Uint8Array.from({ length: 2000 }, (_, index) => (index * index * 37 + (index >> 2)) & 255).subarray(3);
  for (const item of items.map((parser) => n.struct({ pad: n.u8, value: parser }))) {
    const [rest, list] = n.many0(item)(bytes);
    expect(list).toEqual([...n.iterate(item, bytes.subarray(0, rest.offset))]);
    expect(n.count(item, list.length)(bytes)[1]).toEqual(list);
  }
});

test("what a size beyond 2^53 still needs is rounded once", () => {
  const input = n.slice(hex("0080000000000010 00000000000000"), { partial: true });
  fails(() => n.take(n.beU64)(input), { needed: 2 ** 55 + 16 - 7 });
});
