// The code that finds runs of equal records in two lists. A load by a fixed name is many times as fast as one by a key
// from `for in`, so there is one function for each shape of record.

import { load } from "../../compile/load.js";
import { arePlainlyEqual } from "../../core/plainly-equal.js";
import type { CountEqual } from "../comparison.js";

/** The keys of a plain object, each with the shape of its field. Any other value has `null`. */
type Shape = readonly (readonly [key: string, inner: Shape])[] | null;

const [DEEPEST, MOST_KEYS, MOST_SHAPES] = [3, 64, 256];

function shapeOf(value: unknown, depth = 0): Shape {
  if (typeof value !== "object" || value?.constructor !== Object || depth >= DEEPEST) return null;
  const entries = Object.entries(value);
  if (entries.length > MOST_KEYS || entries.some(([key]) => key in Object.prototype)) return null;
  return entries.map(([key, field]) => [key, shapeOf(field, depth + 1)]);
}

/** The source of a function that is true only of equal values. It leaves those of another shape to `plain`. */
function sourceOf(shape: Shape, functions: string[]): string {
  if (!shape) return "plain";
  const checks = shape.map(([name, inner]) => {
    const key = JSON.stringify(name);
    const isSame = `x === 0 ? Object.is(x, y) : x !== undefined || (${key} in a && ${key} in b)`;
    return `x = a[${key}]; y = b[${key}]; if (!(x === y ? ${isSame} : ${sourceOf(inner, functions)}(x, y))) return plain(a, b);`;
  });
  const name = `same${functions.length}`;
  functions.push(`const ${name} = (a, b) => {
    if (a?.constructor !== Object || b?.constructor !== Object) return plain(a, b);
    let x = 0, y = 0; for (const key in a) x++; for (const key in b) y++;
    if (x !== ${shape.length} || y !== ${shape.length}) return plain(a, b);
    ${checks.join("\n")} return true; };`);
  return name;
}

const compiled = new Map<string, CountEqual | undefined>();

/** Generated code for lists of records like a sample, or `undefined` if it is no record. */
export function compileCountEqual(sample: unknown): CountEqual | undefined {
  const shape = shapeOf(sample);
  const key = JSON.stringify(shape);
  if (shape && !compiled.has(key)) {
    if (compiled.size >= MOST_SHAPES) compiled.clear();
    const functions: string[] = [];
    const same = sourceOf(shape, functions);
    const source = (): string => `"use strict"; const plain = (a, b) => helpers.arePlainlyEqual(a, b) === true;
      ${functions.join("\n")}
      return (left, at, right, other, step, most) => { let count = 0;
        for (; count < most && ${same}(left[at], right[other]); count++) { at += step; other += step; }
        return count; };`;
    compiled.set(key, load(source, { arePlainlyEqual }, () => []) as CountEqual | undefined);
  }
  return compiled.get(key);
}
