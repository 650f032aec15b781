import { readFileSync } from "node:fs";
import { parse, untilEnd } from "nomkit";
import { checkLaws } from "nomkit/testing";
import { encode } from "nomkit/write";
import { expect, test } from "vitest";
import { grammar, plainRecord, read, record } from "../../examples/uuid-records.js";
import { fails, hex } from "../support/kit.js";

const bytes = hex("ffeeddccbbaa99887766554433221100 07 0000c03f  01000000000000000000000000000000 ff 000080be");
const records = [
  ["00112233-4455-6677-8899-aabbccddeeff", 7, 1.5],
  ["00000000-0000-0000-0000-000000000001", 255, -0.25],
];

test("reads every record", () => {
  expect(read(bytes)).toEqual(records);
  expect(read(hex(""))).toEqual([]);
});

test("one record leaves the next as the rest", () => {
  const [rest, value] = record(bytes);
  expect([rest.offset, rest.length, value]).toEqual([21, 21, records[0]]);
});

test("the plain function reads what the tuple does", () => {
  const sample = readFileSync(new URL("../../examples/samples/uuid-records.bin", import.meta.url));
  expect(parse(untilEnd(plainRecord), bytes)).toEqual(records);
  expect(parse(untilEnd(plainRecord), sample)).toEqual(read(sample));
});

test("both refuse a record that is cut short, at the same field", () => {
  fails(() => read(bytes.subarray(0, 40)), { offset: 38, path: [1, 2], expected: ["leF32"] });
  fails(() => parse(untilEnd(plainRecord), bytes.subarray(0, 40)), { offset: 38, expected: ["leF32"] });
});

test("writes the records back", () => {
  expect(encode(grammar, records)).toEqual(bytes);
});

test("obeys the laws", () => {
  checkLaws(grammar, { examples: [bytes], seed: 1 });
  checkLaws(plainRecord, { examples: [bytes.subarray(0, 21)], seed: 1 });
});
