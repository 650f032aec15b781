import { Decoder, encode } from "@msgpack/msgpack";
import { beF32, beU16, beU32, bits, count, leF32, leU32, parse, struct, typedArray, u8 } from "nomkit";
import * as bit from "nomkit/bits";
import * as binaryParser from "../peers/binary-parser.mjs";
import * as handWritten from "../peers/hand-written.mjs";
import { ITEMS } from "../support/core-inputs.mjs";
import { document, join, le32, list, seeded } from "../support/data.mjs";
import { importExample } from "../support/examples.mjs";
import { cost, feeding, NOMKIT, onBothEngines, speed } from "../support/workload.mjs";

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

const msgpack = {
  name: "msgpack",
  ratios: [speed(NOMKIT, "@msgpack/msgpack", 1)],
  async prepare() {
    const { grammar } = await importExample("msgpack");
    const expected = document(240);
    const bytes = encode(expected).slice();
    // Its documentation recommends reusing one decoder.
    const decoder = new Decoder();
    const contenders = {
      ...onBothEngines(() => parse(grammar, bytes)),
      "@msgpack/msgpack": { run: () => decoder.decode(bytes) },
    };
    return { contenders, bytes: bytes.length, expected };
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

export const workloads = [headers, msgpack, floats];
