import { checkOption } from "./build.js";
import * as numbers from "./numbers.js";

/**
 * The number parsers of one byte order.
 *
 * @example
 * const header = ({ u16, u32 }: Endian) => struct({ version: u16, size: u32 });
 */
export interface Endian {
  readonly u8: typeof numbers.u8;
  readonly i8: typeof numbers.i8;
  readonly u16: typeof numbers.leU16;
  readonly i16: typeof numbers.leI16;
  readonly u24: typeof numbers.leU24;
  readonly i24: typeof numbers.leI24;
  readonly u32: typeof numbers.leU32;
  readonly i32: typeof numbers.leI32;
  readonly u64: typeof numbers.leU64;
  readonly i64: typeof numbers.leI64;
  readonly u128: typeof numbers.leU128;
  readonly i128: typeof numbers.leI128;
  readonly f16: typeof numbers.leF16;
  readonly f32: typeof numbers.leF32;
  readonly f64: typeof numbers.leF64;
}

/**
 * Gives the number parsers of one byte order, for a format that comes in both.
 *
 * @example
 * parse(endian("be").u16, Uint8Array.of(1, 2)); // 258
 */
export function endian(order: "le" | "be"): Endian {
  return checkOption("the byte order", order, "le", "be") === "le"
    ? {
        u8: numbers.u8,
        i8: numbers.i8,
        u16: numbers.leU16,
        i16: numbers.leI16,
        u24: numbers.leU24,
        i24: numbers.leI24,
        u32: numbers.leU32,
        i32: numbers.leI32,
        u64: numbers.leU64,
        i64: numbers.leI64,
        u128: numbers.leU128,
        i128: numbers.leI128,
        f16: numbers.leF16,
        f32: numbers.leF32,
        f64: numbers.leF64,
      }
    : {
        u8: numbers.u8,
        i8: numbers.i8,
        u16: numbers.beU16,
        i16: numbers.beI16,
        u24: numbers.beU24,
        i24: numbers.beI24,
        u32: numbers.beU32,
        i32: numbers.beI32,
        u64: numbers.beU64,
        i64: numbers.beI64,
        u128: numbers.beU128,
        i128: numbers.beI128,
        f16: numbers.beF16,
        f32: numbers.beF32,
        f64: numbers.beF64,
      };
}
