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

/** For each long list that has been compared: the other list, and how many items at the start of both are equal. */
export type EqualPrefixes = Map<unknown, { readonly list: unknown; readonly length: number }>;

const SHORTEST_NOTED = 32;

function areListsEqual(
  left: unknown[],
  right: unknown[],
  depth: number,
  prefixes?: EqualPrefixes,
): boolean | undefined {
  const { length } = left;
  if (length !== right.length) return false;
  const known = length < SHORTEST_NOTED ? undefined : prefixes?.get(left);
  let same = known?.list === right ? known.length : 0;
  let verdict: boolean | undefined = true;
  while (verdict && same < length) {
    verdict = arePlainlyEqual(left[same], right[same], depth + 1, prefixes);
    if (verdict) same++;
  }
  if (length >= SHORTEST_NOTED) prefixes?.set(left, { list: right, length: same });
  return verdict;
}

/**
 * Compares primitives, bytes, lists and plain objects without allocating anything. Gives `undefined` on meeting anything
 * else, which only the full comparison can judge.
 */
export function arePlainlyEqual(
  left: unknown,
  right: unknown,
  depth = 0,
  prefixes?: EqualPrefixes,
): boolean | undefined {
  if (Object.is(left, right)) return true;
  if (typeof left !== "object" || typeof right !== "object")
    return typeof left === "object" || typeof right === "object" ? undefined : false;
  if (!left || !right || depth > DEEPEST) return undefined;
  if (Array.isArray(left) && Array.isArray(right)) return areListsEqual(left, right, depth, prefixes);
  if (left instanceof Uint8Array && right instanceof Uint8Array) return haveSameBytes(left, right);
  if (left.constructor !== Object || right.constructor !== Object) return undefined;
  let unmatched = 0;
  for (const key in left) {
    const theirs: unknown = right[key as never];
    // A field that one side lacks, or only inherits, has rules of its own.
    if ((theirs === undefined || typeof theirs === "function" || key === "__proto__") && !Object.hasOwn(right, key))
      return undefined;
    const verdict = arePlainlyEqual(left[key as never], theirs, depth + 1, prefixes);
    if (!verdict) return verdict;
    unmatched++;
  }
  for (const _ in right) unmatched--;
  return unmatched === 0 || undefined;
}
