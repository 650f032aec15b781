import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, renameSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { hex } from "../support/kit.js";
import { userProject } from "../support/project.js";

const plain = userProject("module");
const equipped = userProject("module", "tsx", "fast-check");
const commonJs = userProject("commonjs", "tsx", "fast-check");
const { file, nomkit } = plain;

const GRAMMAR = `import * as n from "nomkit";
import * as text from "nomkit/text";
export const grammar = n.struct({ id: n.leU64, body: n.tagged(n.u8, { raw: [1, n.take(2)], name: [2, n.string(n.u8)] }) });
export const words = n.separatedList1(text.char(" "), text.regex(/\\S+/));
export const parts = n.untilEnd(n.within(n.u8, n.deferred(n.beU16)));
export const ends = n.struct({ first: n.u8, last: n.at(1, n.u8, { from: "end" }), rest: n.deferred(n.u8) });
export const buggy = n.map(n.rest, (bytes) => bytes.no.such);
export const choices = n.untilEnd(n.within(n.u8, n.deferred(n.tagged(n.u8, { a: [1, n.u8], b: [2, n.u8] }))));
export const endless = n.lazy(() => n.deferred(n.tuple(n.at(0, endless), n.at(0, endless))));
export const lawless = n.map(n.u8, () => Math.random());
`;
const TYPED = `${GRAMMAR}export type Id = bigint;`;
const VALUE = { id: "18446744073709551615", body: { type: "raw", value: "beef" } };
const GOOD = hex("ffffffffffffffff 01 beef");
for (const project of [plain, equipped, commonJs]) {
  project.file("g.mjs", GRAMMAR);
  project.file("g.ts", TYPED);
  project.file("good.bin", GOOD);
  project.file("bad.bin", GOOD.subarray(0, -1));
}

function json({ status, stdout, stderr }) {
  expect([status, stderr]).toEqual([0, ""]);
  return JSON.parse(stdout);
}

