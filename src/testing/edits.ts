import { contentOf } from "../core/handle.js";

/** A value with one small change that keeps its type. `choices` say where, and which. */
export function edited(given: unknown, [choice = 0, ...choices]: readonly number[]): unknown {
  const value = contentOf(given);
  const grows = choice % 2 === 0;
  if (typeof value === "boolean") return !value;
  if (typeof value === "number") return value + (grows ? 1 : -1);
  if (typeof value === "bigint") return value + (grows ? 1n : -1n);
  if (typeof value === "string") return grows ? value + (value.at(-1) ?? "a") : value.slice(1);
  if (value instanceof Uint8Array) return grows ? Uint8Array.from([...value, 1]) : value.map((byte) => byte ^ 1);
  if (Array.isArray(value) && choice % 4 === 3) return choices[0] % 2 ? value.slice(1) : [...value, ...value.slice(-1)];
  if (!Array.isArray(value) && value?.constructor !== Object) return value;
  const keys = Object.keys(value as object);
  if (keys.length === 0) return value;
  const key = keys[(choice >> 2) % keys.length];
  const field = edited(Reflect.get(value as object, key), choices);
  return Object.assign(Array.isArray(value) ? [] : {}, value, { [key]: field });
}
