// biome-ignore-all lint/performance/noDynamicNamespaceImportAccess: peers name their parsers after the workloads
// Ways of using the library that are off its fastest path.
import { execFileSync } from "node:child_process";
import {
  alt,
  count,
  delimited,
  flatMap,
  lazy,
  leF32,
  leU32,
  leU128,
  map,
  memo,
  parse,
  safeParse,
  separatedList1,
  separatedPair,
  string,
  u8,
  uuidFromU128,
} from "nomkit";
import * as text from "nomkit/text";
import * as handWritten from "../peers/hand-written.mjs";
import { ITEMS, inputs } from "../support/core-inputs.mjs";
import { list, seeded, word } from "../support/data.mjs";
import { grammars, point } from "../support/grammars.mjs";
import { cost, scaling } from "../support/workload.mjs";

const DECLARED = "declarative";

/** Compares other ways to write a core workload with its own grammar. */
const rewritten = (name, key, items) => ({
  name,
  ratios: Object.keys(items).map((subject) => cost(subject, DECLARED)),
  prepare() {
    const others = Object.entries(items).map(([label, item]) => [label, count(item, leU32)]);
    const contenders = Object.fromEntries(
      [[DECLARED, grammars[key]], ...others].map(([label, grammar]) => [
        label,
        { run: () => parse(grammar, inputs[key]) },
      ]),
    );
    return { contenders, items: ITEMS, expected: handWritten[key](inputs[key]) };
  },
});

const labelled = (type, parser) => map(parser, (value) => ({ type, value }));
const builders = [() => labelled("ping", leU32), () => labelled("point", point), () => labelled("text", string(u8))];
const variants = builders.map((build) => build());

const id = map(leU128, uuidFromU128);

function plainRecord(input) {
  const [afterId, uuid] = id(input);
  const [afterKind, kind] = u8(afterId);
  const [rest, value] = leF32(afterKind);
  return [rest, { id: uuid, kind, value }];
}

const failing = (name, key, items) => ({
  name: `failure through safeParse: ${name}`,
  ratios: [cost("cut short", "valid")],
  prepare() {
    const [grammar, valid] = [grammars[key], inputs[key]];
    const short = valid.subarray(0, -1);
    const contenders = {
      valid: { run: () => safeParse(grammar, valid).ok, expected: true },
      "cut short": { run: () => safeParse(grammar, short).error.kind, expected: "mismatch" },
    };
    return { contenders, items };
  },
});

const rowsFromEntries = {
  name: "Object.fromEntries",
  ratios: [cost("called by a function", "as the callback")],
  prepare() {
    const random = seeded(3);
    const expected = list(ITEMS, () => ({
      name: word(random),
      city: word(random),
      team: word(random),
      role: word(random),
    }));
    const source = expected.map((row) => `${new URLSearchParams(row)}`).join("\n");
    const entries = separatedList1(text.char("&"), separatedPair(text.alpha1, text.char("="), text.alpha1));
    const contenderOf = (toRow) => {
      const rows = separatedList1(text.newline, map(entries, toRow));
      return { run: () => parse(rows, source) };
    };
    const contenders = {
      "as the callback": contenderOf(Object.fromEntries),
      "called by a function": contenderOf((pairs) => Object.fromEntries(pairs)),
    };
    return { contenders, items: ITEMS, expected };
  },
};

// Without `memo` each level of brackets doubles the work.
const term = memo(
  alt(
    text.integer,
    delimited(
      text.char("("),
      lazy(() => sum),
      text.char(")"),
    ),
  ),
);
const sum = alt(
  map(separatedPair(term, text.char("+"), term), ([left, right]) => left + right),
  term,
);
const sums = separatedList1(text.char(";"), sum);

const memoised = scaling("memo", (scale) => {
  const source = list(50 * scale, (index) => `${"(".repeat(20)}${index}+1${")".repeat(20)}`).join(";");
  return { run: () => parse(sums, source), expected: list(50 * scale, (index) => index + 1) };
});

/** Starts a process that times itself from before its import to its first value. */
function freshProcess(body) {
  const program = `const start = performance.now(); const bytes = Uint8Array.of(1, 2, 0); ${body};
    const seconds = (performance.now() - start) / 1000; console.log(JSON.stringify({ seconds, value }));`;
  const options = { cwd: new URL("..", import.meta.url), encoding: "utf8" };
  return {
    run: () => JSON.parse(execFileSync(process.execPath, ["--input-type=module", "-e", program], options)),
    tidy: ({ value }) => value,
    secondsOf: ({ seconds }) => seconds,
  };
}

const startUp = {
  name: "import to first result",
  ratios: [cost("nomkit", "binary-parser"), cost("nomkit", "micro-packed")],
  prepare: () => ({
    expected: { kind: 1, size: 2 },
    contenders: {
      nomkit: freshProcess(`const n = await import("nomkit");
        const value = n.parse(n.struct({ kind: n.u8, size: n.leU16 }), bytes)`),
      "binary-parser": freshProcess(`const { Parser } = await import("binary-parser");
        const value = new Parser().uint8("kind").uint16le("size").parse(bytes)`),
      "micro-packed": freshProcess(`const P = await import("micro-packed");
        const value = P.struct({ kind: P.U8, size: P.U16LE }).decode(bytes)`),
    },
  }),
};

export const workloads = [
  rewritten("flatMap", "tagged", {
    "choosing a parser": flatMap(u8, (kind) => variants[kind - 1]),
    "building a parser": flatMap(u8, (kind) => builders[kind - 1]()),
  }),
  rewritten("plain functions", "uuids", { "plain function": plainRecord }),
  rowsFromEntries,
  failing("12-byte message", "message", 1),
  failing("tagged payloads", "tagged", ITEMS),
  memoised,
  startUp,
];
