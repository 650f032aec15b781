export type BitFieldType = "uint" | "int" | "big";

/** Gives the field that starts `at` bits after the byte at `origin`. */
export type BitFieldReader = (bytes: Uint8Array, origin: number, at: number, msb: boolean) => unknown;

/** Reads up to 53 bits that start `at` bits after the byte at `origin`. */
function readBits(bytes: Uint8Array, origin: number, at: number, width: number, msb: boolean): number {
  let index = origin + Math.floor(at / 8);
  let used = at % 8;
  let value = 0;
  let scale = 1;
  for (let left = width; left > 0; used = 0) {
    const count = Math.min(8 - used, left);
    const piece = (bytes[index++] >> (msb ? 8 - used - count : used)) & ((1 << count) - 1);
    value = msb ? value * (1 << count) + piece : value + piece * scale;
    scale *= 1 << count;
    left -= count;
  }
  return value;
}

export function bitFieldReader(type: BitFieldType, width: number): BitFieldReader {
  if (type === "uint") return (bytes, origin, at, msb) => readBits(bytes, origin, at, width, msb);
  if (type === "int") {
    const half = 2 ** (width - 1);
    return (bytes, origin, at, msb) => {
      const value = readBits(bytes, origin, at, width, msb);
      return value >= half ? value - 2 * half : value;
    };
  }
  return (bytes, origin, at, msb) => {
    let value = 0n;
    for (let done = 0; done < width; done += 48) {
      const count = Math.min(48, width - done);
      const piece = BigInt(readBits(bytes, origin, at + done, count, msb));
      value = msb ? (value << BigInt(count)) | piece : value | (piece << BigInt(done));
    }
    return value;
  };
}

/** Writes the low `width` bits, at most 53, of `value`, starting `used` bits into the byte at `at`. It clears the rest of the last byte. */
export function writeBits(
  bytes: Uint8Array,
  at: number,
  used: number,
  width: number,
  msb: boolean,
  value: number,
): void {
  let index = at;
  let before = used;
  for (let done = 0; done < width; before = 0) {
    const count = Math.min(8 - before, width - done);
    const below = msb ? width - done - count : done;
    const piece = (width < 32 ? value >>> below : Math.floor(value / 2 ** below)) & ((1 << count) - 1);
    const kept = bytes[index] & (msb ? 0xff00 >> before : (1 << before) - 1);
    bytes[index++] = kept | (piece << (msb ? 8 - before - count : before));
    done += count;
  }
}

export const getBit = (bytes: Uint8Array, at: number, msb: boolean): number =>
  (bytes[Math.floor(at / 8)] >> (msb ? 7 - (at % 8) : at % 8)) & 1;

export function setBit(bytes: Uint8Array, at: number, msb: boolean, bit: number): void {
  const [index, shift] = [Math.floor(at / 8), msb ? 7 - (at % 8) : at % 8];
  bytes[index] = (bytes[index] & ~(1 << shift)) | (bit << shift);
}

/** The bytes that hold a list of bits, after `phase` zeros. */
export function packBits(bits: Uint8Array, msb: boolean, phase = 0): Uint8Array {
  const bytes = new Uint8Array(Math.ceil((phase + bits.length) / 8));
  for (let at = 0; at < bits.length; at++) setBit(bytes, phase + at, msb, bits[at]);
  return bytes;
}
