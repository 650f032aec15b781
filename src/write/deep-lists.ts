// An `alt` offers a value to each of its options, so a function meant for numbers, such as `BigInt`, is handed lists too.
// It turns a list into a string, which takes time quadratic in its depth, and that again at each level of a recursion.

import { attempting } from "./solve/goal.js";

/** No grammar gives lists this deep from a string in which their brackets are lost. */
const DEEP = 16;

export function isDeepList(value: unknown, depth = DEEP): boolean {
  return Array.isArray(value) && (depth === 1 || value.some((item) => isDeepList(item, depth - 1)));
}

const flatteners = new WeakMap<object, boolean>();

/** Whether a value is a deep list, and a function has been seen to take a list for a number or a string. */
export function wouldFlatten(callback: (value: unknown) => unknown, value: unknown): boolean {
  if (!isDeepList(value)) return false;
  if (!flatteners.has(callback)) {
    flatteners.set(callback, false);
    const toPrimitive = (): string => {
      flatteners.set(callback, true);
      return "";
    };
    attempting(() => callback(Object.assign([[0]], { [Symbol.toPrimitive]: toPrimitive })), undefined);
  }
  return flatteners.get(callback) as boolean;
}
