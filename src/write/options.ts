import { describe } from "../core/describe.js";
import type { Deferred } from "../core/handle.js";
import { checkLimit, DEFAULT_MAX_DEPTH, type Limits } from "../core/source.js";

/**
 * Options for `encode`. The limits are those under which the bytes must read back.
 *
 * @example
 * const options: EncodeOptions = { round: true, maxBytes: 1500 };
 */
export interface EncodeOptions extends Limits {
  /** A float or a `scaled` value takes the nearest that it can hold, instead of being refused. Integers never round. */
  round?: boolean;
  /** The most bytes that may be written. A larger output is refused before it is allocated. 1 GiB by default. */
  maxBytes?: number;
}

/**
 * Options for `encodeInto`.
 *
 * @example
 * const options: EncodeIntoOptions = { offset: 4 };
 */
export interface EncodeIntoOptions extends EncodeOptions {
  /** Where in the target the bytes begin. 0 by default. */
  offset?: number;
}

export const DEFAULT_MAX_BYTES: number = 2 ** 30;

type Whole =
  | ArrayBufferView
  | ArrayBufferLike
  | Date
  | RegExp
  | ReadonlyMap<unknown, unknown>
  | ReadonlySet<unknown>
  | ((...values: never) => unknown);
type OptionalKeys<T> = { [K in keyof T]-?: undefined extends T[K] ? K : never }[keyof T];
type EncodableFields<T> = { readonly [K in keyof T as Exclude<K, OptionalKeys<T>>]: Encodable<T[K]> } & {
  readonly [K in OptionalKeys<T>]?: Encodable<T[K]>;
};

/**
 * What `encode` takes for a `T`: it may be readonly at any depth, and may leave out fields that can be `undefined`.
 *
 * @example
 * const point: Encodable<{ at: number[]; name: string | undefined }> = { at: [1, 2] } as const;
 */
export type Encodable<T> = T extends readonly (infer Item)[]
  ? number extends T["length"]
    ? readonly Encodable<Item>[]
    : { readonly [K in keyof T]: Encodable<T[K]> }
  : T extends Whole
    ? T
    : T extends Deferred<infer Content>
      ? T | Encodable<Content>
      : T extends object
        ? string extends keyof T
          ? { readonly [key: string]: Encodable<T[keyof T]> }
          : EncodableFields<T>
        : T;

/** The options of one call, checked and with their defaults. */
export interface CheckedOptions extends Limits {
  readonly round: boolean;
  readonly maxDepth: number;
  readonly maxBytes: number;
}

export function checkOptions(options: EncodeOptions): CheckedOptions {
  const {
    round = false,
    maxDepth = DEFAULT_MAX_DEPTH,
    maxBytes = DEFAULT_MAX_BYTES,
    maxAmplification,
    maxBacktrack,
  } = options;
  checkLimit("maxDepth", maxDepth);
  checkLimit("maxBytes", maxBytes);
  if (typeof round !== "boolean") throw new TypeError(`round must be true or false, not ${describe(round)}`);
  return { round, maxDepth, maxBytes, maxAmplification, maxBacktrack };
}
