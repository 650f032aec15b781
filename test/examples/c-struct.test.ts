import { parse, preceded, u8 } from "nomkit";
import { checkLaws } from "nomkit/testing";
import { EncodeError, encode } from "nomkit/write";
import { expect, test } from "vitest";
import { alignedSample, buffer, grammar, read } from "../../examples/c-struct.js";
import { fails, hex, utf8 } from "../support/kit.js";

const sample = { channel: 3, ticks: 1_000_000, level: -2, volts: 1.5, flags: 0x81 };
const record = { aligned: sample, packed: sample, buffer: { data: utf8("abc") } };

// "__" is padding, which C leaves as it finds it.
const aligned = "03 ______ 40420f00 feff ____________ 000000000000f83f 81 ______________";
const layout = `${aligned}  03 40420f00 feff 000000000000f83f 81  0300 616263 ${"__".repeat(11)}`;
const dirty = (digits) => hex(digits.replaceAll("_", "c"));

test("reads both layouts, whatever the padding holds", () => {
  expect(read(dirty(layout + layout))).toEqual([record, record]);
});

test("an aligned struct can lie at any offset", () => {
  expect(parse(preceded(u8, alignedSample), dirty(`00 ${aligned}`))).toEqual(sample);
});

test("a size may reach the capacity but not pass it", () => {
  expect(parse(buffer, hex(`0e00 ${"01".repeat(14)}`)).data).toHaveLength(14);
  fails(() => parse(buffer, hex(`0f00 ${"01".repeat(15)}`)), { offset: 0, expected: ["a size of at most 14"] });
  expect(() => encode(buffer, { data: new Uint8Array(15) })).toThrow(EncodeError);
});

test("refuses a record cut anywhere", () => {
  for (let end = 1; end < 64; end++) fails(() => read(dirty(layout).subarray(0, end)), { kind: "mismatch" });
});

test("writes zeros as padding", () => {
  expect(encode(grammar, [record])).toEqual(hex(layout.replaceAll("_", "0")));
});

test("obeys the laws", () => checkLaws(grammar, { examples: [dirty(layout)], seed: 1 }));
