import * as n from "nomkit";
import * as bit from "nomkit/bits";
import { createDecoder, parseStream } from "nomkit/stream";
import * as text from "nomkit/text";
import { expect, test } from "vitest";
import { fails, hex } from "../support/kit.js";

test.each([
  ["strings", n.count(n.string(n.u8), n.beU32)],
  ["varints", n.count(n.varU32, n.beU32)],
  ["variants", n.count(n.tagged(n.u8, { a: [1, n.u8] }), n.beU32)],
  ["characters", text.take(n.beU32)],
  ["bit fields", n.bits(n.count(bit.take(8), bit.take(32)))],
])("a count of %s that cannot fit a record is refused at once", (_, parser) => {
  const decoder = createDecoder(parser, () => {});
  expect(fails(() => decoder.push(hex("7f000000")), { kind: "limit" }).message).toContain("maxRecordBytes");
});

test("a long end marker is read a few times, not once for each chunk", () => {
  let tests = 0;
  const spaces = text.takeWhile1((char) => ++tests > 0 && char === " ");
  const line = n.pair(text.takeUntil(n.pair(spaces, text.char("#"))), n.pair(text.space1, text.char("#")));
  const records = [];
  const decoder = createDecoder(line, ([before]) => records.push(before));
  for (const chunk of ["x", ...Array(500).fill(" ".repeat(10)), "#"]) decoder.push(chunk);
  expect(records).toEqual(["x"]);
  expect(tests).toBeLessThan(5 * 5000);
});

test("a web stream is unlocked at its end", async () => {
  const source = new Blob([hex("0102")]).stream();
  const records = [];
  for await (const record of parseStream(n.u8, source)) records.push(record);
  expect([records, source.locked]).toEqual([[1, 2], false]);
});

test("damage is reported before an error of the source", async () => {
  const skips = [];
  function* source() {
    yield hex("0000");
    throw new Error("reset");
  }
  const records = parseStream(n.tag([1]), source(), { onSkip: ({ offset, length }) => skips.push([offset, length]) });
  await expect(records.next()).rejects.toThrow("reset");
  expect(skips).toEqual([[0, 2]]);
});
