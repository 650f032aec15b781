// Vitest's global set-up: keeps the library's copy up to date in watch mode.
import type { TestProject } from "vitest/node";
import { copyLibrary } from "./library.js";

export default function setUp(project: TestProject) {
  project.onTestsRerun(copyLibrary);
}
