// npm run test:changed -- [COMMIT] [options of vitest]
// Runs the tests that reach a file which differs from COMMIT, or from HEAD.
import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import { copyOf } from "./support/library.js";
import { root } from "./support/snippets.js";

/** Tests that reach files by reading or running them, or by a computed import, which vitest cannot follow. */
const UNSEEN: [changed: RegExp, tests: string[]][] = [
  [/^(src|combinators)\//, ["docs", "package/layers", "package/api", "package/bundle"]],
  [/^src\/ahead\//, ["properties/ahead", "package/ahead"]],
  [/^src\/cli\//, ["package/command", "package/cli", "package/ahead"]],
  [/^examples\//, ["docs", "ahead/examples"]],
  [/^examples\/(cli|samples)\//, ["package/cli"]],
  [/\.md$/, ["docs", "package/snippet-types", "package/api"]],
  [/^(combinators|test\/types)\/|^src\/core\/types/, ["package/types"]],
  [/^test\/package\/api\.txt/, ["package/api"]],
];

/** Every test depends on these. */
const SET_UP = /^([^/]+\.(json|mjs|ts)|test\/support\/(engine|inner|library|run)\.ts)$/;

const options = process.argv.slice(2);
const base = options[0]?.startsWith("-") === false ? options.shift() : "HEAD";
const git = (...args: string[]) => execFileSync("git", args, { cwd: root, encoding: "utf8" }).split("\0").slice(0, -1);
const changed = [
  ...git("diff", "-z", "--name-only", "--no-renames", base, "--"),
  ...git("ls-files", "-z", "--others", "--exclude-standard"),
];

const unseen = UNSEEN.flatMap(([files, tests]) => (changed.some((file) => files.test(file)) ? tests : []));
const related = [
  ...changed.map((file) => join(root, file)).map((file) => copyOf(file) ?? file),
  ...unseen.map((name) => join(root, `test/${name}.test.ts`)),
];
const runsAll = changed.some((file) => SET_UP.test(file));

function run(...args: string[]): void {
  const { status } = spawnSync(process.execPath, args, { cwd: root, stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}

if (changed.length === 0) console.log(`Nothing differs from ${base}.`);
else {
  run("build.mjs");
  const selection = runsAll ? ["run"] : ["related", "--run", "--passWithNoTests", ...related];
  run("node_modules/vitest/vitest.mjs", ...selection, ...options);
}
