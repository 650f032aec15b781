// Today's library and its releases, behind one interface. A release is built from git once, into .cache/.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { root } from "../support/snippets.js";
import { builderFor } from "../support/vocabulary.js";

const ENTRIES = ["nomkit", "nomkit/text", "nomkit/bits", "nomkit/codecs", "nomkit/write", "nomkit/testing"];

async function libraryOf(load: (entry: string) => Promise<object> | undefined) {
  const loaded = await Promise.all(ENTRIES.map(load));
  const [main, text, bit, codecs, write, testing] = loaded;
  return {
    ...main,
    ...write,
    ...testing,
    modules: Object.fromEntries(ENTRIES.map((entry, index) => [entry, loaded[index]])),
    build: builderFor({ ...main, writable: write.writable, text, bit, codecs }),
  };
}

export type Library = Awaited<ReturnType<typeof libraryOf>>;

/** The folder gets its name last, so that an interrupted build is never taken for a whole one. */
function buildInto(folder: string, commit: string): void {
  mkdirSync(join(root, ".cache"), { recursive: true });
  const draft = mkdtempSync(`${folder}-`);
  const archive = execFileSync("git", ["archive", commit], { cwd: root, maxBuffer: 2 ** 26 });
  execFileSync("tar", ["-x"], { cwd: draft, input: archive });
  symlinkSync("../../node_modules", join(draft, "node_modules"));
  execFileSync(process.execPath, ["build.mjs"], { cwd: draft });
  rmSync(folder, { recursive: true, force: true });
  renameSync(draft, folder);
}

export function loadRelease(commit: string): Promise<Library> {
  const folder = join(root, ".cache", `nomkit-${commit}`);
  if (!existsSync(join(folder, "dist/node/write.js"))) buildInto(folder, commit);
  return libraryOf((entry) => {
    const file = join(folder, `dist/node/${entry.split("/")[1] ?? "index"}.js`);
    // Release 1.0.0 has no nomkit/codecs.
    return existsSync(file) ? import(pathToFileURL(file).href) : undefined;
  });
}

export const loadToday = (): Promise<Library> => libraryOf((entry) => import(entry));