describe("read", () => {
  test("prints a file or standard input without loss", () => {
    expect(json(nomkit("read", "g.mjs", "good.bin"))).toEqual(VALUE);
    expect(json(plain.node([plain.bin, "read", "g.mjs", "-"], GOOD))).toEqual(VALUE);
  });

  test("bad input gives the formatted error and status 1", () => {
    const stderr = expect.stringMatching(/^mismatch at offset 9 in body\.raw.*\n00000000/);
    expect(nomkit("read", "g.mjs", "bad.bin")).toMatchObject({ status: 1, stdout: "", stderr });
  });

  test("decodes the file for a grammar that needs a string", () => {
    expect(json(nomkit("read", "g.mjs#words", file("a.txt", Buffer.from("\ufeffé b", "utf16le"))))).toEqual(["é", "b"]);
    expect(json(nomkit("read", "g.mjs#words", file("b.txt", hex("e9")), "--encoding", "latin1"))).toEqual(["é"]);
  });

  test("loads deferred parts, unless told not to", () => {
    expect(json(nomkit("read", "g.mjs#parts", file("parts.bin", hex("02 0100"))))).toEqual([256]);
    expect(nomkit("read", "g.mjs#parts", file("part.bin", hex("01 09"))).status).toBe(1);
    expect(json(nomkit("read", "g.mjs#parts", "part.bin", "--skip-deferred"))).toEqual([{ offset: 1, length: 1 }]);
  });

  test("reads a file that no buffer holds", () => {
    truncateSync(join(plain.folder, file("huge.bin", hex("07 08"))), 5 * 2 ** 30);
    expect(json(nomkit("read", "g.mjs#ends", "huge.bin"))).toEqual({ first: 7, last: 0, rest: 8 });
    expect(nomkit("check", "g.mjs#ends", "huge.bin").stdout).toMatch(/^ok +huge\.bin \(too large/);
    expect(nomkit("inspect", "g.mjs#ends", "huge.bin").stderr).toMatch(/^Cannot inspect huge\.bin: it is over/);
  });

  test("shows progress on a terminal, and erases it", () => {
    const late = "const now = performance.now.bind(performance); performance.now = () => now() + 1000;";
    const terminal = file("terminal.cjs", `process.stderr.isTTY = true; process.env.TERM = "xterm"; ${late}`);
    truncateSync(join(plain.folder, file("long.bin", "")), 2 ** 26);
    const { stderr } = plain.node(["-r", `./${terminal}`, plain.bin, "read", "g.mjs#ends", "long.bin"]);
    expect(stderr).toContain("Reading long.bin: 0 MiB of 64 MiB");
    expect(stderr.endsWith("\r\x1b[K")).toBe(true);
  });
});

describe("the grammar module", () => {
  test("is TypeScript where the project has tsx, as an ES module or as CommonJS", () => {
    for (const project of [equipped, commonJs]) {
      project.file("outer.ts", 'export { grammar as default } from "./g.js";');
      expect(json(project.nomkit("read", "outer.ts", "good.bin"))).toEqual(VALUE);
      const { stderr } = project.nomkit("read", project.file("broken.ts", "\nconst a: = 1;"), "good.bin");
      expect(stderr).toMatch(/^Cannot load broken\.ts: .*broken\.ts:2:/s);
    }
  });

  test("is TypeScript without tsx only where Node strips types", () => {
    const result = nomkit("read", "g.ts", "good.bin");
    if (process.features.typescript) expect(JSON.parse(result.stdout)).toEqual(VALUE);
    else expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining("npm install --save-dev tsx") });
  });

  test("may be CommonJS", () => {
    file("g.cjs", 'const n = require("nomkit"); Object.assign(exports, { grammar: n.leU16 });');
    expect(json(nomkit("read", "g.cjs", file("two.bin", hex("0001"))))).toBe(256);
  });

  test("is run by the copy of the library that it imports", () => {
    const { stdout } = nomkit("inspect", join(equipped.folder, "g.mjs"), "good.bin");
    expect(stdout).toMatch(/be ef +body\.raw/);
  });

  const elsewhere = `export { grammar } from ${JSON.stringify(join(equipped.folder, "g.mjs"))};`;
  file("lib/syntax.js", "\nconst a = ;");
  test.each([
    [["read", "absent.js", "good.bin"], /^Cannot load absent\.js: no such file\n$/],
    [["read", "g.mjs", "absent.bin"], /^Cannot read absent\.bin: no such file or directory\n$/],
    [["read", "g.mjs", "lib"], /^Cannot read lib: it is a folder\n$/],
    [["read", "g.mjs#typo", "good.bin"], /^g\.mjs exports no parser as "typo"\. Its parsers are buggy, choices/],
    [["read", file("s.js", 'import "./lib/syntax.js";'), "-"], /SyntaxError: .*\(lib.syntax\.js:2\)\nconst a = ;/],
    [["read", file("t.js", 'import { map } from "nomkit";\nmap(1);'), "-"], /^Cannot load t\.js: TypeError.*t\.js:2:1/],
    [["read", file("u.js", 'import { nope } from "nomkit";'), "-"], /export named 'nope'/],
    [["read", file("v.js", elsewhere), "good.bin"], /another copy of nomkit/],
    [["read", "g.mjs#buggy", "good.bin"], /^TypeError: .*'such'.* \(g\.mjs:7:\d+\)\n$/],
    [["read", "g.mjs"], /^Name one grammar and one file/],
    [["read", "g.mjs", "good.bin", "--watch"], /^Unknown option '--watch'/],
    [["inspect", "g.mjs", "good.bin", "--html", "good.bin"], /^Cannot write good\.bin: this command reads it/],
    [["inspect", "g.mjs", "-", "--watch"], /^--watch needs a file/],
    [["check", "g.mjs", "--runs", "0"], /^--runs takes a whole number/],
    [["check", "g.mjs"], /^Name some files to check/],
    [["toString"], /^Unknown command "toString"/],
    [[], /^Usage:/],
  ])("the mistake in %j gets one message and status 2", (args, message) => {
    const { status, stderr } = nomkit(...args);
    expect(stderr).toMatch(message);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect(status).toBe(2);
  });
});

