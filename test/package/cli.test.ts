import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, expect, test } from "vitest";
import { exampleNames, loadExample } from "../../examples/cli/catalog.js";
import { toJson } from "../../src/cli/json.js";
import { hex } from "../support/kit.js";

const root = fileURLToPath(new URL("../..", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "nomkit-cli-"));
afterAll(() => rmSync(folder, { recursive: true }));

/** Runs `npm start` from a folder outside the project. */
const start = (...args) =>
  spawnSync("npm", ["start", "--silent", "--prefix", root, "--", ...args], {
    cwd: folder,
    encoding: "utf8",
    maxBuffer: 2 ** 26,
  });

function file(name, contents) {
  writeFileSync(join(folder, name), contents);
  return name;
}

const log = file("log.bin", hex("01 07000000 09 02 beef"));
const damaged = file("damaged.bin", hex("01 07000000 01 08"));

test("with no arguments it reads the samples on the compiled engine and shows a failure", () => {
  const { status, stdout } = start();
  expect(status).toBe(0);
  for (const name of ["uuid-records", "varints", "tagged-payloads"])
    expect(stdout).toMatch(new RegExp(`^${name}: .* compiled engine$`, "m"));
  expect(stdout).toContain('{"type":"text","value":"hello"}');
  expect(stdout).toMatch(/mismatch at offset 30 in .*position\.y[^^]*\^\^/);
});

test("prints a file, named from the caller's folder, as JSON", () => {
  const { status, stdout } = start("tagged-payloads", log);
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toEqual([
    { type: "ping", value: 7 },
    { type: "unknown", tag: 9, value: "beef" },
  ]);
});

test("prints all of a large result", () => {
  const { stdout } = start("uuid-records", file("large.bin", new Uint8Array(21 * 50_000)));
  expect(JSON.parse(stdout)).toHaveLength(50_000);
});

test("ends quietly when its reader stops early", async () => {
  const large = file("unread.bin", new Uint8Array(21 * 50_000));
  const child = spawn("npm", ["start", "--silent", "--prefix", root, "--", "uuid-records", large], { cwd: folder });
  child.stdout.once("data", () => child.stdout.destroy());
  expect(await once(child, "exit")).toEqual([0, null]);
});

test("a damaged file gives the formatted error and status 1", () => {
  const { status, stdout, stderr } = start("tagged-payloads", damaged);
  expect([status, stdout]).toEqual([1, ""]);
  expect(stderr).toMatch(/^mismatch at offset 6 in \[1\]\.ping: expected leU32.*\n00000000 {2}01 07/);
});

test.each([
  [["nothing", log], /^Unknown example "nothing".*Examples: .*msgpack/s],
  [["varints", "absent.bin"], /^Cannot read .*absent\.bin: no such file or directory\n$/],
  [["varints"], /^Name one example and one file/],
  [["varints", log, "--colour"], /^Unknown option '--colour'/],
  [["tagged-payloads", log, "--html", "absent/out.html"], /^Cannot write .*out\.html: no such file/],
])("explains the mistake in %j", (args, message) => {
  const { status, stderr } = start(...args);
  expect(stderr).toMatch(message);
  expect(status).toBe(2);
});

test("--hex annotates the bytes, without colour in a pipe", () => {
  const { status, stdout } = start("tagged-payloads", log, "--hex");
  expect(status).toBe(0);
  expect(stdout).toMatch(/07 00 00 00.*ping/);
  expect(stdout).not.toContain("\x1b");
});

test("--hex decodes the file of a text example first", () => {
  const { status, stdout } = start("csv", file("table.csv", Buffer.from("\ufeffname\nkit\n", "utf16le")), "--hex");
  expect(status).toBe(0);
  expect(stdout).toContain("kit");
});

test("--html writes a page even for a damaged file", () => {
  const { status, stderr } = start("tagged-payloads", damaged, "--html", "out.html");
  expect(status).toBe(1);
  expect(stderr).toContain("mismatch at offset 6");
  expect(readFileSync(join(folder, "out.html"), "utf8")).toMatch(/<title>damaged\.bin as tagged-payloads/);
});

test.each(exampleNames())("%s exports what the command needs", async (name) => {
  expect(await loadExample(name)).toMatchObject({ read: expect.any(Function), grammar: expect.any(Function) });
});

test.each([
  [2n ** 64n, '"18446744073709551616"'],
  [[Number.NaN, Number.NEGATIVE_INFINITY], '["NaN","-Infinity"]'],
  [[hex("00beef").subarray(1), Buffer.of(1)], '["beef","01"]'],
  [new Map([[1n, hex("ff")]]), '[["1","ff"]]'],
  [[Float32Array.of(1.5, Number.NaN), BigInt64Array.of(-1n)], '[[1.5,"NaN"],["-1"]]'],
  [new Date(0), '"1970-01-01T00:00:00.000Z"'],
  ["\x1b\x9b", '"\\u001b\\u009b"'],
  [undefined, "null"],
  [[-0, undefined, { a: undefined, b: {} }, []], '[-0,null,{"b":{}},[]]'],
  [{ a: new Uint8Array(150_000).fill(1), b: 2 }, `{"a":"${"01".repeat(150_000)}","b":2}`],
])("JSON for value %#", (value, json) => {
  expect(toJson(value, 0)).toBe(json);
});

test("JSON is laid out as JSON.stringify does it, at any depth", () => {
  const value = { a: [1, [], {}, { "b\n": [true, null] }], c: "x" };
  expect(toJson(value)).toBe(JSON.stringify(value, null, 2));
  const deep = Array.from({ length: 50_000 }).reduce((inner) => [inner], []);
  expect(toJson(deep, 0)).toHaveLength(100_002);
  value.a.push(value);
  expect(() => toJson(value)).toThrow("contains itself");
});

test("--encoding names a code page", () => {
  const table = file("legacy.csv", Buffer.from("name\ncaf\xe9\n", "latin1"));
  expect(start("csv", table).status).toBe(1);
  expect(JSON.parse(start("csv", table, "--encoding", "windows-1252").stdout)).toEqual([{ name: "café" }]);
  expect(start("csv", table, "--encoding", "klingon")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("not a known encoding"),
  });
});
