import { crc32 } from "nomkit";
import { expect, test } from "vitest";
import { utf8 } from "../support/kit.js";

const digits = utf8("123456789");

test.each([
  ["a Uint8Array", digits],
  ["an ArrayBuffer", digits.slice().buffer],
  ["a DataView of part of a buffer", new DataView(utf8("0123456789a").buffer, 1, 9)],
  ["an array", [...digits]],
])("crc32 sums %s", (_, input) => expect(crc32(input)).toBe(0xcbf43926));

test.each(["123456789", 7, undefined, {}])("crc32 refuses %j", (input) => {
  expect(() => crc32(input)).toThrow("crc32 takes bytes");
});
