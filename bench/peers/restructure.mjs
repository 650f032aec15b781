import * as r from "restructure";
import { uuidAt } from "./uuid.mjs";

const uuid = {
  decode(stream) {
    stream.pos += 16;
    return uuidAt(stream.buffer, stream.pos - 16);
  },
};

const varint = {
  decode(stream) {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      const byte = stream.readUInt8();
      if (shift === 28 && byte > 15) throw new RangeError("varint overflow");
      value |= (byte & 127) << shift;
      if (byte < 128) return value >>> 0;
    }
  },
};

const payload = new r.VersionedStruct(r.uint8, {
  1: { value: r.uint32le },
  2: { x: r.floatle, y: r.floatle },
  3: { value: new r.String(r.uint8, "utf8") },
});

const peer = (type, tidy) => ({ run: (bytes) => type.fromBuffer(bytes), tidy });
const counted = (type, tidy) => peer(new r.Array(type, r.uint32le), tidy);

export const triples = counted(new r.Struct({ x: r.uint16le, y: r.uint16le, z: r.uint16le }));
export const uuids = counted(new r.Struct({ id: uuid, kind: r.uint8, value: r.floatle }));
export const varints = counted(varint);
export const tagged = counted(payload, (items) =>
  items.map(({ version, x, y, value = { x, y } }) => ({ type: ["ping", "point", "text"][version - 1], value })),
);
export const message = peer(
  new r.Struct({ id: r.uint16le, flags: r.uint16le, sequence: r.uint32le, value: r.floatle }),
);
