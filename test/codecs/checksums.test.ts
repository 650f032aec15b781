import { deflateSync } from "node:zlib";
import { crc32 } from "nomkit";
import * as codecs from "nomkit/codecs";
import { expect, test } from "vitest";
import { hex, utf8 } from "../support/kit.js";

const { crc, ...ready } = codecs;
const { adler32, internetChecksum } = ready;
const NINE = utf8("123456789");
const noise = (length) => Uint8Array.from({ length }, (_, index) => Math.imul(index + length, 0x9e3779b1) >>> 24);

test.each([
  ["crc8", 0xf4],
  ["crc16Modbus", 0x4b37],
  ["crc16Xmodem", 0x31c3],
  ["crc16CcittFalse", 0x29b1],
  ["crc16X25", 0x906e],
  ["crc32c", 0xe3069283],
  ["crc32Mpeg2", 0x0376e6e7],
  ["adler32", 0x091e01de],
  ["internetChecksum", 0xf62a],
  ["sum8", 0xdd],
  ["xor8", 0x31],
])("%s gives its check value, for any kind of bytes", (name, check) => {
  const sum = ready[name];
  const padded = utf8("-123456789-");
  for (const input of [NINE, Buffer.from(NINE), NINE.slice().buffer, new DataView(padded.buffer, 1, 9)])
    expect(sum(input)).toBe(check);
  expect(() => sum("123456789")).toThrow(/takes bytes/);
});

test.each([
  ["CRC-3/GSM", { width: 3, poly: 3, xorOut: 7 }, 4],
  ["CRC-7/MMC", { width: 7, poly: 9 }, 0x75],
  ["CRC-12/UMTS", { width: 12, poly: 0x80f, reflectOut: true }, 0xdaf],
  ["CRC-15/CAN", { width: 15, poly: 0x4599 }, 0x59e],
  ["CRC-16/RIELLO", { width: 16, poly: 0x1021, init: 0xb2aa, reflect: true }, 0x63d0],
  ["CRC-24/BLE", { width: 24, poly: 0x65b, init: 0x555555, reflect: true }, 0xc25a56],
  ["CRC-32/BZIP2", { width: 32, poly: 0x04c11db7, init: 0xffffffff, xorOut: 0xffffffff }, 0xfc891918],
])("crc makes %s", (_, options, check) => expect(crc(options)(NINE)).toBe(check));

function bitByBit({ width, poly, init, reflect, xorOut }, bytes) {
  const flip = (value, size) => Number.parseInt([...value.toString(2).padStart(size, "0")].reverse().join(""), 2);
  let register = init;
  for (const byte of bytes) {
    for (let bit = 7; bit >= 0; bit--) {
      const carry = (register >>> (width - 1)) ^ (((reflect ? flip(byte, 8) : byte) >> bit) & 1);
      register = (((register * 2) % 2 ** width) ^ (carry ? poly : 0)) >>> 0;
    }
  }
  return ((reflect ? flip(register, width) : register) ^ xorOut) >>> 0;
}

test("every width agrees with the definition, at every length", () => {
  for (let width = 1; width <= 32; width++) {
    const [poly, init, xorOut] = [0xa833982b, 0x9abcdef1, 0xc0ffee42].map((value) => value % 2 ** width);
    for (const reflect of [false, true]) {
      const options = { width, poly, init, reflect, xorOut };
      const inputs = Array.from({ length: 14 }, (_, length) => noise(length));
      expect(inputs.map(crc(options)), `${width}`).toEqual(inputs.map((bytes) => bitByBit(options, bytes)));
    }
  }
  const zip = crc({ width: 32, poly: 0x04c11db7, init: 0xffffffff, reflect: true, xorOut: 0xffffffff });
  expect(zip(noise(999))).toBe(crc32(noise(999)));
});

test("long input overflows no sum", () => {
  for (const bytes of [new Uint8Array(0), noise(100_001), new Uint8Array(1_000_000).fill(255)])
    expect(adler32(bytes)).toBe(deflateSync(bytes).subarray(-4).readUint32BE());
  expect(internetChecksum(new Uint8Array(1_000_001).fill(255))).toBe(0x00ff);
  expect(internetChecksum(hex("0001 f203 f4f5 f6f7"))).toBe(0x220d);
});

test.each([
  [undefined, /as an object/],
  [{ width: 64, poly: 0x1b }, /function of your own/],
  [{ width: 0, poly: 1 }, /width/],
  [{ width: 16 }, /poly must be a number/],
  [{ width: 16, poly: 0x11021 }, /leave out the top bit/],
  [{ width: 8, poly: 7, init: 0xffff }, /init 0xffff does not fit 8 bits/],
  [{ width: 8, poly: 7, xorOut: -1 }, /xorOut/],
  [{ width: 8, poly: 7, reflect: "false" }, /true or false/],
  [{ width: 8, poly: 7, refin: true }, /use reflect/],
])("crc refuses %j", (options, message) => expect(() => crc(options)).toThrow(message));
