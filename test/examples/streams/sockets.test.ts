import { once } from "node:events";
import { createServer } from "node:net";
import { createInterface } from "node:readline";
import { describe, expect, test } from "vitest";
import { receiveFrames } from "../../../examples/streams/frames.js";
import { createJsonServer } from "../../../examples/streams/ndjson-server.js";
import { utf8 } from "../../support/kit.js";
import { connectTo, trickle } from "./places.js";

describe("newline-delimited JSON", () => {
  async function session() {
    const ends = await connectTo(createJsonServer((request) => ({ echo: request })));
    const lines = createInterface({ input: ends.client })[Symbol.asyncIterator]();
    return { ...ends, reply: async () => JSON.parse((await lines.next()).value) };
  }

  test("each request is answered before the next is sent", async () => {
    const { client, reply } = await session();
    for (const request of [{ name: "é😀", list: [1, null] }, 12, "a\nb"]) {
      await trickle(client, `${JSON.stringify(request)}\r\n`);
      expect(await reply()).toEqual({ echo: request });
    }
  });

  test("the lines before a bad one are answered, then its offset is sent and the connection closes", async () => {
    const { client, accepted, reply } = await session();
    const closed = once(accepted, "close");
    client.write("1\n2\n[3,?]\n4\n");
    expect([await reply(), await reply(), await reply()]).toMatchObject([{ echo: 1 }, { echo: 2 }, { offset: 7 }]);
    await closed;
  });

  test("a last line without its newline is an error", async () => {
    const { client, reply } = await session();
    client.end("1\n23");
    expect([await reply(), await reply()]).toMatchObject([{ echo: 1 }, { error: expect.stringContaining("mismatch") }]);
  });
});

describe("frames with a content-length", () => {
  async function receive(send) {
    const { client, accepted } = await connectTo(createServer());
    const frames = [];
    receiveFrames(accepted, (frame) => frames.push(frame));
    const outcome = once(accepted, "close").then(
      () => undefined,
      (error) => error,
    );
    await send(client);
    return { error: await outcome, frames };
  }

  const first = "Content-Length: 6\r\nkind:é:1\r\n\r\na\r\n\r\nb";

  test("arrive whole, however they are cut", async () => {
    const { frames, error } = await receive(async (client) => {
      await trickle(client, `${first}content-length:0\n\n`);
      client.end();
    });
    expect(error).toBeUndefined();
    expect(frames).toEqual([
      {
        headers: new Map([
          ["content-length", "6"],
          ["kind", "é:1"],
        ]),
        body: utf8("a\r\n\r\nb"),
      },
      { headers: new Map([["content-length", "0"]]), body: utf8("") },
    ]);
  });

  test.each([
    ["no length", "kind:x\n\n", "mismatch"],
    ["two lengths", "content-length:1\ncontent-length:2\n\n", "mismatch"],
    ["a negative length", "content-length:-1\n\n", "mismatch"],
    ["a length above the limit", "content-length:999999999\n\n", "limit"],
  ])("%s is refused while the sender is still connected", async (_, bad, kind) => {
    const { frames, error } = await receive((client) => client.write(first + bad));
    expect(frames).toHaveLength(1);
    expect(error).toMatchObject({ kind });
  });

  test("a body cut short is an error at its offset in the stream", async () => {
    const { error } = await receive((client) => client.end(`${first}content-length:5\n\nab`));
    expect(error).toMatchObject({ path: ["body"], offset: utf8(first).length + 18 });
  });
});
