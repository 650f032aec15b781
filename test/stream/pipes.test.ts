import { compose, PassThrough, Readable, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { setImmediate as turn } from "node:timers/promises";
import { beU16, bool, u8 } from "nomkit";
import { createReader, parseStream, toTransformStream } from "nomkit/stream";
import { expect, test } from "vitest";
import { hex } from "../support/kit.js";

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

/** A web stream that gives its chunks and then stays open, and the reasons for which it was cancelled. */
function openEnded(...digits) {
  const reasons = [];
  const stream = new ReadableStream({
    start(controller) {
      for (const chunk of digits) controller.enqueue(hex(chunk));
    },
    cancel: (reason) => void reasons.push(reason),
  });
  return { stream, reasons };
}

const errorAt = (offset) => expect.objectContaining({ name: "ParseError", offset });

test("a web source is cancelled with the parse error, with a signal's reason, or with none", async () => {
  const [damaged, aborted, left] = [openEnded("0102"), openEnded(), openEnded("01")];
  await drain(parseStream(bool, damaged.stream));
  await drain(parseStream(bool, aborted.stream, { signal: AbortSignal.abort("enough") }));
  for await (const _ of parseStream(bool, left.stream)) break;
  expect([damaged.reasons, aborted.reasons, left.reasons]).toEqual([[errorAt(1)], ["enough"], [undefined]]);
});

test("the pipeline that feeds a Node source fails with the parse error", async () => {
  const [first, source] = [new PassThrough(), new PassThrough()];
  const feeding = pipeline(first, source).catch((error) => error);
  first.write(hex("0102"));
  expect(await drain(parseStream(bool, source))).toEqual([true, errorAt(1)]);
  expect(await feeding).toEqual(errorAt(1));
});

test("a Node source that fails before the first read keeps its error for that read", async () => {
  const [source, broken] = [new PassThrough(), new Error("unplugged")];
  const records = parseStream(u8, source);
  source.destroy(broken);
  await turn();
  expect(await drain(records)).toEqual([broken]);
});

test.each([
  ["a branch of a tee", (branch) => branch],
  ["the iterator of such a branch", (branch) => branch.values()],
])("an error or an abort does not wait for %s", async (_, open) => {
  const branch = (...digits) => open(openEnded(...digits).stream.tee()[0]);
  expect(await drain(parseStream(bool, branch("0102")))).toEqual([true, errorAt(1)]);

  const controller = new AbortController();
  const reader = createReader(branch(), { signal: controller.signal });
  const waiting = reader.read(u8);
  controller.abort("enough");
  await expect(waiting).rejects.toBe("enough");
  await reader.close();
});

test("a generator has cleaned up by the time the error arrives", async () => {
  const events = [];
  async function* source() {
    try {
      yield hex("02");
    } finally {
      await Promise.resolve();
      events.push("closed");
    }
  }
  await parseStream(bool, source())
    .next()
    .catch(() => events.push("failed"));
  expect(events).toEqual(["closed", "failed"]);
});

test("a transform's parse error reaches its reader, its writer and the source", async () => {
  const { stream, reasons } = openEnded("01", "0002");
  const { readable, writable } = toTransformStream(bool);
  const feeding = stream.pipeTo(writable).catch((error) => error);
  expect(await drain(readable)).toEqual([true, false, errorAt(2)]);
  expect([await feeding, reasons]).toEqual([errorAt(2), [errorAt(2)]]);
});

test.each([1, 5000])("input that ends inside a record fails both sides after %i whole ones", async (count) => {
  const { readable, writable } = toTransformStream(beU16);
  const feeding = new Blob([new Uint8Array(count * 2 + 1)]).stream().pipeTo(writable);
  const [records, error] = await Promise.all([drain(readable), feeding.catch((reason) => reason)]);
  expect([records, error]).toEqual([[...Array(count).fill(0), errorAt(count * 2)], errorAt(count * 2)]);
});

test("a slow sink in Node's pipeline gets the records before a cut one", async () => {
  const seen = [];
  const write = (record, _, done) => {
    seen.push(record);
    setImmediate(done);
  };
  const sink = new Writable({ objectMode: true, highWaterMark: 1, write });
  const running = pipeline(Readable.from([hex("0001 0002 0003 0004 00")]), toTransformStream(beU16), sink);
  await expect(running).rejects.toEqual(errorAt(8));
  expect(seen).toEqual([1, 2, 3, 4]);
});

test("Node's compose reports the parse error", async () => {
  const source = Readable.from(["02", "01", "01", "01"].map(hex));
  expect(await drain(compose(source, toTransformStream(bool)))).toEqual([errorAt(0)]);
});

test("a writer may close before the records are read, and reuse its buffer", async () => {
  const { readable, writable } = toTransformStream(u8);
  const [reader, writer, buffer] = [readable.getReader(), writable.getWriter(), hex("010203")];
  const first = reader.read();
  await writer.write(buffer);
  buffer.fill(0);
  await writer.close();
  expect((await first).value).toBe(1);
  reader.releaseLock();
  expect(await drain(readable)).toEqual([2, 3]);
});

test("the reason for cancelling the records reaches the source", async () => {
  const { stream, reasons } = openEnded("01");
  const { readable, writable } = toTransformStream(u8);
  const feeding = stream.pipeTo(writable).catch((error) => error);
  await readable.cancel("enough");
  expect([await feeding, reasons]).toEqual(["enough", ["enough"]]);
});

test("an abort ends a write that waits, and errors the records without a read", async () => {
  const { readable, writable } = toTransformStream(u8);
  const writer = writable.getWriter();
  const ends = [writer.write(hex("01")), readable.getReader().closed].map((end) => end.catch((error) => error));
  await turn();
  await writer.abort("gone");
  expect(await Promise.all(ends)).toEqual(["gone", "gone"]);
});

test("the records that were written come before the source's error", async () => {
  const chunks = [hex("010203")];
  const pull = (controller) => (chunks.length ? controller.enqueue(chunks.shift()) : controller.error("gone"));
  const records = new ReadableStream({ pull }, { highWaterMark: 0 }).pipeThrough(toTransformStream(u8));
  expect(await drain(records)).toEqual([1, 2, 3, "gone"]);
});

test.each(["before", "after"])("a signal that aborts %s the transform is made errors both sides", async (when) => {
  const controller = new AbortController();
  if (when === "before") controller.abort("enough");
  const { readable, writable } = toTransformStream(u8, { signal: controller.signal });
  const ends = [readable.getReader().closed, writable.getWriter().closed].map((end) => end.catch((error) => error));
  controller.abort("enough");
  expect(await Promise.all(ends)).toEqual(["enough", "enough"]);
});
