import type { TextEncoding } from "./encoding.js";
import type { NumberFormat } from "./numbers.js";

/** Turns a run of bytes into a value without making a view of it first. */
export interface Codec {
  readonly type: "string" | "padded" | "array" | "skip" | "bcd";
  readonly label: string;
  /** Bytes for each one of the size. */
  readonly itemSize: number;
  readonly encoding?: TextEncoding;
  /** The byte that is written where the value gives none. */
  readonly fill?: number;
  readonly element?: NumberFormat;
  /** Gives `FAIL` for bytes that are not valid. */
  readonly decode: (bytes: Uint8Array, start: number, end: number) => unknown;
  /** The bytes for a value that is of just the type that `decode` gives, and otherwise `undefined`. */
  readonly encode?: (value: unknown) => Uint8Array | undefined;
}
