// A Standard MIDI File. An event may leave out a status byte that repeats the one before ("running status"), and gives
// the same value either way. Every status is written. Chunks of other types are passed over, and text is Latin-1.
// It does not check that format 0 has one track, nor the ranges inside meta events. Running status may go on after a
// meta or system exclusive event, which the standard forbids and some writers do.
import {
  type AnyParser,
  alt,
  beU16,
  beU24,
  beU32,
  bits,
  bool,
  cond,
  count,
  enumOf,
  type Infer,
  i8,
  lengthValue,
  many,
  map,
  not,
  pair,
  parse,
  peek,
  preceded,
  repeatUntil,
  rest,
  scaled,
  skip,
  stateful,
  string,
  struct,
  success,
  tag,
  tagged,
  take,
  u8,
  verify,
  vlq,
  within,
} from "nomkit";
import * as bit from "nomkit/bits";

const quantity = verify(vlq, (number) => number < 2 ** 28, "a quantity of at most 28 bits");
const data = verify(u8, (byte) => byte < 0x80, "a data byte");
const statusByte = verify(u8, (byte) => byte >= 0x80, "a status byte");

/** A later version of the standard may add to the end of a meta event. */
const sized = <P extends AnyParser>(fields: P) => lengthValue(quantity, fields);
const words = string(quantity, "latin1");

export const meta = tagged(
  data,
  {
    text: [0x01, words],
    copyright: [0x02, words],
    trackName: [0x03, words],
    instrument: [0x04, words],
    lyric: [0x05, words],
    marker: [0x06, words],
    cuePoint: [0x07, words],
    channelPrefix: [0x20, sized(u8)],
    endOfTrack: [0x2f, sized(success(null))],
    microsecondsPerQuarter: [0x51, sized(beU24)],
    timeSignature: [0x58, sized(struct({ beats: u8, beatLog2: u8, clocksPerClick: u8, thirtySecondsPerQuarter: u8 }))],
    keySignature: [0x59, sized(struct({ sharps: i8, minor: bool }))],
  },
  { otherwise: take(quantity) },
);

/** Fourteen bits, the low seven first, with 0x2000 for no bend. */
const bend = map(
  pair(data, data),
  ([low, high]) => high * 128 + low - 0x2000,
  (amount): [number, number] => [(amount + 0x2000) & 127, (amount + 0x2000) >> 7],
);

/** By status, less the channel in the low four bits of those below 0xf0. */
const messages = {
  noteOff: [0x80, struct({ key: data, velocity: data })],
  noteOn: [0x90, struct({ key: data, velocity: data })],
  keyPressure: [0xa0, struct({ key: data, pressure: data })],
  controlChange: [0xb0, struct({ controller: data, value: data })],
  programChange: [0xc0, data],
  channelPressure: [0xd0, data],
  pitchBend: [0xe0, bend],
  systemExclusive: [0xf0, take(quantity)],
  escape: [0xf7, take(quantity)],
  meta: [0xff, meta],
} as const;

const hasChannel = (status: number): boolean => status < 0xf0;

/** The state is the status of the track's last channel message, or 0 before the first. */
export const event = stateful(
  0,
  (status, { channel, message }: { channel: number | undefined; message: { type: keyof typeof messages } }) =>
    channel === undefined ? status : messages[message.type][0] | channel,
  (running) =>
    struct({
      delta: quantity,
      _status: alt(
        statusByte,
        preceded(
          peek(data),
          verify(running, (status) => status !== 0, "a status byte, since none came before"),
        ),
      ),
    }).extend(({ _status }) => ({
      channel: cond(
        _status.map(hasChannel),
        _status.map((status) => status & 0x0f),
      ),
      message: tagged(
        _status.map((status) => (hasChannel(status) ? status & 0xf0 : status)),
        messages,
      ),
    })),
);

const events = repeatUntil(event, ({ message }) => message.type === "meta" && message.value.type === "endOfTrack");
export const track = preceded(tag("MTrk"), within(beU32, events));

const otherChunks = many(preceded(not(tag("MTrk")), pair(skip(4), within(beU32, rest))));

const division = bits(
  alt(
    struct({ _metrical: bit.tag(0, 1), ticksPerQuarter: bit.take(15) }),
    struct({
      framesPerSecond: verify(
        scaled(bit.signed(8), { factor: -1 }),
        (rate) => [24, 25, 29, 30].includes(rate),
        "24, 25, 29 or 30 frames a second",
      ),
      ticksPerFrame: bit.take(8),
    }),
  ),
);

export const grammar = struct({
  _magic: tag("MThd"),
  _size: verify(beU32, (size) => size >= 6, "a header of at least 6 bytes"),
  format: enumOf(beU16, ["single", "simultaneous", "independent"]),
  _tracks: beU16,
  division,
}).extend(({ _size, _tracks }) => ({
  _later: skip(
    _size.map(
      (size) => size - 6,
      (extra) => extra + 6,
    ),
  ),
  tracks: count(preceded(otherChunks, track), _tracks),
  _others: otherChunks,
}));

export type Song = Infer<typeof grammar>;

export const read = (bytes: Uint8Array): Song => parse(grammar, bytes);
