import * as n from "nomkit";
import * as bit from "nomkit/bits";
import { encode } from "nomkit/write";
import * as avro from "../peers/avro.mjs";
import * as handWritten from "../peers/hand-writers.mjs";
import { protobuf } from "../peers/protobuf.mjs";
import { list, seeded } from "../support/data.mjs";
import { INTERPRETED, NOMKIT, RIVAL, scaling, speed } from "../support/workload.mjs";

const plain = (all) => all.map((bytes) => new Uint8Array(bytes));
const eachOf = (values, write) => ({ run: () => values.map((value) => write(value)), tidy: plain });

/** `prepare` gives a grammar, its values and each rival's writer with its own values. Each value takes one call. */
const beside = (name, rivals, prepare) => ({
  name,
  fastest: { [RIVAL]: rivals },
  ratios: [speed(NOMKIT, RIVAL, 0.5), speed(INTERPRETED, RIVAL)],
  async prepare() {
    const { grammar, values, theirs = values, writers, items = values.length } = await prepare();
    const ours = eachOf(values, (value) => encode(grammar, value));
    const others = rivals.map((rival, index) => [rival, eachOf(theirs, writers[index])]);
    const contenders = { [NOMKIT]: ours, [INTERPRETED]: { ...ours, compile: "never" }, ...Object.fromEntries(others) };
    return { contenders, items, expected: plain(others[0][1].run()) };
  },
});

const avroRecords = beside("Avro", ["avsc"], () => ({
  grammar: avro.grammar,
  values: avro.messages,
  writers: [(value) => avro.type.toBuffer(value)],
}));

const protobufMessages = beside("protobuf", ["protobufjs", "pbf"], async () => {
  const { grammar, messages, theirs, pbf, protobufjs } = await protobuf();
  return { grammar, values: messages, theirs, writers: [protobufjs.write, pbf.write] };
});

const random = seeded(5);
const recordList = n.count(n.struct({ id: n.leU32, channel: n.leU16, kind: n.u8, value: n.leF64 }), n.leU32);
const recordsOf = (length) =>
  list(length, () => ({ id: random(2 ** 30), channel: random(65_536), kind: random(256), value: random(1e6) / 7 }));

const records = beside("a list of plain records", ["hand-written"], () => ({
  grammar: recordList,
  values: [recordsOf(1000)],
  items: 1000,
  writers: [handWritten.records],
}));

const frames = beside("a frame with a hidden length and a flag", ["hand-written"], () => ({
  grammar: n
    .struct({
      control: n.bits(n.struct({ version: bit.take(3), isUrgent: bit.bool, channel: bit.take(12) })),
      _flags: n.u8,
      _length: n.beU16,
    })
    .extend(({ _flags, _length }) => ({
      stamp: n.cond(
        _flags.map((flags) => (flags & 0x80) !== 0),
        n.beU32,
      ),
      payload: n.take(_length),
    })),
  values: list(500, () => ({
    control: { version: random(8), isUrgent: random(2) === 0, channel: random(4096) },
    stamp: random(2) ? random(2 ** 30) : undefined,
    payload: Uint8Array.from(list(4 + random(44), () => random(256))),
  })),
  writers: [handWritten.frame],
}));

const roundTrip = (grammar, value) => ({
  run: () => encode(grammar, value),
  tidy: (bytes) => n.parse(grammar, bytes),
  expected: value,
});
const box = n.lazy(() => n.within(n.varU32, n.struct({ data: n.take(1000), inner: n.opt(box) })));

// The depth grows, which is what makes a writer that copies each level quadratic.
const nested = scaling("nested length prefixes", (scale) => {
  let value;
  for (let depth = 0; depth < 25 * scale; depth++) value = { data: new Uint8Array(1000).fill(depth), inner: value };
  return roundTrip(box, value);
});

const longer = scaling("ten times the records", (scale) => roundTrip(recordList, recordsOf(5000 * scale)));

export const workloads = [avroRecords, protobufMessages, records, frames, nested, longer];
export const means = [speed(NOMKIT, RIVAL, 0.9), speed(INTERPRETED, RIVAL)];
