// The serial example by hand, with the same checks. Each frame is unstuffed into one buffer that all of them share.
const TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0x8408 : crc >>> 1;
  return crc;
});

export function x25(bytes, start, end) {
  let crc = 0xffff;
  for (let at = start; at < end; at++) crc = (crc >>> 8) ^ TABLE[(crc ^ bytes[at]) & 255];
  return crc ^ 0xffff;
}

function refuse(reason) {
  throw new RangeError(reason);
}

const POWERS = ["mains", "battery", "low"];
const SIZES = [0, 4, 2, 1, 2, 2, 1];
const b = new Uint8Array(260);

function readingsIn(end) {
  let [uptime, celsius, humidity, hectopascals] = [];
  let power = "mains";
  let seen = 0;
  const gusts = [];
  const unknown = [];
  for (let at = 3; at < end; ) {
    const tag = b[at++];
    const size = SIZES[tag] || 1 + b[at];
    if (at + size > end) refuse("a reading is cut short");
    const word = b[at] | (b[at + 1] << 8);
    if (tag === 5) gusts.push(word / 10);
    else if (tag === 0 || tag > 6) unknown.push({ tag, value: b.slice(at + 1, at + size) });
    else if (seen & (1 << tag)) refuse("a reading comes twice");
    else if (tag === 1) uptime = (word | (b[at + 2] << 16) | (b[at + 3] << 24)) >>> 0;
    else if (tag === 2) celsius = ((word << 16) >> 16) / 100;
    else if (tag === 3) humidity = b[at] / 2;
    else if (tag === 4) hectopascals = (word + 15_000) / 50;
    else power = POWERS[b[at]] ?? refuse("an unknown power");
    if (tag <= 6) seen |= 1 << tag;
    at += size;
  }
  if ((seen & 6) !== 6) refuse("a reading is missing");
  return { uptime, celsius, humidity, hectopascals, gusts, power, unknown };
}

export function readFrames(bytes) {
  const reports = [];
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at++] !== 0x7e) refuse("no flag");
    let size = 0;
    for (; bytes[at] !== 0x7e; at++) {
      if (at >= bytes.length || size === b.length) refuse("no end");
      b[size++] = bytes[at] === 0x7d ? bytes[++at] ^ 0x20 : bytes[at];
    }
    if (size !== b[2] + 5 || x25(b, 0, size - 2) !== (b[size - 2] | (b[size - 1] << 8))) refuse("a bad frame");
    const readings = readingsIn(size - 2);
    reports.push({ station: b[0], sequence: b[1], readings });
  }
  return reports;
}
