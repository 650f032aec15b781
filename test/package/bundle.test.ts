import { runInNewContext } from "node:vm";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { root } from "../support/snippets.js";

const SNIPPET = `
import { leF32, leU128, map, tuple, u8, uuidFromU128 } from "nomkit";

const record = tuple(map(leU128, uuidFromU128), u8, leF32);
const [rest, [id, kind, value]] = record(bytes);
report(rest.length, id, kind, value);
`;

function bundle(contents, options = {}) {
  const stdin = { contents, resolveDir: root };
  const settings = { stdin, bundle: true, minify: true, format: "esm", platform: "browser", write: false } as const;
  return buildSync({ ...settings, ...options }).outputFiles[0].text;
}

test("the first snippet, bundled for a browser, is at most 8 kB gzipped", () => {
  expect(gzipSync(bundle(SNIPPET), { level: 9 }).length).toBeLessThanOrEqual(8000);
});

test("that bundle parses where code generation is refused", () => {
  const bytes = Uint8Array.of(255, ...new Uint8Array(15), 7, 0, 0, 0xc0, 0x3f, 9);
  let reported = [];
  const report = (...values) => {
    reported = values;
  };
  const globals = { bytes, report, TextDecoder, TextEncoder };
  runInNewContext(bundle(SNIPPET), globals, { contextCodeGeneration: { strings: false } });
  expect(reported).toEqual([1, "00000000-0000-0000-0000-0000000000ff", 7, 1.5]);
});

test.each([
  ["a browser", {}],
  ["Cloudflare's condition", { platform: "node", conditions: ["workerd"] }],
  ["Vercel's condition", { platform: "node", conditions: ["edge-light"] }],
  ["an unknown target", { platform: "neutral" }],
])("a bundle for %s holds no compiler unless it asks for one", (_, options) => {
  expect(bundle(SNIPPET, options)).not.toContain("Function(");
  expect(bundle(`import "nomkit/compiler";${SNIPPET}`, options)).toContain("Function(");
});

test.each(["text", "bits", "codecs", "stream", "write", "inspect"])(
  "nomkit/%s bundles for a browser without it",
  (name) => {
    expect(bundle(`export * from "nomkit/${name}";`)).not.toMatch(/\bFunction\(/);
  },
);

test("a bundle that only writes a tuple of numbers is at most 62 kB gzipped", () => {
  const program = `
    import { leF32, tuple, u8 } from "nomkit";
    import { encode } from "nomkit/write";
    report(encode(tuple(u8, leF32), [1, 2]));`;
  expect(gzipSync(bundle(program), { level: 9 }).length).toBeLessThanOrEqual(62_000);
});

test("a program that only reads gets the compiler without the writer's buffer", () => {
  const mark = "raise maxBytes";
  expect(bundle(`export { encode } from "nomkit/write";`)).toContain(mark);
  expect(bundle(`import "nomkit/compiler";${SNIPPET}`)).not.toContain(mark);
});

test("a bundle holds only the checksums and encodings that it uses", () => {
  const using = (name) => bundle(`import { ${name} } from "nomkit/codecs"; report(${name});`, { charset: "utf8" });
  const marks = {
    crc16Modbus: "32773",
    crc32c: "517762881",
    adler32: "65521",
    cp437: "╬",
    ebcdic: "ebcdic",
    utf32le: "utf-32",
  };
  for (const name of Object.keys(marks)) {
    const code = using(name);
    expect(Object.keys(marks).filter((other) => code.includes(marks[other]))).toEqual([name]);
  }
});
