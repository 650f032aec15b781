// Careful parsers: each checks its bounds, refuses left-over input and sizes its array once the count is known to fit.
// No object literal stands inside another, since V8 can make those ten times slower when their number types change.
import { uuidAt } from "./uuid.mjs";

const viewOf = (bytes) => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

function refuse(at) {
  throw new RangeError(`bad input at ${at}`);
}

function textAt(bytes, start, end) {
  let text = "";
  for (let at = start; at < end; at++) {
    if (bytes[at] > 127 || end - start > 12) return decoder.decode(bytes.subarray(start, end));
    text += String.fromCharCode(bytes[at]);
  }
  return text;
}

export function triples(bytes) {
  const view = viewOf(bytes);
  const count = view.getUint32(0, true);
  if (4 + count * 6 !== bytes.length) refuse(0);
  const items = new Array(count);
  for (let index = 0, at = 4; index < count; index++, at += 6) {
    items[index] = { x: view.getUint16(at, true), y: view.getUint16(at + 2, true), z: view.getUint16(at + 4, true) };
  }
  return items;
}

export function uuids(bytes) {
  const view = viewOf(bytes);
  const count = view.getUint32(0, true);
  if (4 + count * 21 !== bytes.length) refuse(0);
  const items = new Array(count);
  for (let index = 0, at = 4; index < count; index++, at += 21) {
    items[index] = { id: uuidAt(bytes, at), kind: bytes[at + 16], value: view.getFloat32(at + 17, true) };
  }
  return items;
}

export function varints(bytes) {
  const end = bytes.length;
  const count = viewOf(bytes).getUint32(0, true);
  if (4 + count > end) refuse(0);
  const items = new Array(count);
  let at = 4;
  for (let index = 0; index < count; index++) {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      if (at >= end) refuse(at);
      const byte = bytes[at++];
      if (shift === 28 && byte > 15) refuse(at);
      value |= (byte & 127) << shift;
      if (byte < 128) break;
    }
    items[index] = value >>> 0;
  }
  return at === end ? items : refuse(at);
}

export function tagged(bytes) {
  const view = viewOf(bytes);
  const end = bytes.length;
  const count = view.getUint32(0, true);
  if (4 + count * 2 > end) refuse(0);
  const items = new Array(count);
  let at = 4;
  // The DataView checks the bounds of what it reads.
  for (let index = 0; index < count; index++) {
    switch (view.getUint8(at++)) {
      case 1:
        items[index] = { type: "ping", value: view.getUint32(at, true) };
        at += 4;
        break;
      case 2: {
        const value = { x: view.getFloat32(at, true), y: view.getFloat32(at + 4, true) };
        items[index] = { type: "point", value };
        at += 8;
        break;
      }
      case 3: {
        const stop = at + 1 + view.getUint8(at);
        if (stop > end) refuse(at);
        items[index] = { type: "text", value: textAt(bytes, at + 1, stop) };
        at = stop;
        break;
      }
      default:
        refuse(at - 1);
    }
  }
  return at === end ? items : refuse(at);
}

export function views(bytes) {
  const { buffer, byteOffset, length: end } = bytes;
  const count = viewOf(bytes).getUint32(0, true);
  if (4 + count * 3 > end) refuse(0);
  const items = new Array(count);
  let at = 4;
  for (let index = 0; index < count; index++) {
    const size = bytes[at + 2];
    if (!(at + 3 + size <= end)) refuse(at);
    items[index] = { id: bytes[at] | (bytes[at + 1] << 8), data: new Uint8Array(buffer, byteOffset + at + 3, size) };
    at += 3 + size;
  }
  return at === end ? items : refuse(at);
}

export function message(bytes) {
  if (bytes.length !== 12) refuse(0);
  const view = viewOf(bytes);
  return {
    id: view.getUint16(0, true),
    flags: view.getUint16(2, true),
    sequence: view.getUint32(4, true),
    value: view.getFloat32(8, true),
  };
}

const scratch = new DataView(new ArrayBuffer(4));

/** Making a DataView is most of the cost of `message`, so this is the floor for a short input. */
export function messageWithShifts(bytes) {
  if (bytes.length !== 12) refuse(0);
  scratch.setInt32(0, bytes[8] | (bytes[9] << 8) | (bytes[10] << 16) | (bytes[11] << 24), true);
  return {
    id: bytes[0] | (bytes[1] << 8),
    flags: bytes[2] | (bytes[3] << 8),
    sequence: (bytes[4] | (bytes[5] << 8) | (bytes[6] << 16) | (bytes[7] << 24)) >>> 0,
    value: scratch.getFloat32(0, true),
  };
}

export function headers(bytes) {
  const view = viewOf(bytes);
  const count = view.getUint32(0, true);
  if (4 + count * 40 !== bytes.length) refuse(0);
  const items = new Array(count);
  for (let index = 0, at = 4; index < count; index++, at += 40) {
    const fragmentWord = view.getUint16(at + 6);
    const controlWord = view.getUint16(at + 32);
    const head = { version: bytes[at] >> 4, words: bytes[at] & 15, dscp: bytes[at + 1] >> 2, ecn: bytes[at + 1] & 3 };
    const fragment = { flags: fragmentWord >> 13, offset: fragmentWord & 0x1fff };
    const control = { words: controlWord >> 12, reserved: (controlWord >> 8) & 15, flags: controlWord & 255 };
    const ip = {
      head,
      length: view.getUint16(at + 2),
      id: view.getUint16(at + 4),
      fragment,
      ttl: bytes[at + 8],
      protocol: bytes[at + 9],
      checksum: view.getUint16(at + 10),
      source: view.getUint32(at + 12),
      destination: view.getUint32(at + 16),
    };
    const tcp = {
      source: view.getUint16(at + 20),
      destination: view.getUint16(at + 22),
      sequence: view.getUint32(at + 24),
      acknowledged: view.getUint32(at + 28),
      control,
      window: view.getUint16(at + 34),
      checksum: view.getUint16(at + 36),
      urgent: view.getUint16(at + 38),
    };
    items[index] = { ip, tcp };
  }
  return items;
}
