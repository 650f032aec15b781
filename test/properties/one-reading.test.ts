// The writer skips the read-back where first and follow sets show one reading. This reads back wherever it skipped, on
// values that are put together part by part, so that many of them would not read back.
import { attempt, safeParse } from "nomkit";
import { EncodeError } from "nomkit/write";
import { expect, test } from "vitest";
import { randomJunction } from "../fuzz/oracle/junctions.js";
import { effortOf } from "../support/effort.js";
import { Random } from "../support/random.js";
import { build, show } from "../support/vocabulary.js";
import { withoutAbsent } from "../support/writer-laws.js";

const GRAMMARS = 400;

test("every output that was not read back reads back", () => {
  const counts = { skipped: 0, checked: 0, refused: 0 };
  const first = process.env.NOMKIT_COMPILE === "always" ? GRAMMARS : 0;
  for (let seed = first; seed < first + GRAMMARS; seed++) {
    const random = new Random(seed);
    const { source, value: someValue } = randomJunction(random, { build, attempt });
    const parser = build(source);
    const write = effortOf(parser);
    for (const value of random.list(6, 6, () => someValue(random))) {
      try {
        const { bytes, readBacks } = write(value);
        counts[readBacks > 0 ? "checked" : "skipped"]++;
        const result = safeParse(parser, bytes);
        const read = result.ok ? show(withoutAbsent(result.value)) : result.error.message;
        expect(read, `seed ${seed}: ${source} wrote ${show(bytes)}`).toBe(show(withoutAbsent(value)));
      } catch (error) {
        if (!(error instanceof EncodeError)) throw error;
        counts.refused++;
      }
    }
  }
  // The law says little unless each outcome is common.
  expect(Math.min(...Object.values(counts)), JSON.stringify(counts)).toBeGreaterThan(GRAMMARS / 2);
  expect(counts.skipped).toBeGreaterThan(counts.checked);
});
