/** The first place where two values differ. */
export interface Difference {
  readonly path: (string | number)[];
  readonly left: unknown;
  readonly right: unknown;
}

type Fields = Record<string | number, unknown>;

function under(key: string | number, difference: Difference): Difference {
  difference.path.unshift(key);
  return difference;
}

function listDifference(left: ArrayLike<unknown>, right: ArrayLike<unknown>): Difference | undefined {
  for (let index = 0; index < left.length && index < right.length; index++) {
    const found = Object.is(left[index], right[index]) ? undefined : differenceOf(left[index], right[index]);
    if (found) return under(index, found);
  }
  return left.length === right.length ? undefined : { path: [], left, right };
}

function fieldDifference(left: Fields, right: Fields): Difference | undefined {
  let shared = 0;
  for (const key in left) {
    const has = Object.hasOwn(right, key);
    const found = differenceOf(left[key], has ? right[key] : undefined);
    if (found) return under(key, found);
    if (has) shared++;
  }
  const keys = Object.keys(right);
  const extra =
    shared === keys.length ? undefined : keys.find((key) => right[key] !== undefined && !Object.hasOwn(left, key));
  return extra === undefined ? undefined : { path: [extra], left: undefined, right: right[extra] };
}

const tagOf = (value: object): string => Object.prototype.toString.call(value);

/** Compares by content. NaN equals NaN, a `Buffer` equals its bytes, and a missing field equals `undefined`. */
export function differenceOf(left: unknown, right: unknown): Difference | undefined {
  if (Object.is(left, right)) return undefined;
  if (typeof left !== "object" || typeof right !== "object" || !left || !right) return { path: [], left, right };
  if (Array.isArray(left) && Array.isArray(right)) return listDifference(left, right);
  if (left.constructor === Object && right.constructor === Object)
    return fieldDifference(left as Fields, right as Fields);
  if (tagOf(left) !== tagOf(right)) return { path: [], left, right };
  if (ArrayBuffer.isView(left) && "length" in left) {
    return listDifference(left as never, right as never) && { path: [], left, right };
  }
  if (left instanceof Map || left instanceof Set) return listDifference([...left], [...(right as typeof left)]);
  if (left instanceof Date) return differenceOf(left.getTime(), (right as Date).getTime());
  return fieldDifference(left as Fields, right as Fields);
}

export const isEqual = (left: unknown, right: unknown): boolean => differenceOf(left, right) === undefined;
