import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";

/** The path of a file that lasts for the current test. */
export function tempFile(contents) {
  const folder = mkdtempSync(join(tmpdir(), "nomkit-stream-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, "input");
  writeFileSync(path, contents);
  return path;
}

/** Starts a server on a free loopback port, and gives both ends of one connection to it. */
export async function connectTo(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  const client = connect({ port: server.address().port, host: "127.0.0.1", noDelay: true });
  const [accepted] = await once(server, "connection");
  onTestFinished(() => {
    client.destroy();
    accepted.destroy();
    server.close();
  });
  return { client, accepted };
}

/** Sends one byte for each turn of the event loop, so that the other end gets them in many chunks. */
export async function trickle(socket, data) {
  for (const byte of Buffer.from(data)) {
    socket.write(Uint8Array.of(byte));
    await new Promise(setImmediate);
  }
}
