import { spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll } from "vitest";
import { root } from "./snippets.js";

/** A user's project, outside the checkout, with a copy of the built package and links to `packages`. */
export function userProject(type: "module" | "commonjs", ...packages: string[]) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "nomkit-project-")));
  afterAll(() => rmSync(folder, { recursive: true }));
  for (const name of ["package.json", "dist"])
    cpSync(join(root, name), join(folder, "node_modules/nomkit", name), { recursive: true });
  for (const name of packages)
    symlinkSync(join(root, "node_modules", name), join(folder, "node_modules", name), "junction");

  function file(name: string, contents: string | Uint8Array): string {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
    return name;
  }
  file("package.json", JSON.stringify({ type }));
  const bin = join(folder, "node_modules/nomkit/dist/node/bin.js");
  const node = (args: string[], input?: Uint8Array) =>
    spawnSync(process.execPath, args, { cwd: folder, input, encoding: "utf8", maxBuffer: 2 ** 26 });
  return { folder, file, bin, node, nomkit: (...args: string[]) => node([bin, ...args]) };
}
