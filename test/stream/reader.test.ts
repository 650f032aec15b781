import { PassThrough, Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import * as n from "nomkit";
import { createReader, parseStream, toTransformStream } from "nomkit/stream";
import { expect, test } from "vitest";
import { hex } from "../support/kit.js";

const { u8, beU16 } = n;

/** The records that arrive, then the error if there is one. */
async function drain(records) {
  const all = [];
  try {
    for await (const record of records) all.push(record);
  } catch (error) {
    all.push(error);
  }
  return all;
}

function webStream(chunks, onCancel = () => {}) {
  return new ReadableStream({
    pull: (controller) => (chunks.length ? controller.enqueue(chunks.shift()) : controller.close()),
    cancel: onCancel,
  });
}

const chunks = () => [hex("00"), hex(""), hex("010002")];

test.each([
  ["an array", chunks],
  ["a Node stream", () => Readable.from(chunks())],
  ["a web stream", () => webStream(chunks())],
  ["one buffer", () => hex("00010002")],
])("reads %s", async (_, source) => expect(await drain(parseStream(beU16, source()))).toEqual([1, 2]));

test("records before an error arrive first, and the source is closed", async () => {
  let cancelled = false;
  const source = webStream([hex("010102"), hex("01"), hex("01")], () => {
    cancelled = true;
  });
  expect(await drain(parseStream(n.bool, source))).toEqual([true, true, expect.objectContaining({ offset: 2 })]);
  expect([cancelled, source.locked]).toEqual([true, false]);
});

test("an error of the source reaches the caller", async () => {
  const broken = new Error("unplugged");
  async function* source() {
    yield hex("01");
    throw broken;
  }
  expect(await drain(parseStream(u8, source()))).toEqual([1, broken]);
});

test("chunks are pulled only as records are asked for", async () => {
  const progress = [];
  const records = parseStream(u8, [hex("0102"), hex("03")], { onProgress: (bytes) => progress.push(bytes) });
  await records.next();
  await records.next();
  expect(progress).toEqual([2]);
  await records.next();
  expect(progress).toEqual([2, 3]);
});

test("a signal ends a wait and closes the source", async () => {
  const source = new PassThrough();
  const controller = new AbortController();
  const result = drain(parseStream(u8, source, { signal: controller.signal }));
  controller.abort("enough");
  expect([await result, source.destroyed]).toEqual([["enough"], true]);
});

test("a signal stops records that have already arrived", async () => {
  const controller = new AbortController();
  const records = parseStream(u8, [hex("0102")], { signal: controller.signal });
  await records.next();
  controller.abort("enough");
  await expect(records.next()).rejects.toBe("enough");
});

test("reads that overlap are served in order, and may be empty", async () => {
  const reader = createReader(Readable.from([hex("01"), hex("0203")]));
  expect(await Promise.all([reader.read(beU16), reader.read(n.position), reader.read(u8), reader.read(n.eof)])).toEqual(
    [258, 2, 3, undefined],
  );
  await expect(reader.read(u8)).rejects.toMatchObject({ name: "ParseError", offset: 3 });
});

test("a closed reader lets go of its source", async () => {
  const source = new PassThrough();
  const reader = createReader(source);
  await reader.close();
  expect(source.destroyed).toBe(true);
  await expect(reader.read(u8)).rejects.toThrow(/closed/);
});

test("a transform delivers the records before an error", async () => {
  const records = webStream([hex("01000102")]).pipeThrough(toTransformStream(n.bool));
  expect(await drain(records)).toEqual([true, false, true, expect.objectContaining({ offset: 3 })]);
});

test("a transform works in Node's pipeline, and fails it at a cut record", async () => {
  const seen = [];
  const sink = async (records) => {
    for await (const record of records) seen.push(record);
  };
  await pipeline(Readable.from(chunks()), toTransformStream(beU16), sink);
  expect(seen).toEqual([1, 2]);
  await expect(pipeline(Readable.from([hex("000300")]), toTransformStream(beU16), sink)).rejects.toMatchObject({
    offset: 2,
  });
  expect(seen).toEqual([1, 2, 3]);
});