describe("inspect", () => {
  test("writes the page of a damaged file", () => {
    expect(nomkit("inspect", "g.mjs", "bad.bin", "--html", "out.html")).toMatchObject({ status: 1, stdout: "" });
    expect(readFileSync(join(plain.folder, "out.html"), "utf8")).toContain("<title>bad.bin as g.mjs");
  });

  test("--watch follows the grammar, its imports and the file, through errors and hangs", async () => {
    const field = (name) => `import { struct, u8 } from "nomkit"; export default struct({ ${name}: u8 });`;
    file("watched.js", 'export { default } from "./lib/part.js";');
    const args = [plain.bin, "inspect", "watched.js", file("watched.bin", hex("07")), "--watch"];
    const child = spawn(process.execPath, args, { cwd: plain.folder });
    onTestFinished(() => void child.kill());
    let output = "";
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
    async function printsAfter(change, pattern) {
      output = "";
      change();
      await expect.poll(() => output, { timeout: 60_000 }).toMatch(pattern);
    }
    await printsAfter(() => {}, /Cannot load watched\.js: Cannot find module.*Watching/s);
    await printsAfter(() => file("lib/part.js", field("first")), /first +7/);
    await printsAfter(() => file("lib/part.js", "export default ("), /SyntaxError/);
    await printsAfter(() => file("lib/part.js", 'console.log("spinning"); for (;;); export default 0;'), /spinning/);
    const path = (name) => join(plain.folder, name);
    await printsAfter(() => renameSync(path(file("saved.tmp", field("second"))), path("lib/part.js")), /second +7/);
    await printsAfter(() => file("watched.bin", hex("09")), /second +9/);
    child.kill();
    await once(child, "close");
  });
});

describe("check", () => {
  test("without fast-check it parses, lists what was not reached and says what it skipped", () => {
    const { status, stdout } = nomkit("check", "g.mjs", "good.bin");
    expect(stdout).toMatch(/^ok +good\.bin\n\nNo file reached:\n {2}body\.name: the case 2\n\nThe laws were skipped/);
    expect(status).toBe(0);
  });

  test("generated inputs do not hide what no file reached", () => {
    const { status, stdout } = commonJs.nomkit("check", "g.ts", "good.bin", "--runs", "20", "--seed", "3");
    expect(stdout).toMatch(/body\.name: the case 2.*--seed 3.*ok +both engines agree \(40 runs\)/s);
    expect(status).toBe(0);
  });

  test("looks inside deferred parts", () => {
    const { stdout } = nomkit("check", "g.mjs#choices", file("a.bin", hex("02 0107")), file("cut.bin", hex("01 02")));
    expect(stdout).toMatch(/^ok +a\.bin\nFAIL +cut\.bin: mismatch.*\n\nNo file reached:\n {2}b: the case 2\n\n/);
  });

  test.each(["check", "read", "inspect"])("%s refuses deferred parts that go in a circle", (command) => {
    const { status, stdout, stderr } = nomkit(command, "g.mjs#endless", "good.bin");
    expect([status, /more than 1000 deep/.test(stdout + stderr)]).toEqual([1, true]);
  });

  test("goes on after a bad file", () => {
    const { status, stdout, stderr } = equipped.nomkit("check", "g.mjs", "bad.bin", "good.bin");
    expect(stdout).toMatch(/^FAIL +bad\.bin: mismatch at offset 9.*\nok +good\.bin/);
    expect([status, stderr.trim()]).toEqual([1, "1 of 2 files did not parse."]);
  });

  test("names a broken law", () => {
    const stderr = expect.stringContaining("both engines agree");
    expect(equipped.nomkit("check", "g.mjs#lawless")).toMatchObject({ status: 1, stderr });
  });
});
