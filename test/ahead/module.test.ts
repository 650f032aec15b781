import { readFileSync } from "node:fs";
import * as n from "nomkit";
import * as bit from "nomkit/bits";
import { createDecoder } from "nomkit/stream";
import * as text from "nomkit/text";
import { encode } from "nomkit/write";
import { afterEach, expect, test } from "vitest";
import { compileModule } from "../../src/ahead/index.js";
import { declareConstants } from "../../src/ahead/spell.js";
import { VERSION } from "../../src/ahead/version.js";
import { Constants } from "../../src/compile/constants.js";
import { engines } from "../../src/run/engines.js";
import { inventoryOfGrammars } from "../../src/run/inventory.js";
import { runModule, runs, withoutCompilers } from "../support/ahead-laws.js";
import { hex } from "../support/kit.js";

afterEach(() => {
  engines.attached = undefined;
});

const codeOf = (exports, options?) => compileModule(exports, "./grammar.js", options).code;

/** Gives the exports that `define` makes, with the code attached that was compiled from another call of it. */
function attached<T extends object>(define: () => T): T {
  const exports = define();
  runModule(codeOf(define()), exports);
  return exports;
}

/** Gives what `run` gives without the compilers, and how often it ran attached readers and writers. */
function counted(run: () => unknown): [unknown, number, number] {
  const { readers, writers } = runs;
  return [withoutCompilers(run), runs.readers - readers, runs.writers - writers];
}

