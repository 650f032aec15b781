// A device's log: payloads that start with a tag byte, alone or gathered in batches.
import {
  beU16,
  count,
  dispatch,
  type Infer,
  leF32,
  leU32,
  type Parser,
  parse,
  peek,
  string,
  struct,
  success,
  tag,
  tagged,
  take,
  u8,
  untilEnd,
} from "nomkit";

/** Any other tag is followed by a length, so this reader keeps payloads that it does not know and goes on. */
export const payload = tagged(
  u8,
  {
    ping: [1, leU32],
    text: [2, string(u8)],
    position: [3, struct({ x: leF32, y: leF32 })],
  },
  { otherwise: take(u8) },
);

export const batch = struct({ _magic: tag([0xca, 0xfe]), type: success("batch"), value: count(payload, u8) });

/** `peek` looks at the first two bytes and leaves them for the branch that they choose. */
export const message = dispatch(peek(beU16), { 51966: batch }, payload);

export type Message = Infer<typeof message>;

export const grammar: Parser<Message[]> = untilEnd(message);

export const read = (bytes: Uint8Array): Message[] => parse(grammar, bytes);
