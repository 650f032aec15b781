import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as nomkit from "nomkit";
import { expect, onTestFinished, test } from "vitest";
import { pages, readPage, root, snippetsOf } from "../support/snippets.js";

/** Compiles files in a project that has the built package, and gives that project's folder. */
function compile(files: { fileName: string; code: string }[], options: object): string {
  const project = mkdtempSync(join(tmpdir(), "nomkit-snippets-"));
  onTestFinished(() => rmSync(project, { recursive: true }));
  // A copy, because through a link the compiler may name a type by its path and not by the package's exports.
  for (const name of ["package.json", "dist"])
    cpSync(join(root, name), join(project, "node_modules/nomkit", name), { recursive: true });
  for (const name of ["@types", "fast-check", "vitest"]) {
    symlinkSync(join(root, "node_modules", name), join(project, "node_modules", name), "junction");
  }
  for (const { fileName, code } of files) writeFileSync(join(project, fileName), code);
  const compilerOptions = { strict: true, module: "nodenext", skipLibCheck: true, types: ["node"], ...options };
  writeFileSync(join(project, "package.json"), '{ "type": "module" }');
  writeFileSync(
    join(project, "tsconfig.json"),
    JSON.stringify({ compilerOptions, files: files.map(({ fileName }) => fileName) }),
  );

  const tsc = join(root, "node_modules/typescript/bin/tsc");
  const { stdout, stderr, status } = spawnSync(process.execPath, [tsc], { cwd: project, encoding: "utf8" });
  expect(stdout + stderr).toBe("");
  expect(status).toBe(0);
  return project;
}

test("the manual's snippets type-check against the built package", () => {
  compile(pages.flatMap(snippetsOf), { noEmit: true });
});

test("a library can export any parser, and its declarations show plain types", () => {
  const usages = readPage("docs/combinators.md").matchAll(/^\| `(?!engineOf)(.+?)` \| `[<"]/gm);
  const code = [
    `import { ${Object.keys(nomkit).join(", ")} } from "nomkit";`,
    'import * as text from "nomkit/text"; import * as bit from "nomkit/bits";',
    ...Array.from(usages, ([, usage], index) => `export const p${index} = ${usage.replaceAll("\\|", "|")};`),
    "export const mixed = dispatch(u8, { 1: u8, 2: tagged(u8, { name: [1, string(2)] }) });",
  ].join("\n");
  const project = compile([{ fileName: "library.ts", code }], { declaration: true, emitDeclarationOnly: true });
  const declarations = readFileSync(join(project, "library.d.ts"), "utf8");
  expect(declarations.match(/^export declare const p\d+/gm).length).toBeGreaterThan(150);
  expect(declarations).not.toMatch(/Infer<|SourceOf<|Known</);
});
