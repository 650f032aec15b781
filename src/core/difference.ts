import { describe, describePath } from "./describe.js";
import { ParseError } from "./error.js";
import { contentOf, Handle } from "./handle.js";
import { arePlainlyEqual } from "./plainly-equal.js";
import { dataOf } from "./source.js";

/** The first place where two values differ. */
export interface Difference {
  readonly path: (string | number)[];
  readonly left: unknown;
  readonly right: unknown;
}

/** Says that two values count as equal, though they are not. For a field that only `right` has, it is told where. */
export type AreAlike = (left: unknown, right: unknown, holder?: object, key?: string) => boolean;

type Fields = Record<string | number, unknown>;

/** Only below this depth are pairs remembered, which is enough to end a cycle and costs ordinary values nothing. */
const SHALLOW = 64;

function under(key: string | number, difference: Difference): Difference {
  difference.path.unshift(key);
  return difference;
}

const tagOf = (value: object): string => Object.prototype.toString.call(value);

/** Whether a prototype is none, or the `Object.prototype` of some realm. */
const isPlain = (prototype: object | null): boolean => !prototype || !Object.getPrototypeOf(prototype);

/** What an object without fields of its own shows of its private state: its getters and its text. */
function outwardState(value: object): Fields {
  const state: Fields = Object.create(null);
  for (let level = Object.getPrototypeOf(value); !isPlain(level); level = Object.getPrototypeOf(level)) {
    for (const [key, { get, value: method }] of Object.entries(Object.getOwnPropertyDescriptors(level))) {
      const read = get ?? (["toString", "valueOf", "toJSON"].includes(key) ? method : undefined);
      try {
        const shown = read?.call(value);
        // A getter may make new objects without end, so those are not followed.
        if (typeof shown !== "object" || ArrayBuffer.isView(shown)) state[key] ??= shown;
      } catch {
        // It has nothing to show in this state.
      }
    }
  }
  return state;
}

class Comparison {
  #depth = 0;
  #visited: Map<object, Set<object>> | undefined = undefined;

  constructor(private readonly areAlike: AreAlike | undefined) {}

  of(left: unknown, right: unknown): Difference | undefined {
    if (Object.is(left, right) || this.areAlike?.(left, right)) return undefined;
    if (left instanceof Handle || right instanceof Handle) return this.#ofContents(left, right);
    if (typeof left !== "object" || typeof right !== "object" || !left || !right) return { path: [], left, right };
    if ((this.#visited || this.#depth > SHALLOW) && this.#wasVisited(left, right)) return undefined;
    this.#depth++;
    const found = this.#ofObjects(left, right);
    this.#depth--;
    return found;
  }

  /** A handle stands for its value. Those that have none are alike only if their input is. */
  #ofContents(left: unknown, right: unknown): Difference | undefined {
    const [ours, theirs] = [left, right].map((side) => {
      try {
        return contentOf(side);
      } catch (error) {
        if (error instanceof ParseError) return error;
        throw error;
      }
    });
    const haveNone =
      left instanceof Handle && right instanceof Handle && [ours, theirs].every((one) => one instanceof ParseError);
    if (!haveNone) return this.of(ours, theirs);
    return this.of(left.input, right.input) && { path: [], left, right };
  }

  #wasVisited(left: object, right: object): boolean {
    this.#visited ??= new Map();
    const partners = this.#visited.get(left) ?? new Set();
    this.#visited.set(left, partners);
    return partners.size === partners.add(right).size;
  }

