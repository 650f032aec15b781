import * as P from "micro-packed";
import { uuidAt, uuidBytes } from "./uuid.mjs";

const uuid = P.apply(P.bytes(16), { encode: (bytes) => uuidAt(bytes, 0), decode: uuidBytes });

const varint = P.wrap({
  encodeStream(writer, value) {
    let left = value;
    for (; left > 127; left >>>= 7) writer.byte((left & 127) | 128);
    writer.byte(left);
  },
  decodeStream(reader) {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      const byte = reader.byte();
      if (shift === 28 && byte > 15) throw reader.err("varint overflow");
      value |= (byte & 127) << shift;
      if (byte < 128) return value >>> 0;
    }
  },
});

const payload = P.mappedTag(P.U8, {
  ping: [1, P.U32LE],
  point: [2, P.struct({ x: P.F32LE, y: P.F32LE })],
  text: [3, P.string(P.U8)],
});

const peer = (coder, tidy) => ({ coder, run: (bytes) => coder.decode(bytes), tidy });

export const triples = peer(P.array(P.U32LE, P.struct({ x: P.U16LE, y: P.U16LE, z: P.U16LE })));
export const uuids = peer(P.array(P.U32LE, P.struct({ id: uuid, kind: P.U8, value: P.F32LE })));
export const varints = peer(P.array(P.U32LE, varint));
export const tagged = peer(P.array(P.U32LE, payload), (items) =>
  items.map(({ TAG, data }) => ({ type: TAG, value: data })),
);
export const message = peer(P.struct({ id: P.U16LE, flags: P.U16LE, sequence: P.U32LE, value: P.F32LE }));
