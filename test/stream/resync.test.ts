import { beU16, beU32, preceded, skip, string, tag, terminated, u8 } from "nomkit";
import { createDecoder } from "nomkit/stream";
import * as text from "nomkit/text";
import { expect, test } from "vitest";
import { fails, hex } from "../support/kit.js";

const GAP = Symbol("gap");

function eventsOf(parser, steps, reports = true) {
  const events = [];
  const onSkip = ({ offset, length, error }) => events.push([offset, length, error.kind, error.offset]);
  const decoder = createDecoder(parser, (record) => events.push(record), reports ? { onSkip } : {});
  for (const step of steps) step === GAP ? decoder.resync() : decoder.push(step);
  decoder.end();
  return events;
}

test("a half-read record is dropped, and offsets go on counting", () => {
  const steps = [hex("03 61"), hex("62"), GAP, hex("01 63 02"), GAP, GAP, hex("00")];
  expect(eventsOf(string(u8), steps)).toEqual([[0, 3, "incomplete", 0], "c", [5, 1, "incomplete", 5], ""]);
  expect(eventsOf(string(u8), steps, false)).toEqual(["c", ""]);
});

test("between records it does nothing", () => {
  expect(eventsOf(beU16, [GAP, hex("0001"), GAP, hex("0002"), GAP])).toEqual([1, 2]);
});

test("damage before the gap is one stretch with it, and ends there", () => {
  const steps = [hex("00 00 aa"), GAP, hex("00"), GAP, hex("00 aa 07")];
  expect(eventsOf(preceded(tag([0xaa]), u8), steps)).toEqual([
    [0, 3, "mismatch", 0],
    [3, 1, "mismatch", 3],
    [4, 1, "mismatch", 4],
    7,
  ]);
});

test("text keeps its line numbers", () => {
  const lines = [];
  const decoder = createDecoder(terminated(text.alpha1, text.tag("\n;")), (line) => lines.push(line));
  decoder.push("a\n;b\n");
  decoder.resync();
  decoder.push("c\n;");
  expect(lines).toEqual(["a", "c"]);
  fails(() => decoder.push("1"), { offset: 8, line: 4, column: 2 });
  fails(() => decoder.resync(), { offset: 8 });
});

test("it ends a long skip", () => {
  const steps = [hex("00100000"), ...Array(4).fill(new Uint8Array(40_000)), GAP, hex("00000001 00 07")];
  expect(eventsOf(preceded(skip(beU32), u8), steps, false)).toEqual([7]);
  expect(eventsOf(preceded(skip(beU32), u8), steps)).toEqual([[0, 160_004, "incomplete", 0], 7]);
});

test("called for a record, it drops the rest of the chunk", () => {
  const records = [];
  const decoder = createDecoder(u8, (byte) => (byte === 0 ? decoder.resync() : records.push(byte)));
  decoder.push(hex("01 00 02"));
  decoder.push(hex("03"));
  expect(records).toEqual([1, 3]);
});
