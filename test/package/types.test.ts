import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { root } from "../support/snippets.js";

// As a test, tsd runs beside the others and not after them.
test("tsd passes the type tests of test/types", () => {
  const tsd = join(root, "node_modules/tsd/dist/cli.js");
  const { stdout, stderr, status } = spawnSync(process.execPath, [tsd], { cwd: root, encoding: "utf8" });
  expect([stdout + stderr, status]).toEqual(["", 0]);
});
