import { highBitFirst, lowBitFirst, reflected } from "../../src/codecs/crc.js";
import { describe } from "../../src/core/describe.js";
import { checkBytes, checkCount, checkFlag, checkOptions } from "../build.js";
import type { Checksum } from "./sums.js";

/**
 * The parameters of a CRC, as catalogues print them.
 *
 * @example
 * const kermit: CrcOptions = { width: 16, poly: 0x1021, init: 0, reflect: true, xorOut: 0 };
 */
export interface CrcOptions {
  /** From 1 to 32 bits. */
  width: number;
  /** The polynomial without its top bit, and not reflected. */
  poly: number;
  /** The register's first value, not reflected. 0 by default. */
  init?: number;
  /** The catalogue's `refin` and `refout`. False by default. */
  reflect?: boolean;
  /** The catalogue's `refout`, for the few CRCs where it differs from `refin`. */
  reflectOut?: boolean;
  /** 0 by default. */
  xorOut?: number;
}

function checkParameters(options: CrcOptions): Required<CrcOptions> {
  checkOptions("crc", options, "{ width: 16, poly: 0x1021 }");
  const { width, poly, init = 0, reflect = false, reflectOut = reflect, xorOut = 0 } = options;
  // Left unnoticed, a catalogue's own spelling would give another CRC.
  const misspelled = Object.keys(options).find((key) => key !== "xorOut" && /^(ref(in|out)|xorout)$/i.test(key));
  if (misspelled) throw new TypeError(`crc has no option ${describe(misspelled)}; use reflect, reflectOut and xorOut`);
  if (checkCount("width", width, 1) > 32)
    throw new RangeError(`crc takes a width of up to 32 bits, not ${width}; give checksummed a function of your own`);
  const fitting = (name: string, value: number, least: number, remedy: string): number => {
    if (checkCount(name, value, least) < 2 ** width) return value;
    throw new RangeError(`${name} 0x${value.toString(16)} does not fit ${width} bits; ${remedy}`);
  };
  return {
    width,
    poly: fitting("poly", poly, 1, "leave out the top bit, as catalogues do"),
    init: fitting("init", init, 0, "check the width"),
    reflect: checkFlag("reflect", reflect),
    reflectOut: checkFlag("reflectOut", reflectOut),
    xorOut: fitting("xorOut", xorOut, 0, "check the width"),
  };
}

/**
 * A table-driven function for any CRC of up to 32 bits.
 *
 * @example
 * const kermit = crc({ width: 16, poly: 0x1021, init: 0, reflect: true, xorOut: 0 });
 * kermit(new TextEncoder().encode("123456789")); // 0x2189
 */
export function crc(options: CrcOptions): Checksum {
  const { width, poly, init, reflect, reflectOut, xorOut } = checkParameters(options);
  const shift = reflect ? 0 : 32 - width;
  const update = reflect ? lowBitFirst(reflected(poly, width)) : highBitFirst(poly << shift);
  const start = reflect ? reflected(init, width) : init << shift;
  return (input) => {
    const register = update(start, checkBytes("a CRC", input)) >>> shift;
    return ((reflect === reflectOut ? register : reflected(register, width)) ^ xorOut) >>> 0;
  };
}

/**
 * CRC-8/SMBUS.
 *
 * @example
 * crc8(new TextEncoder().encode("123456789")); // 0xf4
 */
export const crc8: Checksum = /* @__PURE__ */ crc({ width: 8, poly: 0x07 });

/**
 * CRC-16/MODBUS, which Modbus stores little-endian.
 *
 * @example
 * crc16Modbus(new TextEncoder().encode("123456789")); // 0x4b37
 */
export const crc16Modbus: Checksum = /* @__PURE__ */ crc({ width: 16, poly: 0x8005, init: 0xffff, reflect: true });

/**
 * CRC-16/XMODEM.
 *
 * @example
 * crc16Xmodem(new TextEncoder().encode("123456789")); // 0x31c3
 */
export const crc16Xmodem: Checksum = /* @__PURE__ */ crc({ width: 16, poly: 0x1021 });

/**
 * CRC-16/CCITT-FALSE, also listed as CRC-16/IBM-3740.
 *
 * @example
 * crc16CcittFalse(new TextEncoder().encode("123456789")); // 0x29b1
 */
export const crc16CcittFalse: Checksum = /* @__PURE__ */ crc({ width: 16, poly: 0x1021, init: 0xffff });

/**
 * CRC-16/X-25, the frame check of HDLC and PPP.
 *
 * @example
 * crc16X25(new TextEncoder().encode("123456789")); // 0x906e
 */
export const crc16X25: Checksum = /* @__PURE__ */ crc({
  width: 16,
  poly: 0x1021,
  init: 0xffff,
  reflect: true,
  xorOut: 0xffff,
});

/**
 * CRC-32C (Castagnoli), as in iSCSI, SCTP and Kafka.
 *
 * @example
 * crc32c(new TextEncoder().encode("123456789")); // 0xe3069283
 */
export const crc32c: Checksum = /* @__PURE__ */ crc({
  width: 32,
  poly: 0x1edc6f41,
  init: 0xffffffff,
  reflect: true,
  xorOut: 0xffffffff,
});

/**
 * CRC-32/MPEG-2, as in transport streams.
 *
 * @example
 * crc32Mpeg2(new TextEncoder().encode("123456789")); // 0x0376e6e7
 */
export const crc32Mpeg2: Checksum = /* @__PURE__ */ crc({ width: 32, poly: 0x04c11db7, init: 0xffffffff });
