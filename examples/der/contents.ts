// What follows an ASN.1 tag (ITU-T X.690). Each parser reads a length and then the contents.
import {
  alt,
  map,
  not,
  pair,
  preceded,
  rest,
  scaled,
  string,
  struct,
  success,
  tag,
  take,
  takeWhileMN,
  u8,
  untilEnd,
  verify,
  within,
} from "nomkit";
import { ascii } from "nomkit/codecs";

const toUnsigned = (bytes: Uint8Array): bigint => BigInt(`0x0${Buffer.from(bytes).toString("hex")}`);

function fromUnsigned(number: bigint, size = Math.ceil(number.toString(16).length / 2)): Uint8Array {
  return Buffer.from(number.toString(16).padStart(size * 2, "0"), "hex");
}

const longMark = verify(u8, (byte) => byte > 0x80 && byte < 0xff, "a long length of 1 to 126 bytes");
const lengthSize = scaled(longMark, { offset: -0x80 });

/** Reads any definite length that BER allows, and writes the shortest, as DER demands. */
export const length = alt(
  verify(u8, (byte) => byte < 0x80, "a short length"),
  map(
    take(lengthSize),
    (bytes) => Number(toUnsigned(bytes)),
    (size) => fromUnsigned(BigInt(size)),
  ),
);

/** A first byte that only repeats the sign is padding, which BER forbids too. */
const isPadded = (bytes: Uint8Array): boolean => bytes.length > 1 && bytes[0] === (bytes[1] < 0x80 ? 0 : 0xff);

export const integer = map(
  verify(
    verify(take(length), (bytes) => bytes.length > 0, "an integer of at least one byte"),
    (bytes) => !isPadded(bytes),
    "an integer without padding",
  ),
  (bytes) => BigInt.asIntN(bytes.length * 8, toUnsigned(bytes)),
  (number) => {
    const magnitude = number < 0n ? ~number : number;
    const size = Math.floor(magnitude.toString(2).length / 8) + 1;
    return fromUnsigned(BigInt.asUintN(size * 8, number), size);
  },
);

/** Base 128, with the top bit set in all digits but the last. Nineteen digits hold the arcs that are UUIDs. */
const arc = map(
  preceded(
    not(tag([0x80])),
    pair(
      takeWhileMN(0, 18, (byte) => byte >= 0x80),
      verify(u8, (byte) => byte < 0x80, "the last digit of an arc"),
    ),
  ),
  ([leading, last]) => leading.reduce((sum, byte) => (sum + BigInt(byte - 0x80)) * 128n, 0n) + BigInt(last),
  (number): [Uint8Array, number] => {
    const leading: number[] = [];
    for (let high = number >> 7n; high > 0n; high >>= 7n) leading.unshift(Number(high & 0x7fn) + 0x80);
    return [Uint8Array.from(leading), Number(number & 0x7fn)];
  },
);

/** An object identifier such as "2.5.4.3". Its first two arcs share one number. */
export const oid = map(
  verify(within(length, untilEnd(arc)), (arcs) => arcs.length > 0, "an identifier with arcs"),
  ([shared, ...others]) => {
    const root = shared < 80n ? shared / 40n : 2n;
    return [root, shared - root * 40n, ...others].join(".");
  },
  (dotted) => {
    const [root, second, ...others] = dotted.split(".").map(BigInt);
    return [root * 40n + second, ...others];
  },
);

export const boolean = within(
  length,
  map(
    u8,
    (byte) => byte !== 0,
    (flag) => (flag ? 0xff : 0),
  ),
);
export const nothing = within(length, success(null));
export const octetString = take(length);
export const bitString = verify(
  within(length, struct({ unusedBits: u8, bytes: rest })),
  ({ unusedBits, bytes }) => unusedBits <= (bytes.length > 0 ? 7 : 0),
  "fewer unused bits than the last byte holds",
);
export const asciiString = string(length, ascii);
