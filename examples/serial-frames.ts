// A made-up weather station on a serial line. Its framing is that of PPP (RFC 1662), but frames share no flags:
//
//   7e | station | sequence | length | readings, each a tag and a value, in any order | CRC-16/X-25 | 7e
//
// Between the flags, 7e and 7d are sent as 7d and that byte xor 20. Numbers are little-endian.
// It does not check that sequence numbers follow each other, nor that a reading is plausible.
import {
  checksummed,
  delimited,
  enumOf,
  type Infer,
  leI16,
  leU16,
  leU32,
  parse,
  scaled,
  struct,
  tag,
  taggedFields,
  take,
  takeUntil,
  transformed,
  u8,
  untilEnd,
  within,
} from "nomkit";
import { crc16X25 } from "nomkit/codecs";
import { createDecoder, type Decoder, type Skip } from "nomkit/stream";

const FLAG = 0x7e;
const ESCAPE = 0x7d;
const FLIP = 0x20;

export function stuff(bytes: Uint8Array): Uint8Array {
  let escapes = 0;
  for (let at = 0; at < bytes.length; at++) if (bytes[at] === FLAG || bytes[at] === ESCAPE) escapes++;
  if (escapes === 0) return bytes;
  const stuffed = new Uint8Array(bytes.length + escapes);
  for (let from = 0, to = 0; from < bytes.length; from++) {
    const byte = bytes[from];
    if (byte === FLAG || byte === ESCAPE) {
      stuffed[to++] = ESCAPE;
      stuffed[to++] = byte ^ FLIP;
    } else stuffed[to++] = byte;
  }
  return stuffed;
}

export function unstuff(stuffed: Uint8Array): Uint8Array {
  let escapes = 0;
  for (let at = 0; at < stuffed.length; at++) {
    if (stuffed[at] !== ESCAPE) continue;
    if (++at === stuffed.length) throw new Error("the frame ends in an escape");
    escapes++;
  }
  if (escapes === 0) return stuffed;
  const bytes = new Uint8Array(stuffed.length - escapes);
  for (let from = 0, to = 0; to < bytes.length; to++) {
    const byte = stuffed[from++];
    bytes[to] = byte === ESCAPE ? stuffed[from++] ^ FLIP : byte;
  }
  return bytes;
}

/** A tag that is not listed is followed by a length, so that newer stations can add readings. */
export const readings = taggedFields(
  u8,
  {
    uptime: [1, leU32],
    celsius: [2, scaled(leI16, { factor: 0.01 })],
    humidity: [3, scaled(u8, { factor: 0.5 }), { optional: true }],
    hectopascals: [4, scaled(leU16, { factor: 0.02, offset: 300 }), { optional: true }],
    gusts: [5, scaled(leU16, { factor: 0.1 }), { repeated: true }],
    power: [6, enumOf(u8, ["mains", "battery", "low"]), { default: "mains" }],
  },
  { otherwise: take(u8) },
);

export const report = struct({ station: u8, sequence: u8, readings: within(u8, readings) });

export type Report = Infer<typeof report>;

export const frame = delimited(
  tag([FLAG]),
  transformed(takeUntil([FLAG]), { decode: unstuff, encode: stuff }, checksummed(report, leU16, crc16X25)),
  tag([FLAG]),
);

/** The flags, and every byte between them escaped. */
const LONGEST_FRAME = 2 + 2 * (3 + 255 + 2);

/** Push it what the line gives. Noise and damaged frames go to `onSkip`. Call `resync()` after a pause on the line. */
export const receiver = (onReport: (received: Report) => void, onSkip: (lost: Skip) => void): Decoder =>
  createDecoder(frame, onReport, { onSkip, maxRecordBytes: LONGEST_FRAME });

/** A capture without damage. */
export const grammar = untilEnd(frame);

export const read = (bytes: Uint8Array): Report[] => parse(grammar, bytes);
