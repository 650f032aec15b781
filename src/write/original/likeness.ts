// How alike two items of a list are: a hash that equal ones share, and a count of the fields in which two differ.

import { isEqual } from "../../core/difference.js";
import { Handle } from "../../core/handle.js";
import type { Fields } from "../solve/records.js";

const mix = (hash: number, more: number): number => Math.imul(hash ^ more, 0x9e3779b1) ^ (hash >>> 15);

function hashOfText(text: string): number {
  let hash = text.length;
  for (let index = 0; index < text.length; index++) hash = mix(hash, text.charCodeAt(index));
  return hash;
}

/** Below this depth, values are not told apart. That also ends a cycle. */
const DEEPEST_HASHED = 12;

/** A number that values share if `isEqual` holds for them. `around` holds the objects that lead to this one. */
export function hashOf(value: unknown, around: unknown[] = []): number {
  if (typeof value === "number")
    return Number.isNaN(value) ? 1 : mix(value | 0, (value * 2 ** -21 + (value % 1) * 2 ** 30) | 0);
  if (typeof value === "string" || typeof value === "bigint") return hashOfText(`${value}`);
  if (typeof value !== "object" || value === null) return value === true ? 2 : 3;
  if (around.length >= DEEPEST_HASHED || around.includes(value)) return 4;
  if (value instanceof Handle) return hashOfContent(value, around);
  if (value instanceof Date) return hashOf(value.getTime());
  let hash = 0;
  around.push(value);
  if (
    Array.isArray(value) ||
    value instanceof Map ||
    value instanceof Set ||
    (ArrayBuffer.isView(value) && "length" in value)
  )
    for (const item of value as Iterable<unknown>) hash = mix(hash + 1, hashOf(item, around));
  else {
    // The order of keys does not count, and neither does a field that is undefined.
    for (const [key, field] of Object.entries(value))
      if (field !== undefined) hash = (hash + mix(hashOfText(key), hashOf(field, around))) | 0;
  }
  around.pop();
  return hash;
}

function hashOfContent(handle: Handle, around: unknown[]): number {
  try {
    return hashOf(handle.get(), around);
  } catch {
    // A damaged part has no value. Comparing it says whether that is an error.
    return 5;
  }
}

const isRecord = (value: unknown): value is Fields =>
  typeof value === "object" && value !== null && !ArrayBuffer.isView(value) && !(value instanceof Handle);

/** An item that is a list up to this long may be a tuple, whose items are fields. A list inside it is one field. */
const LONGEST_TUPLE = 16;
const DEEPEST_FIELD = 3;

export type Path = readonly string[];

/** The paths to the fields of an item that have no fields of their own. A number is its own one field. */
export function pathsIn(value: unknown, path: Path = []): Path[] {
  const isWhole =
    !isRecord(value) ||
    path.length >= DEEPEST_FIELD ||
    (Array.isArray(value) && (path.length > 0 || value.length > LONGEST_TUPLE));
  const keys = isWhole ? [] : Object.keys(value);
  return keys.length === 0 ? [path] : keys.flatMap((key) => pathsIn((value as Fields)[key], [...path, key]));
}

export function fieldAt(value: unknown, path: Path): unknown {
  let field = value;
  for (const key of path) field = isRecord(field) ? field[key] : undefined;
  return field;
}

/** How many of an old item's fields, at these paths, have another value in a new one. */
export function countChanged(paths: readonly Path[], old: unknown, item: unknown): number {
  let count = 0;
  for (const path of paths) if (!isEqual(fieldAt(old, path), fieldAt(item, path))) count++;
  return count;
}
