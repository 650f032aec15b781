// Vitest's global set-up: gives the workers a folder that lasts for one run, and keeps the library's copy up to date in watch mode.
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestProject } from "vitest/node";
import { copyLibrary } from "./library.js";

export default function setUp(project: TestProject) {
  const scratch = mkdtempSync(join(tmpdir(), "nomkit-run-"));
  const remove = () => rmSync(scratch, { recursive: true });
  project.provide("scratch", scratch);
  project.onTestsRerun(() => {
    remove();
    mkdirSync(scratch);
    copyLibrary();
  });
  return remove;
}
