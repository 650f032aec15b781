/** Deeper values are left to the full comparison, which can tell a cycle. */
const DEEPEST = 12;

function haveSameBytes(left: Uint8Array, right: Uint8Array): boolean {
  const { length } = left;
  if (length !== right.length) return false;
  // Asking a short array for its buffer would move it out of the heap.
  if (length > 64 && left.buffer === right.buffer && left.byteOffset === right.byteOffset) return true;
  let same = 0;
  while (same < length && left[same] === right[same]) same++;
  return same === length;
}

/** Another way to compare two long lists of one length. */
export type CompareLists = (left: unknown[], right: unknown[], depth: number) => boolean | undefined;

/** A list with fewer items is not worth another way. */
export const LONG_LIST = 32;

/**
 * Compares primitives, bytes, lists and plain objects without allocating anything. Gives `undefined` on meeting anything
 * else, which only the full comparison can judge.
 */
export function arePlainlyEqual(
  left: unknown,
  right: unknown,
  depth = 0,
  compareLists?: CompareLists,
): boolean | undefined {
  if (Object.is(left, right)) return true;
  if (typeof left !== "object" || typeof right !== "object")
    return typeof left === "object" || typeof right === "object" ? undefined : false;
  if (!left || !right || depth > DEEPEST) return undefined;
  if (Array.isArray(left) && Array.isArray(right)) {
    let verdict: boolean | undefined = left.length === right.length;
    if (verdict && compareLists && left.length >= LONG_LIST) return compareLists(left, right, depth);
    for (let i = 0; verdict && i < left.length; i++)
      verdict = arePlainlyEqual(left[i], right[i], depth + 1, compareLists);
    return verdict;
  }
  if (left instanceof Uint8Array && right instanceof Uint8Array) return haveSameBytes(left, right);
  if (left.constructor !== Object || right.constructor !== Object) return undefined;
  let unmatched = 0;
  for (const key in left) {
    const theirs: unknown = right[key as never];
    // A field that one side lacks, or only inherits, has rules of its own.
    if ((theirs === undefined || typeof theirs === "function" || key === "__proto__") && !Object.hasOwn(right, key))
      return undefined;
    const verdict = arePlainlyEqual(left[key as never], theirs, depth + 1, compareLists);
    if (!verdict) return verdict;
    unmatched++;
  }
  for (const _ in right) unmatched--;
  return unmatched === 0 || undefined;
}
