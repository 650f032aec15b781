import { dataOf } from "../core/source.js";

/** The first place where two values differ. */
export interface Difference {
  readonly path: (string | number)[];
  readonly left: unknown;
  readonly right: unknown;
}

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
  const state: Fields = {};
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

  constructor(private readonly closuresAreAlike: boolean) {}

  of(left: unknown, right: unknown): Difference | undefined {
    if (Object.is(left, right)) return undefined;
    if (typeof left !== "object" || typeof right !== "object" || !left || !right) {
      const areClosures = typeof left === "function" && typeof right === "function";
      return areClosures && this.closuresAreAlike && `${left}` === `${right}` ? undefined : { path: [], left, right };
    }
    if ((this.#visited || this.#depth > SHALLOW) && this.#wasVisited(left, right)) return undefined;
    this.#depth++;
    const found = this.#ofObjects(left, right);
    this.#depth--;
    return found;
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
    let shared = 0;
    for (const key of ours) {
      const has = key === theirs[shared] || Object.hasOwn(right, key);
      const found = this.of((left as Fields)[key], has ? (right as Fields)[key] : undefined);
      if (found) return under(key, found);
      if (has) shared++;
    }
    if (shared === theirs.length) return undefined;
    const extra = theirs.find((key) => (right as Fields)[key] !== undefined && !Object.hasOwn(left, key));
    return extra === undefined ? undefined : { path: [extra], left: undefined, right: (right as Fields)[extra] };
  }
}

/**
 * Compares by content. NaN equals NaN, a `Buffer` equals its bytes, and a missing field equals `undefined`. Functions
 * must be the same one or, with `closuresAreAlike`, have the same source.
 */
export function differenceOf(left: unknown, right: unknown, closuresAreAlike = false): Difference | undefined {
  return Object.is(left, right) ? undefined : new Comparison(closuresAreAlike).of(left, right);
}

export const isEqual = (left: unknown, right: unknown): boolean => differenceOf(left, right) === undefined;