  #ofObjects(left: object, right: object): Difference | undefined {
    if (Array.isArray(left) && Array.isArray(right)) return this.#ofLists(left, right);
    if (left.constructor === Object && right.constructor === Object) return this.#ofFields(left, right);
    const whole = { path: [], left, right };
    if (tagOf(left) !== tagOf(right)) return whole;
    const contents = (value: object): unknown => ("length" in value ? value : dataOf(value));
    if (dataOf(left)) return this.#ofLists(contents(left) as Uint8Array, contents(right) as Uint8Array) && whole;
    if (left instanceof Map || left instanceof Set) return this.#ofLists([...left], [...(right as typeof left)]);
    if (left instanceof Date) return this.of(left.getTime(), (right as Date).getTime());
    // As in TypeScript, an instance and a plain object are alike if their fields are. Two classes are not.
    const [ours, theirs] = [Object.getPrototypeOf(left), Object.getPrototypeOf(right)];
    if (isPlain(ours) || isPlain(theirs)) return this.#ofFields(left, right);
    if (ours !== theirs) return whole;
    const isOpaque = Object.keys(left).length === 0;
    return (
      this.#ofFields(left, right) ?? (isOpaque ? this.#ofFields(outwardState(left), outwardState(right)) : undefined)
    );
  }

  #ofLists(left: ArrayLike<unknown>, right: ArrayLike<unknown>): Difference | undefined {
    for (let index = 0; index < left.length && index < right.length; index++) {
      const found = Object.is(left[index], right[index]) ? undefined : this.of(left[index], right[index]);
      if (found) return under(index, found);
    }
    return left.length === right.length ? undefined : { path: [], left, right };
  }

  #ofFields(left: object, right: object): Difference | undefined {
    const [ours, theirs] = [Object.keys(left), Object.keys(right)];
    const isImplied = (key: string): boolean => this.areAlike?.(undefined, (right as Fields)[key], right, key) === true;
    let shared = 0;
    for (const key of ours) {
      const has = key === theirs[shared] || Object.hasOwn(right, key);
      const found = this.of((left as Fields)[key], has ? (right as Fields)[key] : undefined);
      if (found && !((left as Fields)[key] === undefined && isImplied(key))) return under(key, found);
      if (has) shared++;
    }
    if (shared === theirs.length) return undefined;
    const extra = theirs.find(
      (key) => (right as Fields)[key] !== undefined && !Object.hasOwn(left, key) && !isImplied(key),
    );
    return extra === undefined ? undefined : { path: [extra], left: undefined, right: (right as Fields)[extra] };
  }
}

/**
 * Compares by content. NaN equals NaN, a `Buffer` equals its bytes, and a missing field equals `undefined`. Functions
 * must be the same one.
 */
export function differenceOf(left: unknown, right: unknown, areAlike?: AreAlike): Difference | undefined {
  return arePlainlyEqual(left, right) ? undefined : new Comparison(areAlike).of(left, right);
}

/** Functions with the same source. What a closure holds cannot be seen. */
export const areLikeClosures: AreAlike = (left, right) =>
  typeof left === "function" && typeof right === "function" && `${left}` === `${right}`;

export function isEqual(left: unknown, right: unknown): boolean {
  const verdict = arePlainlyEqual(left, right);
  if (verdict !== undefined) return verdict;
  const isFlat = typeof left !== "object" || typeof right !== "object";
  if (isFlat && !(left instanceof Handle || right instanceof Handle)) return false;
  return new Comparison(undefined).of(left, right) === undefined;
}

/** More of a value than `describe` says, for when that would say the same of two. */
function inDetail(value: unknown, other: unknown): string {
  if (typeof value === "function") return `the function ${describe(String(value))}`;
  if (
    typeof value === "string" ||
    (ArrayBuffer.isView(value) && tagOf(value) === tagOf(other as object) && "length" in value)
  ) {
    const [ours, theirs] = [value, other] as unknown as ArrayLike<unknown>[];
    let at = 0;
    while (at < ours.length && Object.is(ours[at], theirs[at])) at++;
    return at < ours.length ? `one with ${describe(ours[at])} at index ${at}` : `one of length ${at}`;
  }
  return typeof value === "object"
    ? `an instance of ${value?.constructor?.name || tagOf(value as object).slice(8, -1)}`
    : `the ${typeof value} ${describe(value)}`;
}

/** Says that the left value would read back as the right one, in words that tell the two apart. */
export function describeDifference({ left, right, path }: Difference, withPath = false): string {
  let [given, read] = [describe(left), describe(right)];
  if (given === read) [given, read] = [inDetail(left, right), inDetail(right, left)];
  const place = withPath && path.length > 0 ? ` (at ${describePath(path)})` : "";
  return `${given}${place} would read back as ${given === read ? "another one that is not equal to it" : read}`;
}
