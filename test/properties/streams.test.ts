import { count, cString, eof, pair, success } from "nomkit";
import { createDecoder } from "nomkit/stream";
import * as text from "nomkit/text";
import { expect, test } from "vitest";
import { checkSeeds } from "../support/cases.js";
import { fails, hex } from "../support/kit.js";
import { chunkingChangesNothing } from "../support/stream-laws.js";

test(chunkingChangesNothing.name, () => checkSeeds(chunkingChangesNothing, 200));

test("the search for a UTF-16 NUL stays in step when a chunk ends inside a character", () => {
  const records = [];
  const decoder = createDecoder(cString({ encoding: "utf-16le" }), (record) => records.push(record));
  for (const byte of hex("0161 0161 0000")) decoder.push(Uint8Array.of(byte));
  expect(records).toEqual(["\u6101\u6101"]);
});

test("a number that overflows before it ends gets the error that it gets whole", () => {
  const decoder = createDecoder(text.i8, () => {});
  fails(() => decoder.push("211"), { expected: ["an integer from -128 to 127"] });
});

test("a search that starts again for each chunk is charged for its empty items once", () => {
  const records = [];
  const grammar = pair(text.takeUntil(pair(count(success(0), 200), eof)), success(1));
  const decoder = createDecoder(grammar, (record) => records.push(record), { maxAmplification: 1 });
  for (const chunk of "abc") decoder.push(chunk);
  decoder.end();
  expect(records).toEqual([["abc", 1]]);
});
