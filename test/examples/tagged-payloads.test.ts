import { checkLaws } from "nomkit/testing";
import { EncodeError, encode } from "nomkit/write";
import { expect, test } from "vitest";
import { grammar, read } from "../../examples/tagged-payloads.js";
import { fails, hex } from "../support/kit.js";

const bytes = hex("01 07000000  02 03 68c3a9  09 02 beef  cafe 02 03 0000c03f 000000c0 ca 00");
const messages = [
  { type: "ping", value: 7 },
  { type: "text", value: "hé" },
  { type: "unknown", tag: 9, value: hex("beef") },
  {
    type: "batch",
    value: [
      { type: "position", value: { x: 1.5, y: -2 } },
      { type: "unknown", tag: 0xca, value: hex("") },
    ],
  },
];

test("reads known tags, unknown tags and a batch", () => {
  expect(read(bytes)).toEqual(messages);
});

test("only both bytes of the magic make a batch", () => {
  expect(read(hex("ca 01 fe"))).toEqual([{ type: "unknown", tag: 0xca, value: hex("fe") }]);
});

test("a broken payload with a known tag is an error, not an unknown payload", () => {
  fails(() => read(hex("01 01 ff")), { offset: 1, path: [0, "ping"] });
  fails(() => read(hex("02 01 ff")), { offset: 2, path: [0, "text"] });
  fails(() => read(hex("cafe 02 01 07000000")), { offset: 8, path: [0, "value", 1] });
});

test("writes the messages back", () => {
  expect(encode(grammar, messages)).toEqual(bytes);
});

test("refuses to write an unknown payload that would read back as something else", () => {
  expect(() => encode(grammar, [{ type: "unknown", tag: 2, value: hex("61") }])).toThrow(EncodeError);
  expect(() => encode(grammar, [{ type: "unknown", tag: 0xca, value: new Uint8Array(0xfe) }])).toThrow(EncodeError);
});

test("obeys the laws", () => {
  checkLaws(grammar, { examples: [bytes], seed: 1 });
});
