// Newline-delimited JSON over TCP: each line is answered as soon as its newline arrives.
import { createServer, type Server, type Socket } from "node:net";
import { pipeline } from "node:stream/promises";
import { mapParser, ParseError, type Parser, tag, takeUntil, terminated } from "nomkit";
import { parseStream } from "nomkit/stream";
import { grammar as document, type Json } from "../json.js";

/** The line is cut out first, because JSON's own white space would run past a newline. */
export const line: Parser<Json> = mapParser(terminated(takeUntil("\n"), tag("\n")), document);

async function* replies(socket: Socket, answer: (request: Json) => Json): AsyncGenerator<string> {
  // An error closes the source. This iterator spares the socket, so that the client can be told what was wrong.
  const chunks = socket.iterator({ destroyOnReturn: false });
  try {
    for await (const request of parseStream(line, chunks, { maxRecordBytes: 2 ** 20 })) {
      yield `${JSON.stringify(answer(request))}\n`;
    }
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    yield `${JSON.stringify({ error: error.message, offset: error.offset })}\n`;
  }
}

/** A server that answers each line with one line. After a bad line it sends the error and hangs up. */
export function createJsonServer(answer: (request: Json) => Json): Server {
  const server = createServer({ allowHalfOpen: true }, (socket) => {
    pipeline(replies(socket, answer), socket).then(
      // Unread input would keep the socket from closing.
      () => socket.resume(),
      (error) => server.emit("clientError", error),
    );
  });
  return server;
}
