import { expect, test } from "vitest";
import { aheadOfTimeAgrees, runs } from "../support/ahead-laws.js";
import { checkSeeds } from "../support/cases.js";

test(aheadOfTimeAgrees.name, () => {
  checkSeeds(aheadOfTimeAgrees, 400);
  expect(runs.writers).toBeGreaterThan(400);
});
