import fc from "fast-check";
import { crc16X25 } from "nomkit/codecs";
import { checkLaws } from "nomkit/testing";
import { encode } from "nomkit/write";
import { expect, test } from "vitest";
import { frame, grammar, read, receiver, stuff, unstuff } from "../../examples/serial-frames.js";
import { bothWays } from "../support/both-ways.js";
import { fails, hex, refuses } from "../support/kit.js";

function framed(digits: string, damage = 0): Uint8Array {
  const sum = crc16X25(hex(digits)) ^ damage;
  return Uint8Array.of(0x7e, ...stuff(Uint8Array.of(...hex(digits), sum & 255, sum >> 8)), 0x7e);
}

const least = { uptime: 1, celsius: -0.07, gusts: [], power: "mains", unknown: [] };
const report = (sequence, readings = least) => ({ station: 9, sequence, readings });
const whole = framed("09 7e 18  01 7d000000  02 7a08  03 5b  04 4e8b  05 0300  05 7e00  06 01  40 01 aa");
const all = {
  ...{ uptime: 125, celsius: 21.7, humidity: 45.5, hectopascals: 1013.24, gusts: [0.3, 12.6], power: "battery" },
  unknown: [{ tag: 0x40, value: hex("aa") }],
};

test("stuffing hides flags and escapes, and is undone", () => {
  expect(stuff(hex("01 7e 7d 5e"))).toEqual(hex("01 7d5e 7d5d 5e"));
  expect(unstuff(hex("7d7d 7d31"))).toEqual(hex("5d 11"));
  fc.assert(
    fc.property(fc.uint8Array({ min: 0x5c, max: 0x7f }), (bytes) => {
      expect(stuff(bytes)).not.toContain(0x7e);
      expect(unstuff(stuff(bytes))).toEqual(bytes);
    }),
  );
});

test("reads and writes a frame, whose readings come in any order", () => {
  bothWays(frame, whole, report(0x7e, all));
  expect(read(framed("09 01 08  02 f9ff  01 01000000"))).toEqual([report(1)]);
  refuses(() => encode(frame, report(1, { ...least, celsius: 400 })));
});

test.each([
  [framed("09 01 08  02 f9ff  01 01000000", 1), /offset 1 .*expected checksum/],
  [framed("09 01 03  02 f9ff"), /offset 7 .*an entry for uptime/],
  [framed("09 7e 06  02 f9ff  02 f9ff"), /offset 1 .*one entry for celsius.*offset 6 of the inner data/],
  [hex("7e 09 7d 7e"), /offset 1 .*ends in an escape/],
])("says what is wrong with frame %#", (bytes, message) => {
  expect(fails(() => read(bytes)).message).toMatch(message);
});

test("a stream finds the next good frame, however it is cut", () => {
  const [first, second, third] = [1, 2, 3].map((sequence) => encode(frame, report(sequence)));
  const noise = [0x7e, ...new Uint8Array(600)];
  const line = Uint8Array.of(...noise, ...first, ...second.subarray(0, 7), ...third);
  for (const size of [1, 5, line.length]) {
    const log: unknown[] = [];
    const decoder = receiver(
      ({ sequence }) => log.push(sequence),
      ({ offset, length }) => log.push([offset, length]),
    );
    for (let at = 0; at < line.length; at += size) decoder.push(line.subarray(at, at + size));
    decoder.push(second.subarray(0, 4));
    decoder.resync();
    decoder.push(second);
    decoder.end();
    expect(log).toEqual([[0, 601], 1, [601 + first.length, 7], 3, [line.length, 4], 2]);
  }
});

test("obeys the laws", () => {
  checkLaws(grammar, { mustWrite: true, numRuns: 40, seed: 1 });
});
