import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";

const PRELUDE = `
  import * as n from "nomkit";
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
`;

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
