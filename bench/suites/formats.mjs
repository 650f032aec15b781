import { beF32, beU16, beU32, bits, count, leF32, leU32, parse, struct, typedArray, u8 } from "nomkit";
import * as bit from "nomkit/bits";
import { crc16X25 } from "nomkit/codecs";
import { encode } from "nomkit/write";
import * as binaryParser from "../peers/binary-parser.mjs";
import * as handWritten from "../peers/hand-written.mjs";
import { protobuf } from "../peers/protobuf.mjs";
import { readFrames, x25 } from "../peers/serial-frames.mjs";
import { ITEMS } from "../support/core-inputs.mjs";
import { join, le32, list, seeded } from "../support/data.mjs";
import { importExample } from "../support/examples.mjs";
import { cost, feeding, NOMKIT, onBothEngines, RIVAL, speed } from "../support/workload.mjs";

const ip = struct({
  head: bits(struct({ version: bit.take(4), words: bit.take(4), dscp: bit.take(6), ecn: bit.take(2) })),
  length: beU16,
  id: beU16,
  fragment: bits(struct({ flags: bit.take(3), offset: bit.take(13) })),
  ttl: u8,
  protocol: u8,
  checksum: beU16,
  source: beU32,
  destination: beU32,
});

const tcp = struct({
  source: beU16,
  destination: beU16,
  sequence: beU32,
  acknowledged: beU32,
  control: bits(struct({ words: bit.take(4), reserved: bit.take(4), flags: bit.take(8) })),
  window: beU16,
  checksum: beU16,
  urgent: beU16,
});

const headers = {
  name: "IPv4 and TCP headers",
  ratios: [speed(NOMKIT, "hand-written", 0.9), speed(NOMKIT, "binary-parser", 1)],
  prepare() {
    const random = seeded(2);
    const bytes = join([le32(ITEMS), ...list(ITEMS, () => [0x45, ...list(39, () => random(256))])]);
    const grammar = count(struct({ ip, tcp }), leU32);
    const contenders = {
      ...onBothEngines(() => parse(grammar, bytes)),
      "hand-written": { run: () => handWritten.headers(bytes) },
      "binary-parser": feeding(binaryParser.headers, bytes),
    };
    return { contenders, items: ITEMS, expected: handWritten.headers(bytes) };
  },
};

const protobufMessages = {
  name: "protobuf",
  fastest: { [RIVAL]: ["pbf", "protobufjs"] },
  ratios: [speed(NOMKIT, RIVAL, 0.7)],
  async prepare() {
    const { grammar, messages, encoded, pbf, protobufjs } = await protobuf();
    const each = (read, tidy) => ({ run: () => encoded.map((bytes) => read(bytes)), tidy: (all) => all.map(tidy) });
    const contenders = {
      [NOMKIT]: each(
        (bytes) => parse(grammar, bytes),
        (one) => one,
      ),
      pbf: each(pbf.read, pbf.tidy),
      protobufjs: each(protobufjs.read, protobufjs.tidy),
    };
    return { contenders, items: messages.length, expected: messages };
  },
};

const serialFrames = {
  name: "serial frames",
  ratios: [speed(NOMKIT, "hand-written", 0.8)],
  async prepare() {
    const { grammar } = await importExample("serial-frames");
    const random = seeded(3);
    const expected = list(ITEMS, (index) => ({
      station: random(256),
      sequence: index & 255,
      readings: {
        uptime: random(2 ** 30),
        celsius: (random(6000) - 2000) / 100,
        humidity: random(201) / 2,
        hectopascals: random(2) ? (45_000 + random(8000)) / 50 : undefined,
        gusts: list(random(6), () => random(400) / 10),
        power: random(4) ? "mains" : "battery",
        unknown: [],
      },
    }));
    const bytes = encode(grammar, expected);
    const contenders = {
      [NOMKIT]: { run: () => parse(grammar, bytes) },
      "hand-written": { run: () => readFrames(bytes) },
    };
    return { contenders, items: ITEMS, expected };
  },
};

const checksum = {
  name: "CRC-16 of 256 bytes",
  ratios: [speed(NOMKIT, "hand-written", 1)],
  prepare() {
    const random = seeded(4);
    const bytes = Uint8Array.from(list(256, () => random(256)));
    const contenders = { [NOMKIT]: { run: () => crc16X25(bytes) }, "hand-written": { run: () => x25(bytes, 0, 256) } };
    return { contenders, bytes: 256, expected: x25(bytes, 0, 256) };
  },
};

const FLOATS = 80_000_000;

const floats = {
  name: "typedArray of 80 million floats",
  ratios: ["aligned", "unaligned", "byte-swapped"].map((subject) => cost(subject, "one copy")),
  prepare() {
    // All four bytes of each float are equal, so one buffer serves every alignment and byte order.
    const memory = new Uint8Array(FLOATS * 4 + 1).fill(0x40);
    const [aligned, unaligned] = [memory.subarray(0, -1), memory.subarray(1)];
    const [little, big] = [typedArray(leF32, FLOATS), typedArray(beF32, FLOATS)];
    const tidy = (array) => [array.length, array[0], array.at(-1)];
    const contenders = {
      aligned: { run: () => parse(little, aligned), tidy },
      unaligned: { run: () => parse(little, unaligned), tidy },
      "byte-swapped": { run: () => parse(big, aligned), tidy },
      "one copy": { run: () => new Float32Array(aligned.slice().buffer), tidy },
    };
    return { contenders, expected: tidy(new Float32Array(memory.buffer, 0, FLOATS)) };
  },
};

export const workloads = [headers, protobufMessages, serialFrames, checksum, floats];
