// Installs the packed package outside the checkout and runs it where users do.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { launchChromium } from "../browser/chromium.js";
import { type Report, runAheadInPage, runInPage } from "./browser.js";

const root = fileURLToPath(new URL("../..", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "nomkit-portability-"));
const NODE_PACKAGE = `node-${process.platform}-${process.arch}`;

const BIN = "node_modules/nomkit/dist/node/bin.js";
const GRAMMAR = 'import { leU64, struct } from "nomkit";\nexport default struct({ size: leU64 });\n';

const RESULTS = {
  first: [1, "00000000-0000-0000-0000-0000000000ff", 7, 1.5],
  written: [0xac, 2, 7, 0x6e, 0xc3, 0xa9, 0x20, 0x33, 0x30, 0x30, 0b100_01100],
  parsed: true,
  streamed: true,
  piped: true,
  file: [7, true, true],
  text: [
    [1.5, -2000],
    [1.5, -2000],
  ],
  utf16: "💙",
  codecs: [0xe3069283, "ok"],
  error: "mismatch at offset 2 in name",
  inspected: ["id", "name", "flags"],
};

const AHEAD_RESULTS = {
  engine: "compiled",
  written: [0xac, 2, 3, 0x6e, 0xc3, 0xa9, 1, 1, 0],
  parsed: true,
  streamed: true,
  text: [1.5, -2000],
  error: "mismatch at offset 2 in name",
  refusal: ["id"],
};

function run(cwd: string, command: string, ...args: string[]): string {
  const env = { ...process.env, DENO_DIR: join(scratch, "deno-cache"), DENO_NO_UPDATE_CHECK: "1" };
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, env, encoding: "utf8" });
  if (status !== 0) throw error ?? new Error(`${command} ${args.join(" ")} failed:\n${stdout}${stderr}`);
  return stdout;
}

/** Reports one check, and lets the others go on if it fails. */
async function step(name: string, check: () => unknown): Promise<void> {
  try {
    await check();
    console.log(`ok    ${name}`);
  } catch (error) {
    console.log(`FAIL  ${name}\n${(error as Error).message}`);
    process.exitCode = 1;
  }
}

function install(name: string, ...args: string[]): string {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
  run(folder, "npm", "install", "--no-audit", "--no-fund", ...args);
  return folder;
}

function projectWith(name: string, source: string): string {
  const folder = install(name, source);
  copyFileSync(new URL("checks.js", import.meta.url), join(folder, "checks.js"));
  writeFileSync(
    join(folder, "main.js"),
    'import { check } from "./checks.js";\nconsole.log(JSON.stringify(await check()));',
  );
  writeFileSync(join(folder, "grammar.js"), GRAMMAR);
  writeFileSync(join(folder, "grammar.ts"), `${GRAMMAR}export type Size = bigint;`);
  writeFileSync(join(folder, "size.bin"), new Uint8Array(8).fill(255));
  return folder;
}

/** Has the command, as `launcher` starts it, read a file with the project's own grammar module. */
function verifyCommand(project: string, grammar: string, launcher: string, ...args: string[]): void {
  const printed = run(project, launcher, ...args, "read", grammar, "size.bin");
  assert.deepEqual(JSON.parse(printed), { size: "18446744073709551615" });
}

/** The Bun on PATH, or else conda-forge's. */
function findBun(): string {
  const onPath = (name: string): string | undefined =>
    (process.env.PATH ?? "")
      .split(delimiter)
      .map((folder) => join(folder, name))
      .find(existsSync);
  const bun = onPath("bun");
  if (bun) return bun;
  if (!onPath("micromamba")) throw new Error("put bun on PATH, or micromamba to fetch it from conda-forge");
  run(
    scratch,
    "micromamba",
    "create",
    "--yes",
    "--prefix",
    join(scratch, "bun"),
    "--override-channels",
    "--channel",
    "conda-forge",
    "bun",
  );
  return join(scratch, "bun/bin/bun");
}

/** The WHATWG tables, as Chromium's own decoder has them. */
let standard: Report["encodings"];

function verify(report: Report, engine: string): void {
  assert.deepEqual(report.results, RESULTS);
  assert.equal(report.engine, engine);
  const differences = Object.keys(report.encodings).flatMap((label) =>
    standard[label].flatMap((code, byte) => {
      const found = report.encodings[label][byte];
      return found === code ? [] : [`${label} reads byte ${byte} as ${found}, not ${code}`];
    }),
  );
  assert.deepEqual(differences, []);
}

