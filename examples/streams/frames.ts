// Frames of `name:value` headers, a blank line and a body of `content-length` bytes, decoded from a socket's events.
// It is not HTTP or STOMP: there is no first line, and only `content-length` is checked.
import type { Socket } from "node:net";
import { type Infer, manyTill, map, pair, struct, take, terminated, verify } from "nomkit";
import { createDecoder } from "nomkit/stream";
import * as text from "nomkit/text";

type Header = [name: string, value: string];

const name = map(text.takeWhile1(/[A-Za-z0-9_-]/), (spelled) => spelled.toLowerCase());
const value = map(text.notLineEnding, (spelled) => spelled.trim());
const header = pair(terminated(name, text.char(":")), terminated(value, text.lineEnding));

/** With two lengths, two readers could disagree on where the frame ends. */
function hasOneLength(headers: Header[]): boolean {
  const lengths = headers.filter(([key]) => key === "content-length");
  return lengths.length === 1 && /^\d{1,15}$/.test(lengths[0][1]);
}

const headerBlock = verify(
  manyTill(header, text.lineEnding),
  ([list]) => hasOneLength(list),
  "one content-length, in digits",
);

export const frame = struct({ headers: map(headerBlock, ([list]) => new Map(list)) }).extend(({ headers }) => ({
  body: take(headers.map((all) => Number(all.get("content-length")))),
}));

export type Frame = Infer<typeof frame>;

/** Calls `onFrame` for each frame that arrives. Bad input destroys the socket, which emits the `ParseError`. */
export function receiveFrames(socket: Socket, onFrame: (received: Frame) => void): void {
  const decoder = createDecoder(frame, onFrame, { maxRecordBytes: 2 ** 24 });
  const orDestroy = (step: () => void): void => {
    try {
      step();
    } catch (error) {
      socket.destroy(error as Error);
    }
  };
  socket.on("data", (chunk) => orDestroy(() => decoder.push(chunk)));
  socket.on("end", () => orDestroy(() => decoder.end()));
}
