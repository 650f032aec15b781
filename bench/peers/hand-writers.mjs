// Careful writers: each checks the type and range of every field, and gives a buffer of its own or fills the one that it is given.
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

const frameSize = ({ stamp, payload }) => (stamp === undefined ? 5 : 9) + integer(payload.length, 0xffff);

export function frameInto(value, bytes, at) {
  const { control, stamp, payload } = value;
  const { version, isUrgent, channel } = control;
  if (typeof isUrgent !== "boolean" || !(payload instanceof Uint8Array))
    throw new TypeError("a field has a wrong type");
  const size = frameSize(value);
  if (at + size > bytes.length) throw new RangeError("the frame does not fit");
  const word = (integer(version, 7) << 13) | (isUrgent ? 1 << 12 : 0) | integer(channel, 0xfff);
  bytes[at] = word >> 8;
  bytes[at + 1] = word;
  bytes[at + 2] = stamp === undefined ? 0 : 0x80;
  bytes[at + 3] = payload.length >> 8;
  bytes[at + 4] = payload.length;
  if (stamp !== undefined) {
    bytes[at + 5] = integer(stamp, 0xffffffff) >>> 24;
    bytes[at + 6] = stamp >>> 16;
    bytes[at + 7] = stamp >>> 8;
    bytes[at + 8] = stamp;
  }
  bytes.set(payload, at + size - payload.length);
  return size;
}

export function frame(value) {
  const bytes = new Uint8Array(frameSize(value));
  frameInto(value, bytes, 0);
  return bytes;
}

export function checkedRecords(items) {
  const bytes = new Uint8Array(4 + items.length * 11);
  const view = new DataView(bytes.buffer);
  view.setUint32(0, items.length, true);
  for (let index = 0, at = 4; index < items.length; index++, at += 11) {
    const { id, channel, level } = items[index];
    view.setUint32(at, integer(id, 0xffffffff), true);
    view.setUint16(at + 4, integer(channel, 0xffff), true);
    view.setUint32(at + 6, integer(level, 0xffffffff), true);
    bytes[at + 10] = (id + channel + level) % 251;
  }
  return bytes;
}

const encoder = new TextEncoder();

/** Writes UTF-8 and a NUL, and gives the offset after them. A call of the encoder costs more than a short name does. */
function cString(bytes, start, text) {
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code === 0 || code > 127) return encodedCString(bytes, start, text);
    bytes[start + index] = code;
  }
  bytes[start + text.length] = 0;
  return start + text.length + 1;
}

function encodedCString(bytes, start, text) {
  if (text.includes("\0") || !text.isWellFormed()) throw new RangeError("a name has a NUL or a lone surrogate");
  const end = start + encoder.encodeInto(text, bytes.subarray(start)).written;
  bytes[end] = 0;
  return end + 1;
}

// It is kept between calls, as the buffer of `encode` is.
let scratch = new Uint8Array(1024);
let scratchView = new DataView(scratch.buffer);

function reserve(size) {
  if (size <= scratch.length) return;
  const larger = new Uint8Array(2 * size);
  larger.set(scratch);
  scratch = larger;
  scratchView = new DataView(larger.buffer);
}

export function directory(entries) {
  let end = 4 + entries.length * 12;
  reserve(end);
  scratchView.setUint32(0, entries.length, true);
  for (let index = 0, at = 4; index < entries.length; index++, at += 12) {
    const { id, size, name } = entries[index];
    if (typeof name !== "string") throw new TypeError("name is not a string");
    // A UTF-16 code unit takes at most three bytes.
    reserve(end + 3 * name.length + 1);
    scratchView.setUint32(at, integer(id, 0xffffffff), true);
    scratchView.setUint32(at + 4, integer(size, 0xffffffff), true);
    scratchView.setUint32(at + 8, end, true);
    end = cString(scratch, end, name);
  }
  return scratch.slice(0, end);
}
