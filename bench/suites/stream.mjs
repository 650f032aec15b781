import {
  beU16,
  iterate,
  leU32,
  many0,
  manyTill,
  parse,
  preceded,
  tag,
  take,
  takeUntil,
  terminated,
  untilEnd,
} from "nomkit";
import { createDecoder, parseStream } from "nomkit/stream";
import { inputs } from "../support/core-inputs.mjs";
import { chunksOf, join, le32, list } from "../support/data.mjs";
import { uuidRecord } from "../support/grammars.mjs";
import { scaling, speed } from "../support/workload.mjs";

const RECORDS = 20_000;

const small = {
  name: "small records in 64 KiB chunks",
  ratios: [
    speed("createDecoder", "whole buffer", 0.8),
    speed("iterate", "whole buffer"),
    speed("parseStream", "bare async iterator"),
  ],
  prepare() {
    const bytes = join(list(RECORDS / 1000, () => inputs.uuids.subarray(4)));
    const chunks = chunksOf(bytes, 65_536);
    const records = [...iterate(uuidRecord, bytes)];
    const all = untilEnd(uuidRecord);
    // Each contender adds up one field. Only this one keeps the records.
    const whole = () => parse(all, bytes).reduce((sum, record) => sum + record.kind, 0);
    function iterated() {
      let sum = 0;
      for (const record of iterate(uuidRecord, bytes)) sum += record.kind;
      return sum;
    }
    function pushed() {
      let sum = 0;
      const decoder = createDecoder(uuidRecord, (record) => {
        sum += record.kind;
      });
      for (const chunk of chunks) decoder.push(chunk);
      decoder.end();
      return sum;
    }
    async function awaited(source) {
      let sum = 0;
      for await (const record of source) sum += record.kind;
      return sum;
    }
    /** Hands over records that are already parsed: the cost of `for await` alone. */
    function bare() {
      const iterator = records.values();
      return { [Symbol.asyncIterator]: () => ({ next: () => Promise.resolve(iterator.next()) }) };
    }
    const contenders = {
      "whole buffer": { run: whole },
      iterate: { run: iterated },
      createDecoder: { run: pushed },
      parseStream: { run: () => awaited(parseStream(uuidRecord, chunks)) },
      "bare async iterator": { run: () => awaited(bare()) },
    };
    const expected = bytes.reduce((sum, byte, index) => (index % 21 === 16 ? sum + byte : sum), 0);
    return { contenders, items: RECORDS, expected };
  },
};

/** `frame` puts a body of ones into a record, and `lengthOf` gets that body's size back from the value. */
const large = (name, grammar, frame, lengthOf) =>
  scaling(`one large record in 1,460-byte chunks: ${name}`, (scale) => {
    const size = 120_000 * scale;
    const chunks = chunksOf(join(frame(new Uint8Array(size).fill(1))), 1460);
    function run() {
      const sizes = [];
      const decoder = createDecoder(grammar, (record) => sizes.push(lengthOf(record)));
      for (const chunk of chunks) decoder.push(chunk);
      decoder.end();
      return sizes;
    }
    return { run, expected: [size] };
  });

const closed = (body) => [body, [0]];

export const workloads = [
  small,
  large(
    "declared length",
    take(leU32),
    (body) => [le32(body.length), body],
    (body) => body.length,
  ),
  large("a scan", terminated(takeUntil([0]), tag([0])), closed, (body) => body.length),
  large("many", terminated(many0(preceded(tag([1]), beU16)), tag([0])), closed, (items) => items.length * 3),
  large("manyTill", manyTill(beU16, tag([0])), closed, ([items]) => items.length * 2),
];
