import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";

/** A folder that lasts for one test file, and a way to run the system's tools in it. */
export function workshop(name: string) {
  const folder = mkdtempSync(join(tmpdir(), `nomkit-${name}-`));
  afterAll(() => rmSync(folder, { recursive: true }));
  const env = { ...process.env, LC_ALL: "C.UTF-8" };
  const run = (command: string, ...args: string[]) =>
    execFileSync(command, args, { cwd: folder, encoding: "utf8", maxBuffer: 2 ** 28, env });
  return { folder, run };
}

/** Skips a test, and says so, if a tool is missing. */
export function needs(context, ...tools: string[]) {
  const missing = tools.filter((tool) => spawnSync(tool, ["--version"]).error);
  if (missing.length === 0) return;
  console.warn(`skipped "${context.task.name}": ${missing.join(" and ")} not found`);
  context.skip();
}
