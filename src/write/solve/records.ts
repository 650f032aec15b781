// A hidden header with a length and some flags is solved one field at a time, starting from its simplest value.

import { FAIL } from "../../core/cursor.js";
import { type Goal, passes, spellingsOf } from "./goal.js";
import { guessesLike } from "./guesses.js";
import { unionOfBits, wordLike } from "./words.js";

export type Fields = Record<PropertyKey, unknown>;

export const hasFields = (value: unknown): value is Fields =>
  Array.isArray(value) || (typeof value === "object" && value?.constructor === Object);

/** A field of the user's value. What every object inherits, such as `constructor`, is none. */
export const fieldOf = (record: Fields, name: string): unknown =>
  name in Object.prototype && !Object.hasOwn(record, name) ? undefined : record[name];

/** A copy of a value with the field at a path replaced. */
export function withField(value: unknown, [key, ...rest]: readonly PropertyKey[], field: unknown): unknown {
  if (key === undefined) return field;
  const inner = withField((value as Fields | undefined)?.[key], rest, field);
  return Object.assign(Array.isArray(value) ? [] : {}, value, { [key]: inner });
}

const fieldAt = (value: unknown, path: readonly PropertyKey[]): unknown =>
  path.reduce((outer: unknown, key) => (outer as Fields | undefined)?.[key], value);

/** A goal for a whole value, as one for the field at a path. */
function narrowed(goal: Goal, value: unknown, path: readonly PropertyKey[]): Goal {
  const { accepts, measure } = goal;
  const whole = (field: unknown): unknown => withField(value, path, field);
  return { ...goal, accepts: (field) => accepts(whole(field)), measure: measure && ((field) => measure(whole(field))) };
}

function* pathsIn(value: unknown): Generator<PropertyKey[]> {
  if (!hasFields(value)) return yield [];
  for (const key of Object.keys(value)) for (const path of pathsIn(value[key])) yield [key, ...path];
}

/** Copies of a value that differ in one of its fields, at any depth. */
function* variations(value: unknown, goal: Goal): Generator<unknown> {
  for (const path of pathsIn(value)) {
    const field = fieldAt(value, path);
    if (typeof field === "string") for (const wanted of goal.wanted) yield withField(value, path, wanted);
    const own = narrowed(goal, value, path);
    const bits = unionOfBits(wordLike(field), [own], false);
    if (bits !== FAIL) yield withField(value, path, bits);
    for (const guess of guessesLike(field, own, false)) yield withField(value, path, guess);
  }
}

/** The values to try for the field that some parts reach through `ref.get`. */
function* candidatesFor(field: unknown, parts: readonly Goal[]): Generator<unknown> {
  const spellings = parts.flatMap(({ reach }) => reach?.wanted.flatMap(spellingsOf) ?? []);
  yield* spellings.filter((one) => typeof one === typeof field);
  yield* spellings;
  yield unionOfBits(wordLike(field), parts, true);
  yield* guessesLike(field, { accepts: () => true, wanted: [], parts }, true);
}

/** Sets each field that is reached through `ref.get` to what its uses need. */
function setReached(sample: unknown, parts: readonly Goal[], mayGoOn: () => boolean): unknown {
  let value = sample;
  const paths = new Map(
    parts.flatMap(({ reach }) => (reach ? [[JSON.stringify(reach.path), reach.path] as const] : [])),
  );
  for (const [name, path] of paths) {
    const own = parts
      .filter(({ reach }) => JSON.stringify(reach?.path) === name)
      .map((part) => narrowed(part, value, path));
    const fits = (field: unknown): boolean => field !== FAIL && own.every((part) => passes(part, field));
    let field = fieldAt(value, path);
    for (const candidates = candidatesFor(field, own); !fits(field); ) {
      const next = candidates.next();
      if (next.done || !mayGoOn()) return FAIL;
      field = next.value;
    }
    value = withField(value, path, field);
  }
  return value;
}

/** Changes one field of a sample for each part of a goal. `affords` is told the cost of each try, and may end them. */
export function adjustFields(sample: unknown, parts: readonly Goal[], affords: (guesses: number) => boolean): unknown {
  let value = hasFields(sample) ? setReached(sample, parts, () => affords(1)) : FAIL;
  for (const [index, part] of parts.entries()) {
    if (value === FAIL || passes(part, value)) continue;
    const kept = parts.filter(({ reach }, other) => other < index || reach);
    const before = value;
    value = FAIL;
    for (const candidate of variations(before, part)) {
      if (!affords(5)) break;
      if (!passes(part, candidate) || !kept.every((goal) => passes(goal, candidate))) continue;
      value = candidate;
      break;
    }
  }
  return value;
}
