import type { Node } from "../kinds/node.js";
import type { Cursor } from "./cursor.js";
import type { Location } from "./location.js";
import type { Lookahead } from "./lookahead.js";

/**
 * Bounds on the work that one input can cause.
 *
 * @example
 * const limits: Limits = { maxDepth: 1000 };
 */
export interface Limits {
  /** The deepest nesting through `lazy`, `at`, `flatMap` and plain functions. 512 by default. */
  maxDepth?: number;
  /** Bytes read through pointers plus empty items may total this times (input length + 1,024). 64 by default. */
  maxAmplification?: number;
  /**
   * Input that a recursive grammar reads again after a failed branch may total this times (input length + 1,024). The
   * default is generous and can take seconds to act, so set it for untrusted input.
   */
  maxBacktrack?: number;
}

export const DEFAULT_MAX_DEPTH = 512;

export const NO_BYTES: Uint8Array = /* @__PURE__ */ new Uint8Array(0);

/** One input as a whole. A stream changes its data as chunks arrive; nothing else does. */
export class Source {
  data: Uint8Array | string;
  /** The index in `data` where the input ends. */
  end: number;
  /** The offset of `data[0]` from the start of the input. */
  base = 0;
  /** The lowest offset that a pointer may reach. */
  floor = 0;
  partial = false;
  maxDepth: number = DEFAULT_MAX_DEPTH;
  maxAmplification = 64;
  maxBacktrack: number | undefined = undefined;
  /** In a stream, whether a record has room for a declared count of items. If not, the cursor has failed. */
  admits: ((cursor: Cursor, count: number, item?: Node) => boolean) | undefined = undefined;
  /** The line and column of `data[0]`, when that is not the start of the input. */
  origin: Location | undefined = undefined;
  /** Places at even distances from `origin`, so that errors in one long text do not each count from its start. */
  landmarks: Location[] | undefined = undefined;
  /** In a stream of strings, `data` is a window that may start after `origin`. This gives a copy where the two agree. */
  located: (() => Source) | undefined = undefined;
  /** Kept by compiled scans of a string. */
  lookahead: Lookahead | undefined = undefined;
  /** Set where the input is a file, of which `data` is at most a part. Reads a node from where a cursor stands. */
  declare load?: (node: Node, place: Cursor) => Promise<unknown>;

  constructor(data: Uint8Array | string) {
    this.data = data;
    this.end = data.length;
  }

  copy(): Source {
    this.landmarks ??= [];
    return Object.assign(new Source(""), this);
  }
}

/** Sets the limits that are given, and returns the source. */
export function limited(source: Source, limits: Limits): Source {
  const { maxDepth, maxAmplification, maxBacktrack } = limits;
  if (maxDepth !== undefined) source.maxDepth = checkLimit("maxDepth", maxDepth);
  if (maxAmplification !== undefined) source.maxAmplification = checkLimit("maxAmplification", maxAmplification);
  if (maxBacktrack !== undefined) source.maxBacktrack = checkLimit("maxBacktrack", maxBacktrack);
  return source;
}

export function checkLimit(name: string, value: number): number {
  if (typeof value === "number" && value >= 0) return value;
  throw new RangeError(`${name} must be 0 or more, not ${String(value)}`);
}

/** A plain view, also of a `Buffer`, whose own `subarray` is slower and gives a `Buffer`. */
export const viewOf = (bytes: Uint8Array, start: number, end: number): Uint8Array =>
  new Uint8Array(bytes.buffer, bytes.byteOffset + start, end - start);

/** Bytes whose buffer has been transferred read as `undefined`, which would pass for data. */
export function checkAttached({ data, end }: Source): void {
  if (data.length >= end) return;
  throw new TypeError("the input's buffer was transferred while it was being read; transfer a copy, as bytes.slice()");
}

/** The bytes or the string behind a value, or `undefined` if it is neither. */
export function dataOf(input: unknown): Uint8Array | string | undefined {
  if (input instanceof Uint8Array || typeof input === "string") return input;
  if (ArrayBuffer.isView(input)) return new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  // The tag also knows buffers from another realm, as some test runners make.
  const isBuffer = /ArrayBuffer]$/.test(Object.prototype.toString.call(input));
  return isBuffer ? new Uint8Array(input as ArrayBuffer) : undefined;
}
