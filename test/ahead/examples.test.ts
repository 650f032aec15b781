import { readdirSync } from "node:fs";
import { safeParse } from "nomkit";
import { encode } from "nomkit/write";
import { expect, test } from "vitest";
import { compileModule } from "../../src/ahead/index.js";
import { seedsFor } from "../fuzz/seeds.js";
import { runModule, runs, withoutCompilers } from "../support/ahead-laws.js";
import { onEngine, showError } from "../support/cases.js";
import { show } from "../support/vocabulary.js";

const folder = new URL("../../examples/", import.meta.url);

/** What comes of reading an input, and of writing its value again. */
function outcome({ grammar, prepare = (bytes) => bytes }, bytes: Uint8Array): string[] {
  const seen = [];
  try {
    const result = safeParse(grammar, prepare(bytes));
    if (!result.ok) return [showError(result.error)];
    seen.push(show(result.value));
    seen.push(show(encode(grammar, result.value)));
  } catch (error) {
    seen.push(String(error));
  }
  return seen;
}

test.each(readdirSync(folder).filter((file) => file.endsWith(".ts")))("%s, compiled ahead of time", async (file) => {
  const example = await import(new URL(file, folder).href);
  const { code } = compileModule(example, "./example.js");
  const seeds = onEngine("never", () => seedsFor(file.slice(0, -3), example.grammar, 1));
  const inputs = [new Uint8Array(16), ...seeds.flatMap((seed) => [seed, seed.subarray(0, -1), seed.toReversed()])];
  const expected = onEngine("never", () => inputs.map((input) => outcome(example, input)));

  runModule(code, example);
  const before = runs.readers;
  expect(withoutCompilers(() => inputs.map((input) => outcome(example, input)))).toEqual(expected);
  expect(runs.readers).toBeGreaterThan(before);
});
