import { test } from "vitest";
import { checkFileSeed, FILES_READ_ALIKE } from "../support/file-laws.js";

const SEEDS = 300;

test(FILES_READ_ALIKE, async () => {
  const first = process.env.NOMKIT_COMPILE === "always" ? SEEDS : 0;
  for (let seed = first; seed < first + SEEDS; seed++) await checkFileSeed(seed);
});
