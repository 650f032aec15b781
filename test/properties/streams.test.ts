import { cString } from "nomkit";
import { createDecoder } from "nomkit/stream";
import { expect, test } from "vitest";
import { checkSeeds } from "../support/cases.js";
import { hex } from "../support/kit.js";
import { chunkingChangesNothing } from "../support/stream-laws.js";

test(chunkingChangesNothing.name, () => checkSeeds(chunkingChangesNothing, 200));

test("the search for a UTF-16 NUL stays in step when a chunk ends inside a character", () => {
  const records = [];
  const decoder = createDecoder(cString({ encoding: "utf-16le" }), (record) => records.push(record));
  for (const byte of hex("0161 0161 0000")) decoder.push(Uint8Array.of(byte));
  expect(records).toEqual(["\u6101\u6101"]);
});
