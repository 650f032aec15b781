import * as n from "nomkit";
import * as bit from "nomkit/bits";
import { encode, encodeInto } from "nomkit/write";
import * as handWritten from "../peers/hand-writers.mjs";
import { list, phrase, seeded } from "../support/data.mjs";
import { INTERPRETED, NOMKIT, RIVAL, scaling, speed } from "../support/workload.mjs";
import { beside, LEAST_SPEED } from "../support/writing.mjs";
import { formats } from "./write-formats.mjs";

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

const someFrames = () => ({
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
});

const frames = beside("a frame with a hidden length and a flag", ["hand-written"], someFrames);

// One frame after another goes into a buffer that is kept, as before a write to a socket. The suite's mean is that of
// `encode`, and has this frame already.
const framesInto = {
  name: "frames into one buffer",
  ratios: [speed("encodeInto", "hand-written"), speed("encodeInto", "encode and a copy")],
  prepare() {
    const { grammar, values } = someFrames();
    const appending = (write) => {
      const target = new Uint8Array(64 * values.length);
      const run = () => values.reduce((offset, value) => offset + write(value, target, offset), 0);
      return { run, tidy: (length) => target.slice(0, length) };
    };
    const ours = appending((value, target, offset) => encodeInto(grammar, value, target, { offset }));
    const copying = appending((value, target, offset) => {
      const bytes = encode(grammar, value);
      target.set(bytes, offset);
      return bytes.length;
    });
    const contenders = {
      encodeInto: ours,
      "encode and a copy": copying,
      "hand-written": appending(handWritten.frameInto),
    };
    const expected = Uint8Array.from(values.flatMap((value) => [...handWritten.frame(value)]));
    return { contenders, items: values.length, expected };
  },
};

const checkedRecord = n
  .struct({ id: n.leU32, channel: n.leU16, level: n.leU32, _check: n.u8 })
  .computed(({ id, channel, level }) => ({ _check: n.derive([id, channel, level], (a, b, c) => (a + b + c) % 251) }));

const computed = beside("computed fields in records", ["hand-written"], () => {
  const random = seeded(14);
  return {
    grammar: n.count(checkedRecord, n.leU32),
    values: [list(1000, () => ({ id: random(2 ** 28), channel: random(65_536), level: random(1e6) }))],
    items: 1000,
    writers: [handWritten.checkedRecords],
  };
});

const entry = n.struct({ id: n.leU32, size: n.leU32, name: n.at(n.leU32, n.cString()) });

const pointers = beside("pointers in records", ["hand-written"], () => {
  const random = seeded(15);
  return {
    grammar: n.terminated(n.count(entry, n.leU32), n.rest),
    values: [list(1000, (id) => ({ id, size: random(2 ** 24), name: phrase(random, 2) }))],
    items: 1000,
    writers: [handWritten.directory],
  };
});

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

export const workloads = [...formats, records, frames, framesInto, computed, pointers, nested, longer];
export const means = [speed(NOMKIT, RIVAL, 0.9), speed(INTERPRETED, RIVAL)];
export const worst = [speed(NOMKIT, RIVAL, LEAST_SPEED)];