function compileAhead(project: string): void {
  for (const name of ["ahead-grammar.js", "ahead-checks.js"])
    copyFileSync(new URL(name, import.meta.url), join(project, name));
  run(project, "npx", "nomkit", "compile", "ahead-grammar.js", "-o", "ahead-grammar.compiled.js");
}

async function checkChromium(project: string): Promise<void> {
  const browser = await launchChromium();
  try {
    standard = (await runInPage(browser, project, { compiler: false, policy: false })).nativeEncodings;
    for (const [name, compiler, policy, engine, violations] of [
      ["by default", false, false, "interpreted", []],
      ["under a policy without unsafe-eval, with no violation", false, true, "interpreted", []],
      ["with nomkit/compiler", true, false, "compiled", []],
      ["with nomkit/compiler under that policy, refused once", true, true, "interpreted", ["eval"]],
    ] as const) {
      await step(`Chromium ${browser.version()} ${name}`, async () => {
        const report = await runInPage(browser, project, { compiler, policy });
        verify(report, engine);
        assert.deepEqual(report.violations, violations);
      });
    }
    await step(
      `Chromium ${browser.version()} compiled ahead of time, under that policy, with no violation`,
      async () => {
        compileAhead(project);
        assert.deepEqual(await runAheadInPage(browser, project), { results: AHEAD_RESULTS, violations: [] });
      },
    );
  } finally {
    await browser.close();
  }
}

async function checkServers(project: string): Promise<void> {
  // The oldest Node that package.json allows, and a current one.
  const packages = [`node20@npm:${NODE_PACKAGE}@20.19.0`, `node24@npm:${NODE_PACKAGE}@24`, "deno@2"];
  const modules = join(install("runtimes", "--no-bin-links", ...packages), "node_modules");
  for (const name of ["node20", "node24"]) {
    const node = join(modules, name, "bin/node");
    await step(`Node ${run(project, node, "--version").trim()}, by import and by require`, () => {
      verify(JSON.parse(run(project, node, "main.js")), "compiled");
      const required = 'require("./checks.js").check().then((report) => console.log(JSON.stringify(report)))';
      verify(JSON.parse(run(project, node, "--input-type=commonjs", "-e", required)), "compiled");
      verifyCommand(project, name === "node20" ? "grammar.js" : "grammar.ts", node, BIN);
    });
  }
  const deno = (...args: string[]): string => run(project, process.execPath, join(modules, "deno/bin.cjs"), ...args);
  await step(`${deno("-v").trim()}, with no permissions`, () => verify(JSON.parse(deno("run", "main.js")), "compiled"));
  await step("the command on Deno", () =>
    verifyCommand(project, "grammar.ts", process.execPath, join(modules, "deno/bin.cjs"), "run", "-A", BIN),
  );
  await step("Bun, and the command on it", () => {
    const bun = findBun();
    verify(JSON.parse(run(project, bun, "main.js")), "compiled");
    verifyCommand(project, "grammar.ts", bun, BIN);
  });
}

try {
  run(root, "npm", "pack", "--pack-destination", scratch);
  const tarball = join(scratch, readdirSync(scratch)[0]);
  const tool = (name: string): string => join(root, "node_modules/.bin", name);
  await step("publint", () => run(scratch, tool("publint"), "run", tarball, "--strict"));
  // Node requires ES modules, which these two rules predate. The CommonJS types are there for fast-check's sake.
  const ignored = ["--ignore-rules", "cjs-resolves-to-esm", "false-cjs"];
  await step("@arethetypeswrong/cli", () => run(scratch, tool("attw"), tarball, "--no-definitely-typed", ...ignored));

  const project = projectWith("from-tarball", tarball);
  await step("it brings no other package with it", () => {
    const installed = readdirSync(join(project, "node_modules")).filter((name) => !name.startsWith("."));
    assert.deepEqual(installed, ["nomkit"]);
  });
  await step("npx nomkit", () => verifyCommand(project, "grammar.js", "npx", "--no", "nomkit"));
  await checkChromium(project);
  await checkServers(project);
  await step("the last commit, installed from a git URL", () => {
    const fromGit = projectWith("from-git", `git+${pathToFileURL(root).href.replace(/\/$/, "")}`);
    verify(JSON.parse(run(fromGit, process.execPath, "main.js")), "compiled");
    verifyCommand(fromGit, "grammar.js", "npx", "--no", "nomkit");
  });
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
