import {
  count,
  leF32,
  leU16,
  leU32,
  leU128,
  map,
  string,
  struct,
  tagged,
  take,
  u8,
  uuidFromU128,
  varU32,
} from "nomkit";

export const uuidRecord = struct({ id: map(leU128, uuidFromU128), kind: u8, value: leF32 });
export const point = struct({ x: leF32, y: leF32 });

/** The core workloads. */
export const grammars = {
  triples: count(struct({ x: leU16, y: leU16, z: leU16 }), leU32),
  uuids: count(uuidRecord, leU32),
  varints: count(varU32, leU32),
  tagged: count(tagged(u8, { ping: [1, leU32], point: [2, point], text: [3, string(u8)] }), leU32),
  views: count(struct({ id: leU16, data: take(u8) }), leU32),
  message: struct({ id: leU16, flags: leU16, sequence: leU32, value: leF32 }),
};
