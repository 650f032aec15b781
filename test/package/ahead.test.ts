import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { buildSync } from "esbuild";
import { afterAll, beforeAll, expect, test } from "vitest";
import { root } from "../support/snippets.js";

const project = mkdtempSync(join(tmpdir(), "nomkit-ahead-"));
afterAll(() => rmSync(project, { recursive: true }));

const write = (name: string, text: string) => writeFileSync(join(project, name), text);
const node = (...args: string[]) => spawnSync(process.execPath, args, { cwd: project, encoding: "utf8" });

const GRAMMAR = `import { beU16, engineOf, map, string, struct, u8, untilEnd } from "nomkit";
import { encode } from "nomkit/write";

/** Notes who calls it, which shows whose code runs. */
export const callers = new Set();
const noted = (/** @type {number} */ value) => {
  callers.add(new Error().stack?.split("\\n")[2].match(/[\\w.]+\\.js/)?.[0]);
  return value;
};
export const record = struct({ id: map(beU16, noted, noted), _size: u8 }).extend(({ _size }) => ({ name: string(_size) }));
export const engine = () => engineOf(record);
export const save = (/** @type {{ id: number, name: string }} */ value) => encode(record, value);
export default untilEnd(record);
`;

const nomkit = (...args: string[]) => node("node_modules/nomkit/dist/node/bin.js", ...args);

beforeAll(() => {
  for (const name of ["package.json", "dist"])
    cpSync(join(root, name), join(project, "node_modules/nomkit", name), { recursive: true });
  write("package.json", '{ "type": "module", "sideEffects": false }');
  write("grammar.js", GRAMMAR);
  expect(nomkit("compile", "grammar.js", "-o", "grammar.compiled.js").status).toBe(0);
});

test("the output may lie in another folder, and may leave out the writers", () => {
  mkdirSync(join(project, "out"));
  expect(nomkit("compile", "grammar.js", "-o", "out/reader.mjs", "--read-only").status).toBe(0);
  const [reader, whole] = ["out/reader.mjs", "grammar.compiled.js"].map((name) => statSync(join(project, name)).size);
  expect([reader < whole, existsSync(join(project, "out/reader.d.mts"))]).toEqual([true, true]);
  const program = 'import { engine } from "./out/reader.mjs"; console.log(engine());';
  expect(node("--disallow-code-generation-from-strings", "--input-type=module", "-e", program).stdout).toBe(
    "compiled\n",
  );
});

test.each([
  [["grammar.js"], /Name the output/],
  [["grammar.js", "-o", "grammar.js"], /would import itself/],
  [["grammar.js#record", "-o", "x.js"], /whole module/],
  [["missing.js", "-o", "x.js"], /no such file/],
  [["nothing.js", "-o", "x.js"], /exports no parser/],
])("compile %j is a bad command", (args, message) => {
  write("nothing.js", "export const size = 1;");
  const { status, stderr } = nomkit("compile", ...args);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

test.each(["node", "workerd"])(
  "with the condition %s and no code generation, the module's own code runs",
  (condition) => {
    const program = `import { parse } from "nomkit";
    import * as original from "./grammar.js";
    import * as compiled from "./grammar.compiled.js";
    const values = parse(compiled.default, compiled.save({ id: 258, name: "é" }));
    const areSame = Object.keys({ ...original, ...compiled }).every((name) => original[name] === compiled[name]);
    console.log(JSON.stringify([values, areSame, [...compiled.callers]]));`;
    const flags = [`--conditions=${condition}`, "--disallow-code-generation-from-strings", "--input-type=module"];
    const { stdout, stderr } = node(...flags, "-e", program);
    expect(stderr).toBe("");
    expect(JSON.parse(stdout)).toEqual([[{ id: 258, name: "é" }], true, ["grammar.compiled.js"]]);
  },
);

test("importing it after the grammar has changed says to compile again", () => {
  write("changed.js", GRAMMAR.replaceAll("beU16", "leU16"));
  write(
    "stale.js",
    readFileSync(join(project, "grammar.compiled.js"), "utf8").replaceAll("./grammar.js", "./changed.js"),
  );
  expect(node("stale.js").stderr).toContain('the grammar has changed; run "nomkit compile" again');
});

test("it keeps the grammar's types", () => {
  write(
    "use.ts",
    `import { parse } from "nomkit";
    import records, { record } from "./grammar.compiled.js";
    export const names: string[] = parse(records, new Uint8Array()).map(({ name }) => name);
    // @ts-expect-error
    export const id: string = parse(record, new Uint8Array()).id;`,
  );
  const options = ["--strict", "--noEmit", "--allowJs", "--module", "nodenext", "--skipLibCheck"];
  const { stdout, status } = node(join(root, "node_modules/typescript/bin/tsc"), ...options, "use.ts");
  expect([stdout, status]).toEqual(["", 0]);
});

/** Bundles a program for a browser and runs it without code generation. Gives its report, and the library's files in it. */
function bundled(contents: string) {
  const settings = { bundle: true, minify: true, metafile: true, write: false } as const;
  const { outputFiles, metafile } = buildSync({ ...settings, stdin: { contents, resolveDir: project } });
  const files = Object.entries(Object.values(metafile.outputs)[0].inputs)
    .filter(([, { bytesInOutput }]) => bytesInOutput > 0)
    .map(([path]) => path.replace(/.*\/dist\//, ""));
  const globals = { TextDecoder, TextEncoder, report: undefined };
  runInNewContext(outputFiles[0].text, globals, { contextCodeGeneration: { strings: false } });
  return { report: JSON.parse(JSON.stringify(globals.report)), files };
}

test("a bundle that only reads holds no compiler, and nothing of nomkit/write", () => {
  const { report, files } = bundled(`import { engineOf, parse } from "nomkit";
    import { record } from "./grammar.compiled.js";
    report = [parse(record, Uint8Array.of(1, 2, 1, 97)), engineOf(record)];`);
  expect(report).toEqual([{ id: 258, name: "a" }, "compiled"]);
  expect(files).toContain("src/ahead/attach.js");
  expect(files.filter((file) => /^src\/(compile|write)\//.test(file))).toEqual([]);
});

test("a bundle that writes holds no compiler, and keeps the module though it imports only functions from it", () => {
  const { report, files } = bundled(`import { engine, save } from "./grammar.compiled.js";
    report = [[...save({ id: 258, name: "a" })], engine()];`);
  expect(report).toEqual([[1, 2, 1, 97], "compiled"]);
  // These three link and serve the generated writers. The emitters lie beside them.
  const forLinking = ["attached", "engine", "helpers"].map((name) => `src/write/compile/${name}.js`);
  expect(files.filter((file) => /^src\/(write\/)?compile\//.test(file)).sort()).toEqual(forLinking);
});
