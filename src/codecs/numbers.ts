/** How a number or an id of a fixed size is stored. */
export interface NumberFormat {
  readonly type: "uint" | "int" | "float" | "uuid" | "guid";
  readonly size: number;
  readonly little: boolean;
}

type Reader = (bytes: Uint8Array, at: number) => number;

// Wide values pass through one small view, because a new DataView costs more than a short message does.
const scratch: DataView = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

export const le32: Reader = (b, at) => b[at] | (b[at + 1] << 8) | (b[at + 2] << 16) | (b[at + 3] << 24);
export const be32: Reader = (b, at) => (b[at] << 24) | (b[at + 1] << 16) | (b[at + 2] << 8) | b[at + 3];

const floats = /* @__PURE__ */ new Float32Array(1);
const words = /* @__PURE__ */ new Int32Array(floats.buffer);

export function wordToFloat(word: number): number {
  words[0] = word;
  return floats[0];
}

function load64(bytes: Uint8Array, at: number, little: boolean): DataView {
  scratch.setInt32(0, little ? le32(bytes, at + 4) : be32(bytes, at));
  scratch.setInt32(4, little ? le32(bytes, at) : be32(bytes, at + 4));
  return scratch;
}

export function halfToNumber(half: number): number {
  const exponent = (half >> 10) & 31;
  const fraction = half & 1023;
  const special = fraction ? Number.NaN : Number.POSITIVE_INFINITY;
  const size = exponent === 31 ? special : exponent ? (1024 + fraction) * 2 ** (exponent - 25) : fraction * 2 ** -24;
  return half & 0x8000 ? -size : size;
}

function unsignedReader(size: number, little: boolean): Reader {
  if (size === 1) return (b, at) => b[at];
  if (size === 2) return little ? (b, at) => b[at] | (b[at + 1] << 8) : (b, at) => (b[at] << 8) | b[at + 1];
  if (size === 4) return little ? (b, at) => le32(b, at) >>> 0 : (b, at) => be32(b, at) >>> 0;
  const low = little ? 0 : 2;
  return (b, at) => b[at + low] | (b[at + 1] << 8) | (b[at + 2 - low] << 16);
}

export function numberReader(
  type: "uint" | "int" | "float",
  size: number,
  little: boolean,
): (bytes: Uint8Array, at: number) => unknown {
  if (size === 16) {
    const high = numberReader(type, 8, little) as (bytes: Uint8Array, at: number) => bigint;
    const low = little ? 0 : 8;
    return (b, at) => (high(b, at + 8 - low) << 64n) | load64(b, at + low, little).getBigUint64(0);
  }
  if (size === 8) {
    if (type === "float") return (b, at) => load64(b, at, little).getFloat64(0);
    if (type === "int") return (b, at) => load64(b, at, little).getBigInt64(0);
    return (b, at) => load64(b, at, little).getBigUint64(0);
  }
  const unsigned = unsignedReader(size, little);
  const spare = 32 - size * 8;
  if (type === "uint") return unsigned;
  if (type === "int") return (b, at) => (unsigned(b, at) << spare) >> spare;
  if (size === 2) return (b, at) => halfToNumber(unsigned(b, at));
  return (b, at) => wordToFloat(little ? le32(b, at) : be32(b, at));
}

function numberToHalf(value: number): number {
  if (Number.isNaN(value)) return 0x7e00;
  const sign = value < 0 || Object.is(value, -0) ? 0x8000 : 0;
  const size = Math.abs(value);
  if (size >= 65520) return sign | 0x7c00;
  const exponent = Math.max(Math.floor(Math.log2(size)), -14);
  const steps = size * 2 ** (10 - exponent);
  // A tie goes to the even neighbour, as it does for wider floats.
  const rounded = steps % 1 === 0.5 ? 2 * Math.round(steps / 2) : Math.round(steps);
  return sign | (((exponent + 14) << 10) + rounded);
}

/** What a number reads back as from a float of `size` bytes. */
export const nearestFloat = (value: number, size: number): number =>
  size === 8 ? value : size === 4 ? Math.fround(value) : halfToNumber(numberToHalf(value));

/** Stores a value that is known to fit its format. */
export type NumberWriter = (view: DataView, at: number, value: never) => void;

export function numberWriter({ type, size, little }: NumberFormat): NumberWriter {
  if (type === "float") {
    if (size === 2) return (view, at, value) => view.setUint16(at, numberToHalf(value), little);
    return size === 4
      ? (view, at, value) => view.setFloat32(at, value, little)
      : (view, at, value) => view.setFloat64(at, value, little);
  }
  if (size === 1) return (view, at, value) => view.setUint8(at, value);
  if (size === 2) return (view, at, value) => view.setUint16(at, value, little);
  if (size === 4) return (view, at, value) => view.setUint32(at, value, little);
  if (size === 8) return (view, at, value) => view.setBigUint64(at, value, little);
  if (size === 3) {
    return (view, at, value: number) => {
      view.setUint16(little ? at : at + 1, value, little);
      view.setUint8(little ? at + 2 : at, value >> 16);
    };
  }
  return (view, at, value: bigint) => {
    view.setBigUint64(little ? at : at + 8, value, little);
    view.setBigUint64(little ? at + 8 : at, value >> 64n, little);
  };
}
