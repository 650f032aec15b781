import { expect, test } from "vitest";
import { checkSeeds } from "../support/cases.js";
import { tally, writtenBytesParseBack } from "../support/writer-laws.js";

test(writtenBytesParseBack.name, () => {
  checkSeeds(writtenBytesParseBack, 400);
  expect(tally.written).toBeGreaterThan(400);
  expect(tally.refused).toBeGreaterThan(400);
});
