import { checkBytes } from "../build.js";

/**
 * A function from bytes to their checksum, for `checksummed` or for the `bytes` of `computed`.
 *
 * @example
 * const framed = (sum: Checksum) => checksummed(take(u8), u8, sum);
 */
export type Checksum = (input: Uint8Array | ArrayBufferLike | DataView) => number;

const ADLER_MODULUS = 65521;
/** After this many bytes, the second sum of Adler-32 still fits 31 bits. */
const ADLER_RUN = 3800;

/**
 * The Adler-32 of zlib (RFC 1950).
 *
 * @example
 * adler32(new TextEncoder().encode("123456789")); // 0x091e01de
 */
export const adler32: Checksum = (input) => {
  const bytes = checkBytes("adler32", input);
  let low = 1;
  let high = 0;
  for (let at = 0; at < bytes.length; ) {
    for (const stop = Math.min(bytes.length, at + ADLER_RUN); at < stop; at++) {
      low = (low + bytes[at]) | 0;
      high = (high + low) | 0;
    }
    low %= ADLER_MODULUS;
    high %= ADLER_MODULUS;
  }
  return ((high << 16) | low) >>> 0;
};

/**
 * The checksum of IP, TCP, UDP and ICMP (RFC 1071), to be stored big-endian.
 *
 * @example
 * internetChecksum(Uint8Array.of(0x45, 0x00, 0x00, 0x1c)); // 0xbae3
 */
export const internetChecksum: Checksum = (input) => {
  const bytes = checkBytes("internetChecksum", input);
  let sum = bytes.length % 2 === 1 ? bytes[bytes.length - 1] << 8 : 0;
  for (let at = 1; at < bytes.length; at += 2) sum += (bytes[at - 1] << 8) | bytes[at];
  while (sum > 0xffff) sum = (sum & 0xffff) + Math.floor(sum / 0x10000);
  return sum ^ 0xffff;
};

/**
 * The low byte of the sum of the bytes.
 *
 * @example
 * sum8(Uint8Array.of(200, 100)); // 44
 */
export const sum8: Checksum = (input) => {
  const bytes = checkBytes("sum8", input);
  let sum = 0;
  for (let at = 0; at < bytes.length; at++) sum = (sum + bytes[at]) & 255;
  return sum;
};

/**
 * The exclusive or of the bytes, as in NMEA 0183.
 *
 * @example
 * xor8(Uint8Array.of(0b0110, 0b0011)); // 0b0101
 */
export const xor8: Checksum = (input) => {
  const bytes = checkBytes("xor8", input);
  let sum = 0;
  for (let at = 0; at < bytes.length; at++) sum ^= bytes[at];
  return sum;
};
