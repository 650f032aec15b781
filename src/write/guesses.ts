import { FAIL } from "../core/cursor.js";

/** What a derived value must be. */
export interface Goal {
  readonly accepts: (value: unknown) => boolean;
  /** Values known to be right, up to their type: 1 may stand for 1n, true or "1". */
  readonly wanted: readonly unknown[];
  /** A size that the value is probably close to, or a multiple or a fraction of. */
  readonly near?: number;
  /** The value will be a size, so random numbers should be small. */
  readonly small?: boolean;
  /** The goals that together make this one. Each may be met through another field of the value. */
  readonly parts?: readonly Goal[];
  /** Each part sees the value through a function, perhaps only some of its bits, so an inverse is just a hint. */
  readonly packed?: boolean;
}

/** Runs a callback on a value of perhaps the wrong type, which is no reason to fail. */
export function passes({ accepts }: Goal, candidate: unknown): boolean {
  try {
    return accepts(candidate);
  } catch {
    return false;
  }
}

export function spellingsOf(key: unknown): unknown[] {
  if (key === "true" || key === "false") return [key, key === "true"];
  if (typeof key === "string" && /^-?\d+$/.test(key)) return [key, BigInt(key)];
  if (!Number.isInteger(key)) return [key];
  return [key, BigInt(key as number), ...(key === 0 || key === 1 ? [key === 1] : []), String(key)];
}

/** Flags, then what arithmetic on `near` gives. */
function* integers(size: number | undefined, thorough: boolean): Generator<number> {
  const near = Number.isInteger(size) ? size : undefined;
  for (let value = 0; value < 256; value++) yield value;
  for (let k = 0; near !== undefined && k <= 256; k++)
    yield* [near + k, Math.max(near - k, 0), near * k, Math.floor(near / (k + 1))];
  for (let bit = 8; bit < 53; bit++) yield* [2 ** bit, 2 ** bit - 1];
  for (let bit = 9; near !== undefined && bit < 53; bit++) yield near * 2 ** bit;
  for (let value = 1; value <= 128; value++) yield -value;
  for (let value = 256; thorough && value < 65536; value++) yield value;
}

/** The values of the same type as `sample` to try where no inverse tells which is right. */
export function* guessesLike(sample: unknown, near: number | undefined, thorough: boolean): Generator<unknown> {
  if (typeof sample === "boolean") yield* [false, true];
  const isDigits = typeof sample === "string" && /^-?\d+$/.test(sample);
  const spell = typeof sample === "number" ? Number : typeof sample === "bigint" ? BigInt : isDigits && String;
  if (spell) for (const integer of integers(near, thorough)) yield spell(integer);
}

/** The union of the bits that each part needs on its own, as a word of flags or of packed sizes does. */
export function combineBits(sample: unknown, parts: readonly Goal[]): unknown {
  if (typeof sample !== "number" && typeof sample !== "bigint") return FAIL;
  let bits = 0n;
  for (const part of parts) {
    for (const candidate of guessesLike(sample, part.near, false)) {
      if ((candidate as number) < 0 || !passes(part, candidate)) continue;
      bits |= BigInt(candidate as number | bigint);
      break;
    }
  }
  return typeof sample === "number" ? Number(bits) : bits;
}

const hasFields = (value: unknown): value is Record<string, unknown> =>
  Array.isArray(value) || (typeof value === "object" && value?.constructor === Object);

/** Copies of `value` that differ in one of its fields, at any depth. */
function* variations(value: unknown, goal: Goal): Generator<unknown> {
  if (!hasFields(value)) {
    if (typeof value === "string") yield* goal.wanted;
    return yield* guessesLike(value, goal.near, false);
  }
  for (const key of Object.keys(value)) {
    for (const field of variations(value[key], goal)) {
      yield Object.assign(Array.isArray(value) ? [] : {}, value, { [key]: field });
    }
  }
}

/** Changes one field of a sample for each part of a goal, as a hidden header with a length and some flags needs. */
export function adjustFields(sample: unknown, parts: readonly Goal[], mayGoOn: () => boolean): unknown {
  if (!hasFields(sample)) return FAIL;
  let value: unknown = sample;
  for (const [index, part] of parts.entries()) {
    if (passes(part, value)) continue;
    const kept = parts.slice(0, index);
    const before = value;
    for (const candidate of variations(before, part)) {
      if (!mayGoOn()) return FAIL;
      if (!passes(part, candidate) || !kept.every((goal) => passes(goal, candidate))) continue;
      value = candidate;
      break;
    }
    if (value === before) return FAIL;
  }
  return value;
}
