import type { NumberFormat } from "./numbers.js";

/** For each byte of a UUID's text, its index in the input. */
export function uuidOrder({ type, little }: NumberFormat): number[] {
  const order = Array.from({ length: 16 }, (_, index) => (little ? 15 - index : index));
  return type === "guid" ? [3, 2, 1, 0, 5, 4, 7, 6, ...order.slice(8)] : order;
}

const digitTable = (shift: number): Uint8Array =>
  Uint8Array.from({ length: 256 }, (_, byte) => "0123456789abcdef".charCodeAt((byte >> shift) & 15));
const HIGH = /* @__PURE__ */ digitTable(4);
const LOW = /* @__PURE__ */ digitTable(0);

export function uuidReader(format: NumberFormat): (bytes: Uint8Array, at: number) => string {
  const [i0, i1, i2, i3, i4, i5, i6, i7, i8, i9, i10, i11, i12, i13, i14, i15] = uuidOrder(format);
  // One call gives a flat string; joining pieces would allocate each of them.
  // biome-ignore format: one row for each group of the UUID
  return (s: Uint8Array, at: number): string => {
    const a = s[at + i0], b = s[at + i1], c = s[at + i2], d = s[at + i3], e = s[at + i4], f = s[at + i5];
    const g = s[at + i6], h = s[at + i7], i = s[at + i8], j = s[at + i9], k = s[at + i10], l = s[at + i11];
    const m = s[at + i12], n = s[at + i13], o = s[at + i14], p = s[at + i15], H = HIGH, L = LOW;
    return String.fromCharCode(
      H[a], L[a], H[b], L[b], H[c], L[c], H[d], L[d], 45,
      H[e], L[e], H[f], L[f], 45,
      H[g], L[g], H[h], L[h], 45,
      H[i], L[i], H[j], L[j], 45,
      H[k], L[k], H[l], L[l], H[m], L[m], H[n], L[n], H[o], L[o], H[p], L[p],
    );
  };
}

export const isUuid = (text: unknown): text is string =>
  typeof text === "string" && /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text);

/** The value of each lower-case hex digit, and -1 for the rest of ASCII. */
const digitValues = (): Int8Array =>
  Int8Array.from({ length: 128 }, (_, code) => "0123456789abcdef".indexOf(String.fromCharCode(code)));

/** Stores the text of a UUID, or gives false if it is not one in lower case. */
export function uuidWriter(format: NumberFormat): (bytes: Uint8Array, at: number, text: unknown) => boolean {
  const [order, digits] = [uuidOrder(format), digitValues()];
  return (bytes, at, text) => {
    if (typeof text !== "string" || text.length !== 36) return false;
    for (let i = 0, from = 0; i < 16; i++, from += 2) {
      if (i >= 4 && i <= 10 && i % 2 === 0 && text.charCodeAt(from++) !== 45) return false;
      const high = text.charCodeAt(from);
      const low = text.charCodeAt(from + 1);
      const byte = (high | low) < 128 ? (digits[high] << 4) | digits[low] : -1;
      if (byte < 0) return false;
      bytes[at + order[i]] = byte;
    }
    return true;
  };
}
