import type { VarintForm } from "../src/codecs/varints.js";
import type { Parser } from "../src/core/types.js";
import { varintNode } from "../src/kinds/varint.js";
import { parserOf } from "./build.js";

const varint = <T>(label: string, form: VarintForm, bits: number): Parser<T> => parserOf(varintNode(label, form, bits));

/**
 * Reads an unsigned LEB128 integer of up to 32 bits. Fails on overflow.
 *
 * @example
 * parse(varU32, Uint8Array.of(0xac, 2)); // 300
 */
export const varU32: Parser<number> = /* @__PURE__ */ varint("varU32", "unsigned", 32);

/**
 * Reads an unsigned LEB128 integer of up to 64 bits. Fails on overflow.
 *
 * @example
 * parse(varU64, Uint8Array.of(0xac, 2)); // 300n
 */
export const varU64: Parser<bigint> = /* @__PURE__ */ varint("varU64", "unsigned", 64);

/**
 * Reads an unsigned LEB128 integer of up to 128 bits. Fails on overflow.
 *
 * @example
 * parse(varU128, Uint8Array.of(0xac, 2)); // 300n
 */
export const varU128: Parser<bigint> = /* @__PURE__ */ varint("varU128", "unsigned", 128);

/**
 * Reads a sign-extended LEB128 integer of up to 32 bits. Fails on overflow.
 *
 * @example
 * parse(varI32, Uint8Array.of(0x7e)); // -2
 */
export const varI32: Parser<number> = /* @__PURE__ */ varint("varI32", "signed", 32);

/**
 * Reads a sign-extended LEB128 integer of up to 64 bits. Fails on overflow.
 *
 * @example
 * parse(varI64, Uint8Array.of(0x7e)); // -2n
 */
export const varI64: Parser<bigint> = /* @__PURE__ */ varint("varI64", "signed", 64);

/**
 * Reads a zigzag-coded LEB128 integer of up to 32 bits. Fails on overflow.
 *
 * @example
 * parse(zigzag32, Uint8Array.of(3)); // -2
 */
export const zigzag32: Parser<number> = /* @__PURE__ */ varint("zigzag32", "zigzag", 32);

/**
 * Reads a zigzag-coded LEB128 integer of up to 64 bits. Fails on overflow.
 *
 * @example
 * parse(zigzag64, Uint8Array.of(3)); // -2n
 */
export const zigzag64: Parser<bigint> = /* @__PURE__ */ varint("zigzag64", "zigzag", 64);

/**
 * Reads a big-endian variable-length quantity, as in MIDI, of up to 32 bits. Fails on overflow.
 *
 * @example
 * parse(vlq, Uint8Array.of(0x82, 0x2c)); // 300
 */
export const vlq: Parser<number> = /* @__PURE__ */ varint("vlq", "vlq", 32);
