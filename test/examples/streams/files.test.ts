import { createReadStream } from "node:fs";
import { createServer } from "node:net";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { read as readCapture } from "../../../examples/pcap.js";
import { addUp } from "../../../examples/streams/bincode-file.js";
import { totalsByCity } from "../../../examples/streams/ibm866-ledger.js";
import { packets } from "../../../examples/streams/pcap-packets.js";
import { hex } from "../../support/kit.js";
import { connectTo, tempFile, trickle } from "./places.js";

const repeated = (bytes, times) => Buffer.alloc(bytes.length * times, bytes);

describe("a file of bincode records", () => {
  const records = repeated(hex("0300000000000000 01000000 02000000 ffffffff 0900000000000000"), 50_000);

  function watchStandardError() {
    const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
    onTestFinished(() => write.mockRestore());
    return () => write.mock.calls.map(([text]) => text).join("");
  }

  test("is added up, with rising progress on standard error", async () => {
    const written = watchStandardError();
    expect(await addUp(tempFile(records))).toEqual({ records: 50_000, sum: 50_000n * (2n ** 32n + 2n) });
    const percents = written().match(/\d+/g).map(Number);
    expect(percents.length).toBeGreaterThan(10);
    expect(percents).toEqual(percents.toSorted((a, b) => a - b));
    expect(written()).toMatch(/100%\n$/);
  });

  test("that is cut short fails at the offset in the file", async () => {
    watchStandardError();
    await expect(addUp(tempFile(records.subarray(0, -1)))).rejects.toMatchObject({
      offset: records.length - 8,
      path: ["offset"],
    });
  });
});

describe("a capture", () => {
  const ethernet = "020000000001 020000000002 88b5 beef";
  const little = [
    "d4c3b2a1 0200 0400 0000000000000000 ffff0000 01000000",
    `05000000 06000000 10000000 10000000 ${ethernet}`,
  ].map(hex);
  const big = [
    "a1b2c3d4 0002 0004 0000000000000000 0000ffff 00000001",
    `00000005 00000006 00000010 00000010 ${ethernet}`,
  ].map(hex);

  test.each([little, big])("in a file gives the packets that reading it whole does (%#)", async (header, packet) => {
    const bytes = Buffer.concat([header, repeated(packet, 3000)]);
    const streamed = [];
    for await (const next of packets(createReadStream(tempFile(bytes), { highWaterMark: 1001 }))) streamed.push(next);
    expect(streamed).toHaveLength(3000);
    expect(streamed).toEqual(readCapture(bytes).packets);
  });

  test("on a socket gives a packet before the next is sent, and fails inside a last one that is cut", async () => {
    const { client, accepted } = await connectTo(createServer());
    const live = packets(accepted);
    await trickle(client, Buffer.concat(little));
    expect((await live.next()).value).toMatchObject({ seconds: 5, fraction: 6, originalLength: 16 });
    client.end(little[1].subarray(0, 6));
    await expect(live.next()).rejects.toMatchObject({ offset: 24 + 32 + 4, path: ["fraction"] });
  });
});

describe("a ledger in IBM866", () => {
  // Омск;120 and Уфа;-7
  const lines = hex("8eace1aa 3b 313230 0d0a  93e4a0 3b 2d37 0d0a");

  test("is totalled, with or without a last line ending", async () => {
    const totals = await totalsByCity(tempFile(repeated(lines, 10_000).subarray(0, -2)));
    expect(totals).toEqual(
      new Map([
        ["Омск", 1_200_000],
        ["Уфа", -70_000],
      ]),
    );
  });

  test("with a bad line fails at its offset in the text", async () => {
    const path = tempFile(Buffer.concat([repeated(lines, 5000), hex("93e4a0 3b 3f")]));
    await expect(totalsByCity(path)).rejects.toMatchObject({ offset: lines.length * 5000 + 4, path: ["amount"] });
  });
});
