import { EncodeError, encode } from "nomkit/write";
import { expect, test } from "vitest";
import { checkSeeds } from "../support/cases.js";
import { rewritesReadBack, rewritesWhatEncodeWrites } from "../support/rewrite-laws.js";
import { readValuesAreWritten, writersAgree, writesByEngine, writtenBytesParseBack } from "../support/writer-laws.js";

for (const property of [writtenBytesParseBack(), readValuesAreWritten(), rewritesReadBack, rewritesWhatEncodeWrites]) {
  test(property.name, () => checkSeeds(property, 300));
}

test(writersAgree.name, () => {
  checkSeeds(writersAgree, 300);
  const { never, always } = writesByEngine;
  expect(never.generated).toBe(0);
  expect(always.generated).toBeGreaterThan(always.all / 2);
});

test("a writer that always refuses breaks the laws", () => {
  const refusing = () => {
    throw new EncodeError("never");
  };
  expect(() => checkSeeds(readValuesAreWritten(refusing), 20)).toThrow(/is refused: .*never/);
});

test("a writer that loses a byte breaks the laws", () => {
  const lossy = (parser, value, options) => encode(parser, value, options).slice(1);
  expect(() => checkSeeds(writtenBytesParseBack(lossy), 20)).toThrow(/parsing the written/);
});
