// Holds the writer to release 1.0.0, which is built from git for the purpose.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { encode } from "nomkit/write";
import type { Property } from "../support/cases.js";
import { root } from "../support/snippets.js";
import { builderFor, show } from "../support/vocabulary.js";
import { outcomeOf, SHALLOW, valuesOf } from "../support/writer-laws.js";

const COMMIT = "1d8fc4b";

async function loadRelease() {
  const folder = join(root, ".cache", `nomkit-${COMMIT}`);
  if (!existsSync(join(folder, "dist/node/write.js"))) {
    mkdirSync(folder, { recursive: true });
    const archive = execFileSync("git", ["archive", COMMIT], { cwd: root, maxBuffer: 2 ** 26 });
    execFileSync("tar", ["-x"], { cwd: folder, input: archive });
    if (!existsSync(join(folder, "node_modules")))
      symlinkSync(join(root, "node_modules"), join(folder, "node_modules"));
    execFileSync(process.execPath, ["build.mjs"], { cwd: folder });
  }
  const [main, text, bit, write] = await Promise.all(
    ["index", "text", "bits", "write"].map((name) => import(pathToFileURL(join(folder, `dist/node/${name}.js`)).href)),
  );
  return { build: builderFor({ ...main, writable: write.writable, text, bit }), encode: write.encode };
}

/** Where two tokens need something between them, the release wrote every optional part. Now only those needed are. */
const isCorrection = (source: string, before: Uint8Array, now: Uint8Array | Error) =>
  now instanceof Uint8Array && now.length < before.length && /opt\(|text\./.test(source);

export async function writesWhatTheReleaseWrote(): Promise<Property> {
  const release = await loadRelease();
  return {
    name: "what release 1.0.0 wrote is still written, to the same bytes",
    restrictions: { released: true },
    check(sample) {
      const old = release.build(sample.source);
      for (const value of valuesOf(sample)) {
        let before: Uint8Array;
        try {
          before = release.encode(old, value, SHALLOW);
        } catch {
          continue;
        }
        const now = outcomeOf(encode, sample.parser, value);
        if (show(now) === show(before) || isCorrection(sample.source, before, now)) continue;
        throw new Error(`${show(value)} was ${show(before)}, and is ${now instanceof Error ? now.message : show(now)}`);
      }
    },
  };
}
