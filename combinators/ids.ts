import { isUuid } from "../src/codecs/uuid.js";
import { describe } from "../src/core/describe.js";
import type { Parser } from "../src/core/types.js";
import { uuidNode } from "../src/kinds/number.js";
import { parserOf } from "./build.js";

const id = (type: "uuid" | "guid"): Parser<string> => parserOf(uuidNode(type, type, false));

/**
 * Reads 16 bytes, in order, as a lower-case UUID.
 *
 * @example
 * parse(uuid, new Uint8Array(16)); // "00000000-0000-0000-0000-000000000000"
 */
export const uuid: Parser<string> = /* @__PURE__ */ id("uuid");

/**
 * Reads 16 bytes as a lower-case UUID in Microsoft's order: the first three groups are little-endian.
 *
 * @example
 * parse(guid, Uint8Array.of(1, ...new Uint8Array(15))); // "00000001-0000-0000-0000-000000000000"
 */
export const guid: Parser<string> = /* @__PURE__ */ id("guid");

/**
 * Spells an unsigned 128-bit integer as a UUID. `map(leU128, uuidFromU128)` never builds the bigint, and writes too.
 *
 * @example
 * uuidFromU128(255n); // "00000000-0000-0000-0000-0000000000ff"
 */
export function uuidFromU128(value: bigint): string {
  if (typeof value !== "bigint" || value >> 128n !== 0n) throw new RangeError(`${describe(value)} is not a u128`);
  return value
    .toString(16)
    .padStart(32, "0")
    .replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

/**
 * The unsigned 128-bit integer that a UUID spells.
 *
 * @example
 * uuidToU128("00000000-0000-0000-0000-0000000000ff"); // 255n
 */
export function uuidToU128(text: string): bigint {
  if (!isUuid(text)) throw new RangeError(`${describe(text)} is not a UUID`);
  return BigInt(`0x${text.replaceAll("-", "")}`);
}
