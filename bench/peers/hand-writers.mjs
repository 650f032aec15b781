// Careful writers: each checks the type and range of every field, and gives a buffer of its own.
function integer(value, most) {
  if (!Number.isInteger(value) || value < 0 || value > most) throw new RangeError(`${value} is out of range`);
  return value;
}

export function records(items) {
  const bytes = new Uint8Array(4 + items.length * 15);
  const view = new DataView(bytes.buffer);
  view.setUint32(0, items.length, true);
  for (let index = 0, at = 4; index < items.length; index++, at += 15) {
    const { id, channel, kind, value } = items[index];
    if (typeof value !== "number") throw new TypeError("value is not a number");
    view.setUint32(at, integer(id, 0xffffffff), true);
    view.setUint16(at + 4, integer(channel, 0xffff), true);
    bytes[at + 6] = integer(kind, 0xff);
    view.setFloat64(at + 7, value, true);
  }
  return bytes;
}

export function frame({ control: { version, isUrgent, channel }, stamp, payload }) {
  if (typeof isUrgent !== "boolean" || !(payload instanceof Uint8Array))
    throw new TypeError("a field has a wrong type");
  const start = stamp === undefined ? 5 : 9;
  const bytes = new Uint8Array(start + integer(payload.length, 0xffff));
  const word = (integer(version, 7) << 13) | (isUrgent ? 1 << 12 : 0) | integer(channel, 0xfff);
  bytes[0] = word >> 8;
  bytes[1] = word;
  bytes[3] = payload.length >> 8;
  bytes[4] = payload.length;
  if (stamp !== undefined) {
    bytes[2] = 0x80;
    bytes[5] = integer(stamp, 0xffffffff) >>> 24;
    bytes[6] = stamp >>> 16;
    bytes[7] = stamp >>> 8;
    bytes[8] = stamp;
  }
  bytes.set(payload, start);
  return bytes;
}
