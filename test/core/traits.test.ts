// The kind "trial" is in no table, so all that is done with it comes from the walks' defaults for a wrapper.
import { alt, count, many, opt, parse, safeParse, slice, struct, tag, u8, verify } from "nomkit";
import { fieldNames, inspect } from "nomkit/inspect";
import { parseFile, parseStream } from "nomkit/stream";
import { encode, rewrite } from "nomkit/write";
import { expect, test } from "vitest";
import { factsOf } from "../../src/analysis/facts.js";
import { sizeOf } from "../../src/analysis/size.js";
import { BYTES, CHARS } from "../../src/core/cursor.js";
import { progressNode } from "../../src/kinds/progress.js";
import { nodeOf, parserOf } from "../../src/run/parser.js";
import { Coverage } from "../../src/testing/coverage.js";
import { assertSame, checkSeeds, LIMITS } from "../support/cases.js";
import { enginesAgree, outcome } from "../support/engine-laws.js";
import { chunkingChangesNothing } from "../support/stream-laws.js";
import { show } from "../support/vocabulary.js";
import { outcomeOf, valuesOf } from "../support/writer-laws.js";

function transparent(parser) {
  const inner = nodeOf(parser);
  return parserOf({ kind: "trial", step: (node, child) => child(node.inner), children: [inner], inner });
}

/** A wrapper whose own step matters: it refuses an empty match. */
const judging = (parser) => parserOf({ ...progressNode(nodeOf(parser), "something"), kind: "trial" });

function missedBy(parser, input) {
  const coverage = new Coverage(nodeOf(parser));
  coverage.add(input);
  return coverage.missed().map(({ path, branch }) => ({ path, branch }));
}

test("a new wrapper is read, inspected, covered and analysed as its inner parser is", () => {
  const views = {
    parse: (parser, input) => outcome(parser, slice(input, LIMITS)),
    inspect: (parser, input) => {
      const { root, unread } = inspect(parser, slice(input, LIMITS));
      return show([root, unread]);
    },
    coverage: (parser, input) => show(missedBy(parser, input)),
    size: (parser, input) => show(sizeOf(nodeOf(parser), typeof input === "string" ? CHARS : BYTES)),
    // A clash belongs to the node whose children conflict, and shows outside it as `tangled`.
    facts: (parser) => show({ ...factsOf(nodeOf(parser)), clash: undefined }),
  };
  const check = ({ parser, input }) => {
    for (const [name, view] of Object.entries(views))
      assertSame(name, view(transparent(parser), input), view(parser, input));
  };
  checkSeeds({ name: "a wrapper changes nothing", check }, 60);
});

test("a new wrapper is written, made up and rewritten as its inner parser is", () => {
  const check = (sample) => {
    const { parser, input } = sample;
    for (const value of valuesOf(sample)) {
      const views = {
        encode: (one) => outcomeOf(encode, one, value),
        "made up": (one) => outcomeOf(encode, struct({ _hidden: one }), {}),
        rewrite: (one) => outcomeOf((...parts) => rewrite(parts[0], input, ...parts.slice(1)), one, value),
      };
      const isWhole = safeParse(parser, slice(input, LIMITS)).ok;
      for (const [name, view] of Object.entries(views).slice(0, isWhole ? 3 : 2))
        assertSame(name, String(view(transparent(parser))), String(view(parser)));
    }
  };
  checkSeeds({ name: "a wrapper changes no bytes", check }, 40);
});

test("a value that a new wrapper would refuse is not written", () => {
  expect(encode(judging(many(u8)), [7])).toEqual(Uint8Array.of(7));
  expect(() => encode(judging(many(u8)), [])).toThrow(/would not read back/);
});

test.each([enginesAgree, chunkingChangesNothing])("with a new wrapper that can refuse, $name", (law) => {
  checkSeeds({ ...law, check: (sample) => law.check({ ...sample, parser: judging(sample.parser) }) }, 40);
});

test("a new wrapper's own step runs in a stream and in a file", async () => {
  const record = struct({ kind: u8, run: opt(judging(many(tag([1, 1])))), end: u8 });
  for (const [bytes, run] of [
    [Uint8Array.of(7, 1, 2), undefined],
    [Uint8Array.of(7, 1, 1, 1), [Uint8Array.of(1, 1)]],
  ]) {
    const whole = Uint8Array.of(...bytes, 9);
    const framed = struct({ record, last: count(u8, run ? 1 : 2) });
    const expected = parse(framed, whole);
    expect(expected.record.run).toEqual(run);
    const chunks = Array.from(whole, (byte) => Uint8Array.of(byte));
    expect((await parseStream(framed, chunks).next()).value).toEqual(expected);
    const file = { size: whole.length, read: async (offset, length) => whole.subarray(offset, offset + length) };
    expect(await parseFile(framed, file, { pageSize: 1 })).toEqual(expected);
  }
});

test("fieldNames sees through a new wrapper", () => {
  expect(fieldNames(transparent(verify(struct({ _magic: tag("H"), size: u8 }), Boolean)))).toEqual(["size"]);
});

test("coverage tells apart branches, sizes and items that are one parser", () => {
  expect(missedBy(alt(u8, u8), Uint8Array.of(1))).toEqual([{ path: [], branch: "option 2 of 2" }]);
  expect(missedBy(count(u8, u8), Uint8Array.of(0))).toEqual([{ path: [], branch: "an item of the list" }]);
  expect(missedBy(count(u8, u8), Uint8Array.of(1, 5))).toEqual([]);
});