test("src/ahead/version.ts has the version of package.json", () => {
  expect(VERSION).toBe(JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8")).version);
});

test("attached code runs from the first call, unless compiling is turned off", () => {
  const { pair } = attached(() => ({ pair: n.tuple(n.u8, n.beU16) }));
  const roundTrip = () => encode(pair, n.parse(pair, hex("01 02 03")));
  for (const [compile, engine, times] of [
    ["hot", "compiled", 1],
    ["never", "interpreted", 0],
  ] as const) {
    n.configure({ compile });
    const { readers, writers } = runs;
    expect(n.engineOf(pair)).toBe(engine);
    expect([roundTrip(), runs.readers - readers, runs.writers - writers]).toEqual([hex("01 02 03"), times, times]);
  }
});

test("a text grammar is compiled for strings and for bytes", () => {
  const { words } = attached(() => ({ words: n.separatedList1(text.char(" "), text.alpha1) }));
  expect(counted(() => [n.parse(words, "a b"), n.parse(words, hex("63"))])).toEqual([[["a", "b"], ["c"]], 2, 0]);
});

test("a stateful item is compiled for iterate", () => {
  const { sums } = attached(() => ({
    sums: n.stateful(
      0,
      (_, sum: number) => sum,
      (sum) => n.map(n.tuple(sum, n.u8), ([a, b]) => a + b),
    ),
  }));
  expect(counted(() => [...n.iterate(sums, hex("01 02 03"))])).toEqual([[1, 3, 6], 3, 0]);
});

test("the items of a record that spans chunks run attached code", () => {
  const { list } = attached(() => ({ list: n.count(n.tuple(n.u8, n.varU32), 100) }));
  const [, readers] = counted(() => {
    const decoder = createDecoder(list, () => {});
    for (let chunk = 0; chunk < 10; chunk++) decoder.push(new Uint8Array(20));
    decoder.end();
  });
  expect(readers).toBeGreaterThanOrEqual(90);
});

test("parsers are found in exported objects and lists, and run attached code where a callback picks them", () => {
  const { versions, flags } = attached(() => ({
    versions: { all: [n.tuple(n.u8), n.tuple(n.beU16)] },
    flags: n.count(bit.take(1), bit.take(2)),
  }));
  const chosen = n.tuple(
    n.flatMap(n.u8, (version) => versions.all[version]),
    n.bits(n.flatMap(bit.take(1), () => flags)),
  );
  expect(counted(() => n.parse(chosen, hex("01 01 00 50")))).toEqual([[[256], [1, 0]], 2, 0]);
});

test("a grammar that makes a new lazy at each level compiles, and reads past the levels that were compiled", () => {
  const level = () =>
    n.opt(
      n.preceded(
        n.tag([1]),
        n.map(n.lazy(level), (depth = 0) => depth + 1),
      ),
    );
  const { depth } = attached(() => ({ depth: level() }));
  expect(counted(() => n.parse(depth, n.slice(new Uint8Array(300).fill(1), { maxDepth: 400 })))).toEqual([300, 1, 0]);
});

test("exports that lead to one recursive part share its code", () => {
  const define = () => {
    const tree = n.lazy(() => n.struct({ k0: n.u8, f1: n.count(tree, n.u8) }));
    return { first: n.preceded(n.u8, tree), second: n.preceded(n.beU16, tree) };
  };
  expect(codeOf(define(), { readOnly: true }).match(/"f1":/g)).toHaveLength(1);
  const { first, second } = attached(define);
  const leaf = { k0: 7, f1: [] };
  expect(counted(() => [n.parse(first, hex("00 07 00")), n.parse(second, hex("00 00 07 00"))])).toEqual([
    [leaf, leaf],
    2,
    0,
  ]);
});

test("functions that look alike stay apart if what they lead to differs", () => {
  const { one, two } = attached(() => {
    const deep = (value: string) => n.lazy(() => n.lazy(() => n.lazy(() => n.value(value, n.u8))));
    return { one: deep("one"), two: deep("two") };
  });
  expect(counted(() => [n.parse(one, hex("00")), n.parse(two, hex("00"))])).toEqual([["one", "two"], 2, 0]);
});

test("names and literals are only data, and callbacks are not copied", () => {
  const odd = "\"`\\\n\u2028*/ '); throw 1; //";
  const define = () => ({
    [odd]: n.struct({
      [odd]: n.value(odd, n.tag(odd)),
      variant: n.tagged(n.u8, {
        [odd]: [
          1,
          n.map(
            n.u8,
            (secretName) => secretName + 1,
            (sum) => sum - 1,
          ),
        ],
      }),
    }),
  });
  const parser = attached(define)[odd];
  const value = { [odd]: odd, variant: { type: odd, value: 8 } };
  expect(withoutCompilers(() => n.parse(parser, encode(parser, value)))).toEqual(value);
  expect(codeOf(define())).not.toContain("secretName");
});

const [same, other] = [(value) => value, (value) => value];
const later = (parser) => n.lazy(() => parser);

test.each([
  ["a number's type", n.tuple(n.u8), n.tuple(n.i8)],
  ["a byte order", n.tuple(n.leU16), n.tuple(n.beU16)],
  ["a field's name", n.struct({ a: n.u8 }), n.struct({ b: n.u8 })],
  ["the order of fields", n.struct({ a: n.u8, b: n.u8 }), n.struct({ b: n.u8, a: n.u8 })],
  ["a literal", n.tag("ab"), n.tag("ac")],
  ["a size", n.take(2), n.take(3)],
  ["a constant", n.success(0), n.success(-0)],
  ["a case's key", n.dispatch(n.u8, { 1: n.u8 }), n.dispatch(n.u8, { 2: n.u8 })],
  ["what a lazy stands for", later(n.u8), later(n.i8)],
  ["an added inverse", n.map(n.u8, same), n.map(n.u8, same, other)],
  [
    "one callback split in two",
    n.tuple(n.map(n.u8, same), n.map(n.u8, same)),
    n.tuple(n.map(n.u8, same), n.map(n.u8, other)),
  ],
  ["Object.fromEntries for another callback", n.map(n.rest, Object.fromEntries), n.map(n.rest, same)],
  ["a parser that is gone", n.u8, undefined],
])("the module throws on import after a change of %s", (_, before, after) => {
  expect(() => runModule(codeOf({ parser: before }), { parser: after })).toThrow(
    /^the module compiled from \.\/grammar\.js is out of date: .*; run "nomkit compile" again$/,
  );
  expect(engines.attached).toBeUndefined();
});

test("the module throws on import with another version of the library", () => {
  const code = codeOf({ parser: n.u8 }).replace(`attach("${VERSION}"`, 'attach("0.9.0"');
  expect(() => runModule(code, { parser: n.u8 })).toThrow(`nomkit 0.9.0 made it, and this is nomkit ${VERSION}; run`);
});

test("a changed callback takes effect, even where generated code held bytes that it had chosen", () => {
  const define = (magic: number) => ({
    parser: n.preceded(
      n.verify(n.u8, (byte) => byte === magic),
      n.u8,
    ),
  });
  const { parser } = define(2);
  runModule(codeOf(define(1)), { parser });
  expect(encode(parser, 7)).toEqual(hex("02 07"));
  expect(n.parse(parser, hex("02 07"))).toBe(7);
});

test("a value of the user's is the same object, and may change", () => {
  const table = { hits: 0 };
  const parser = n.value(table, n.u8);
  const code = codeOf({ parser });
  table.hits++;
  runModule(code, { parser });
  expect(withoutCompilers(() => n.parse(parser, hex("00")))).toBe(table);
});

test("readOnly leaves the writers out, and encode still works", () => {
  const parser = n.tuple(n.u8, n.u8);
  runModule(codeOf({ parser }, { readOnly: true }), { parser });
  expect(engines.attached.writers.size).toBe(0);
  expect(encode(parser, [1, 2])).toEqual(hex("01 02"));
});

test("a module without parsers is refused", () => {
  expect(() => codeOf({ read: () => 1 })).toThrow(/grammar\.js exports no parser/);
});

test("a constant that cannot be found again says what to do", () => {
  const constants = new Constants();
  constants.nameOf(function newHelper() {});
  expect(() => declareConstants(constants, inventoryOfGrammars([]), "THE_TABLE")).toThrow(
    /the function newHelper.*add it to THE_TABLE.*made\(helper/,
  );
});
