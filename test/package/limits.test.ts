import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";

const PRELUDE = `
  import * as n from "nomkit";
  import * as text from "nomkit/text";
  import { createDecoder } from "nomkit/stream";
  const filled = (length, byte) => new Uint8Array(length).fill(byte);
  const huge = Uint8Array.of(255, 255, 255, 255, 0, 0);
  const nested = n.lazy(() => n.preceded(n.u8, n.many0(nested)));
  const plain = n.preceded(n.u8, (input) => plain(input));
  const loop = n.at(n.u8, n.lazy(() => loop));
  const child = n.at(n.u8, n.lazy(() => tree));
  const tree = n.dispatch(n.u8, { 0: n.success(0), 1: n.pair(child, child) });
  const doubling = Uint8Array.from({ length: 181 }, (_, at) => (at === 180 ? 0 : at % 3 ? at - (at % 3) + 3 : 1));
  const liar = n.lazy(() => n.lengthCount(n.leU24, liar));
  const feed = (parser, chunk) => { for (const decoder = createDecoder(parser, () => {}); ; ) decoder.push(chunk); };
  const sum = n.lazy(() => n.alt(n.tuple(term, text.char("+"), sum), term));
  const term = n.alt(text.digit1, n.delimited(text.char("("), sum, text.char(")")));
  const list = n.lazy(() => n.alt(text.digit1, n.delimited(text.char("["), n.separatedList0(text.char(","), list), text.char("]"))));
  const empties = n.preceded(n.leU32, n.lengthCount(n.leU32, n.struct({})));
  const manyEmpties = filled(2 ** 20, 0).fill(3, 4, 8);
  const neverEnds = n.terminated(n.takeWhile((byte) => byte === 1), n.tag([0]));
`;

const BACKTRACK = ["limit", "memo around what alternatives share, or raise it with slice(input, { maxBacktrack })"];
const DEPTH = ["limit", "slice(input, { maxDepth })"];
const AMPLIFICATION = ["limit", "slice(input, { maxAmplification })"];
const RECORD = ["limit", "maxRecordBytes"];

const CASES = [
  ["deep nesting", "nested(filled(1e7, 1))", ...DEPTH],
  ["deep plain functions", "plain(filled(1e7, 1))", ...DEPTH],
  ["a pointer loop", "loop(filled(1, 0))", ...DEPTH],
  ["nested counts that each claim most of the input", "liar(filled(1e7, 0x70))", ...DEPTH],
  ["nesting past the stack", "nested(n.slice(filled(1e7, 1), { maxDepth: Infinity }))", "limit", "native stack"],
  ["four billion empty items", "n.lengthCount(n.leU32, n.struct({}))(huge)", ...AMPLIFICATION],
  ["pointers that double the work", "tree(doubling)", ...AMPLIFICATION],
  ["pointers that all read the whole input", "n.many0(n.at(n.u8, n.string(1e6)))(filled(1e6, 0))", ...AMPLIFICATION],
  ["a repeat without progress", "n.many0(n.success(0))(huge)", "limit", "to consume input"],
  ["a count that cannot fit", "n.lengthCount(n.leU32, n.struct({ a: n.u8 }))(huge)", "mismatch", "end of input"],
  ["a typed array that cannot fit", "n.typedArray(n.beF64, n.leU32)(huge)", "mismatch", "only 2 bytes"],
  ["a record that declares 4 GiB", "feed(n.take(n.leU32), huge)", ...RECORD],
  [
    "a record that never ends in one chunk",
    "createDecoder(n.many0(n.struct({ a: n.u8 })), () => {}, { maxRecordBytes: 1e5 }).push(filled(2e7, 1))",
    ...RECORD,
  ],
  ["a short record of empty items in a large chunk", "feed(empties, manyEmpties)", ...AMPLIFICATION],
  ["the same record in iterate", "[...n.iterate(empties, manyEmpties)]", ...AMPLIFICATION],
  [
    "records that all point at the whole input",
    "for (const _ of n.iterate(n.at(n.u8, n.string(1e6)), filled(1e6, 0)));",
    ...AMPLIFICATION,
  ],
  [
    "pointers that all fail at the end",
    "n.many0(n.alt(n.at(n.u8, neverEnds), n.u8))(filled(1e5, 1))",
    ...AMPLIFICATION,
  ],
  ["a chunk that ends deep in lists", 'feed(list, "[".repeat(500) + "1,".repeat(32000))', ...DEPTH],
  ["a failure after much backtracking", 'sum("(".repeat(19))', "mismatch", "end of input"],
  [
    "backtracking, with the setting for untrusted input",
    'sum(n.slice("(".repeat(40), { maxBacktrack: 16 }))',
    ...BACKTRACK,
  ],
  ["backtracking, by default", 'sum("(".repeat(40) + 1 + ")".repeat(40))', ...BACKTRACK],
  ["a record that never ends", "feed(n.cString(), filled(65536, 97))", ...RECORD],
];

describe.each(["never", "always"])("with a heap of 256 MB and compile: %s", (compile) => {
  test.each(CASES)("%s is refused", (_, run, kind, words) => {
    const program = `${PRELUDE}
      n.configure({ compile: "${compile}" });
      try { ${run}; } catch ({ name, kind, message }) { console.log(JSON.stringify({ name, kind, message })); }`;
    const flags = ["--max-old-space-size=256", "--input-type=module", "-e", program];
    const output = execFileSync(process.execPath, flags, { cwd: new URL("../..", import.meta.url), encoding: "utf8" });
    expect(JSON.parse(output)).toEqual({ name: "ParseError", kind, message: expect.stringContaining(words) });
  });
});

/** The megabytes that are still in use after `setup`, whose variables stay alive. */
function heldAfter(setup: string): number {
  const program = `${PRELUDE}
    const MB = 2 ** 20;
    async function held() {
      for (let i = 0; i < 3; i++) await new Promise((done) => setTimeout(done, 10)).then(() => gc());
      const { heapUsed, external } = process.memoryUsage();
      return (heapUsed + external) / MB;
    }
    const before = await held();
    globalThis.kept = await (async () => { ${setup} })();
    console.log(await held() - before);`;
  const flags = ["--expose-gc", "--input-type=module", "-e", program];
  return Number(execFileSync(process.execPath, flags, { cwd: new URL("../..", import.meta.url), encoding: "utf8" }));
}

const pushed = (parser: string, count: number): string => `
  const decoder = createDecoder(${parser}, () => {});
  for (let i = 0; i < ${count}; i++) decoder.push(filled(MB, 1));`;

test.each([
  ["an error in bytes", "return n.safeParse(n.tag([0]), filled(40 * MB, 1)).error;"],
  ["an error in a string", "return n.safeParse(text.digit1, Buffer.alloc(40 * MB, 97).toString()).error;"],
  ["an error from iterate", "try { [...n.iterate(n.tag([0]), filled(40 * MB, 1))]; } catch (error) { return error; }"],
  ["a decoder between records", `${pushed("n.take(40 * MB)", 40)} return decoder;`],
  ["a decoder that has failed", `${pushed("n.take(50 * MB)", 40)} try { decoder.end(); } catch { return decoder; }`],
  [
    "a decoder inside skip",
    `${pushed("n.untilEnd(n.struct({ id: n.u8, _body: n.skip(50 * MB) }))", 40)} return decoder;`,
  ],
])("%s does not hold 40 MB of input", (_, setup) => {
  expect(heldAfter(setup)).toBeLessThan(10);
});
