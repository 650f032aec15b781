import { parse } from "nomkit";
import { EncodeError, edit, encode, rewrite } from "nomkit/write";
import { expect, test } from "vitest";
import { checkSeeds } from "../support/cases.js";
import { checkMarks, MARKS_STAY } from "../support/mark-laws.js";
import {
  refusalsNameHiddenBytes,
  rewritesReadBack,
  rewritesWhatEncodeWrites,
  unchangedPartsStay,
} from "../support/rewrite-laws.js";
import { readValuesAreWritten, writersAgree, writesByEngine, writtenBytesParseBack } from "../support/writer-laws.js";

for (const property of [
  writtenBytesParseBack(),
  readValuesAreWritten(),
  rewritesReadBack,
  rewritesWhatEncodeWrites,
  refusalsNameHiddenBytes,
  unchangedPartsStay,
]) {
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

function checkMarksOf(count: number, writers?): void {
  const first = process.env.NOMKIT_COMPILE === "always" ? count : 0;
  for (let seed = first; seed < first + count; seed++) checkMarks(seed, writers);
}

test(MARKS_STAY, () => checkMarksOf(250));

test("an edit that goes by values alone breaks the law of marks, and so does a rewrite that writes afresh", () => {
  const byValues = (parser, original, change) => {
    const value = parse(parser, original);
    change(value);
    return rewrite(parser, original, value);
  };
  expect(() => checkMarksOf(100, { edit: byValues, rewrite })).toThrow(/fails in edit/);
  expect(() => checkMarksOf(100, { edit, rewrite: (parser, _, value) => encode(parser, value) })).toThrow(
    /fails in rewrite/,
  );
});
