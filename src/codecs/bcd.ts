import { FAIL } from "../core/cursor.js";
import type { Codec } from "./codec.js";

/** A number holds all the digits of this many bytes. */
export const LONGEST_BCD = 7;

export const BCD: Codec = {
  type: "bcd",
  label: "a number in BCD (two decimal digits a byte)",
  itemSize: 1,
  decode(bytes, start, end) {
    let value = 0;
    for (let at = start; at < end; at++) {
      const high = bytes[at] >> 4;
      const low = bytes[at] & 15;
      if (high > 9 || low > 9) return FAIL;
      value = value * 100 + high * 10 + low;
    }
    return value <= Number.MAX_SAFE_INTEGER ? value : FAIL;
  },
  // The fewest bytes, which for 0 is none.
  encode(value) {
    if (!Number.isSafeInteger(value) || (value as number) < 0 || Object.is(value, -0)) return undefined;
    let left = value as number;
    const bytes = new Uint8Array(left === 0 ? 0 : (String(left).length + 1) >> 1);
    for (let at = bytes.length - 1; at >= 0; at--) {
      const pair = left % 100;
      bytes[at] = (Math.floor(pair / 10) << 4) | (pair % 10);
      left = (left - pair) / 100;
    }
    return bytes;
  },
};
