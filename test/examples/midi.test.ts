import { checkLaws } from "nomkit/testing";
import { encode } from "nomkit/write";
import { expect, test } from "vitest";
import { grammar, read } from "../../examples/midi.js";
import { fails, hex, refuses, streamed } from "../support/kit.js";

const END = "00 ff 2f 00";
const chunk = (digits) => `4d54726b ${hex(digits).length.toString(16).padStart(8, "0")} ${digits}`;
const song = (...tracks) => hex(`4d546864 00000006 0001 000${tracks.length} 0060 ${tracks.map(chunk).join(" ")}`);
const event = (delta, channel, type, value) => ({ delta, channel, message: { type, value } });
const meta = (type, value) => event(0, undefined, "meta", { type, value });
const note = (delta, key, velocity) => event(delta, 2, "noteOn", { key, velocity });

const full = song(
  `00 ff 51 03 07a120  00 92 3c 60  8100 92 3c 00  00 c5 07  01 c5 08  00 e0 00 40  00 e0 7f 7f ${END}`,
);
const running = song(`00 ff 51 03 07a120  00 92 3c 60  8100 3c 00  00 c5 07  01 08  00 e0 00 40  00 7f 7f ${END}`);
const events = [
  meta("microsecondsPerQuarter", 500_000),
  note(0, 60, 96),
  note(128, 60, 0),
  event(0, 5, "programChange", 7),
  event(1, 5, "programChange", 8),
  event(0, 0, "pitchBend", 0),
  event(0, 0, "pitchBend", 8191),
  meta("endOfTrack", null),
];
const value = { format: "simultaneous", division: { ticksPerQuarter: 96 }, tracks: [events] };

test("a file with running status and one without give the same value", () => {
  expect(read(full)).toEqual(value);
  expect(read(running)).toEqual(value);
  expect(streamed(grammar, running)).toEqual([value]);
  expect(encode(grammar, value)).toEqual(full);
});

test("running status goes on after other events, but not into the next track", () => {
  const [track] = read(song(`00 92 3c 60  00 ff 06 01 41  00 f0 02 7e f7  00 3e 60 ${END}`)).tracks;
  expect(track.slice(1, 4)).toEqual([
    meta("marker", "A"),
    event(0, undefined, "systemExclusive", hex("7e f7")),
    note(0, 62, 96),
  ]);
  const error = fails(() => read(song(`00 92 3c 60 ${END}`, `00 3c 00 ${END}`)), { path: ["tracks", 1, 0, "_status"] });
  expect(error.message).toMatch(/a status byte/);
});

test("passes over a longer header and other chunks, and reads time in frames", () => {
  const other = "58464948 00000002 abcd";
  expect(read(hex(`4d546864 00000007 0000 0001 e728 00 ${other} ${chunk(END)} ${other}`))).toEqual({
    format: "single",
    division: { framesPerSecond: 25, ticksPerFrame: 40 },
    tracks: [[meta("endOfTrack", null)]],
  });
});

test.each([
  ["a status in place of data", `00 92 3c 92 ${END}`, 25],
  ["a status that files do not have", `00 f8 ${END}`, 24],
  ["a delta of five bytes", `8180808000 c0 01 ${END}`, 22],
  ["a track without its end", "00 c0 01", 25],
  ["an event after the end", `${END} 00 c0 01`, 26],
])("refuses %s", (_, digits, offset) => {
  fails(() => read(song(digits)), { offset });
});

test.each([event(0, 16, "programChange", 1), event(0, 0, "pitchBend", 8192), note(0, 128, 0)])(
  "refuses to write %j",
  (bad) => {
    refuses(() => encode(grammar, { ...value, tracks: [[bad, events.at(-1)]] }));
  },
);

test("obeys the laws", () => {
  checkLaws(grammar, { examples: [full, running], mustWrite: true, numRuns: 10, seed: 1 });
});
