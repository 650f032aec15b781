import { describe } from "../src/core/describe.js";
import { dataOf } from "../src/core/source.js";
import type { Node } from "../src/kinds/node.js";
import { constant, type ValueNode } from "../src/kinds/value.js";
import { nodeOf, RUNNER } from "../src/run/parser.js";

export { nodeOf, parserOf } from "../src/run/parser.js";

/** User callbacks are typed by the public signatures; nodes hold them untyped. */
export type Callback = (...values: unknown[]) => unknown;

export function callback(name: string, value: unknown): Callback {
  if (typeof value === "function") return value as Callback;
  throw new TypeError(`${name} must be a function, not ${describe(value)}`);
}

export function checkCount(name: string, count: number, least = 0): number {
  if (typeof count !== "number") throw new TypeError(`${name} must be a number, not ${describe(count)}`);
  if (Number.isSafeInteger(count) && count >= least) return count;
  throw new RangeError(`${name} must be a whole number of ${least} or more, not ${count}`);
}

export function checkRange(min: number, max: number): { min: number; max: number } {
  checkCount("the minimum", min);
  if (max !== Number.POSITIVE_INFINITY) checkCount("the maximum", max);
  if (min > max) throw new RangeError(`the minimum ${min} is above the maximum ${max}`);
  return { min, max };
}

export function checkOption<T extends string>(name: string, value: T, ...allowed: T[]): T {
  if (allowed.includes(value)) return value;
  throw new RangeError(`${name} must be ${allowed.map(describe).join(" or ")}, not ${describe(value)}`);
}

/** The node of a ref, or `undefined` for anything else. */
export function refNodeOf(given: unknown): ValueNode | undefined {
  const node = typeof given === "object" && given !== null && RUNNER in given ? nodeOf(given) : undefined;
  return node?.kind === "value" ? node : undefined;
}

export function checkFlag(name: string, value: boolean): boolean {
  if (typeof value === "boolean") return value;
  throw new TypeError(`${name} must be true or false, not ${describe(value)}`);
}

export function checkOptions<T extends object>(owner: string, options: T, example: string): T {
  if (typeof options === "object" && options !== null) return options;
  throw new TypeError(`${owner} takes its options as an object, such as ${example}, not ${describe(options)}`);
}

/** The byte that padding is written with, if the options name one. */
export function fillOf(options: { fill?: number } | number | undefined): number | undefined {
  const fill = typeof options === "number" ? undefined : options?.fill;
  if (fill === undefined || (typeof fill === "number" && (fill & 255) === fill)) return fill;
  const message = `fill must be a byte from 0 to 255, such as 0x20 for a space, not ${describe(fill)}`;
  throw typeof fill === "number" ? new RangeError(message) : new TypeError(message);
}

/** The bytes that a checksum is to cover. */
export function checkBytes(owner: string, input: unknown): Uint8Array {
  if (input instanceof Uint8Array) return input;
  const bytes = Array.isArray(input) ? Uint8Array.from(input) : dataOf(input);
  if (bytes instanceof Uint8Array) return bytes;
  throw new TypeError(`${owner} takes bytes, not ${describe(input)}`);
}

export function sizeNode(size: unknown): Node {
  if (size !== undefined) return typeof size === "number" ? constant(checkCount("a size", size)) : nodeOf(size);
  throw new TypeError(
    "expected a size, not undefined; read a ref's field with ref.get(...), and wrap a parser that is defined further down in lazy(() => ...)",
  );
}

/**
 * `{ fill }`, or the index that `sizes.map(skip)` passes in its place. A number that is written out, as in `skip(2, 0xff)`,
 * is refused. An overload would not do: passed as a callback, it loses the type of its size.
 */
export type FillOptions<Index extends number> = { fill?: number } | (Index & (number extends Index ? unknown : never));
