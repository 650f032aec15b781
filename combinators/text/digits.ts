import { Rejection } from "../../src/core/tracker.js";
import { mapped } from "../../src/kinds/map.js";
import { textScanNode } from "../../src/kinds/scan.js";
import { checkCount, checkFlag, checkOptions, parserOf } from "../build.js";
import { type TextParser, tabulated } from "./sets.js";

const DIGIT_NAMES: Record<number, string> = {
  2: "a binary digit",
  8: "an octal digit",
  10: "a digit",
  16: "a hex digit",
};

/**
 * Reads a number of exactly `width` digits in `radix`, 10 by default. It reads letters in either case. `encode` writes
 * leading zeros, and capitals if `upper` is set.
 *
 * @example
 * text.digits(4)("20240501"); // ["0501" left, 2024]
 */
export function digits(width: number, options: { radix?: number; upper?: boolean } = {}): TextParser<number> {
  const { radix = 10, upper = false } = checkOptions("digits", options, "{ radix: 16 }");
  checkFlag("upper", upper);
  if (checkCount("radix", radix, 2) > 36) throw new RangeError(`radix must be from 2 to 36, not ${radix}`);
  if (checkCount("a width", width, 1) > 53 || BigInt(radix) ** BigInt(width) > 2n ** 53n) {
    throw new RangeError(
      `a number cannot hold ${width} digits in radix ${radix}; read them in parts, or as text with takeWhileMN`,
    );
  }
  const below = Number(BigInt(radix) ** BigInt(width));
  const isDigit = (code: number): boolean => code < 128 && Number.parseInt(String.fromCharCode(code), radix) >= 0;
  const set = tabulated(DIGIT_NAMES[radix] ?? `a digit in radix ${radix}`, isDigit, true);
  const rejection = new Rejection(`an integer from 0 to ${below - 1}`);
  const write = (value: number): unknown => {
    if (!Number.isInteger(value) || value < 0 || value >= below || Object.is(value, -0)) return rejection;
    const text = value.toString(radix).padStart(width, "0");
    return upper ? text.toUpperCase() : text;
  };
  const read = (text: string): number => Number.parseInt(text, radix);
  return parserOf({ ...mapped(textScanNode(set, width, width), read, write), edges: [0, below - 1], below });
}
