// Code that is compiled ahead of time names an object or a function by its place in a walk over the grammar. The walk
// knows no kinds, and hashes all that it passes. So where two walks have one fingerprint, their places agree, and so
// does all that an emitter can have looked at.
import type { LazyNode } from "../kinds/lazy.js";
import type { Node } from "../kinds/node.js";
import { READING_HELPERS } from "./helpers.js";

/** Properties that change as a grammar runs: the steps kept on a node, and the `run` of a plan's step. */
const CHANGING = new Set(["built", "run"]);

/** Properties that hold a value of the user's. It may be large or change, so the walk does not look inside. */
const USERS_OWN = new Set(["absent", "edges", "encoding", "fallback", "only", "value"]);

/** A function can make a new `lazy` at each level without end. Those after this many are not compiled. */
const MOST_FOLLOWED = 1024;

/** A property of an object, or some other fact about it. */
export type Entry = readonly [key: unknown, value: unknown];

const hasIdentity = (value: unknown): boolean =>
  typeof value === "object" ? value !== null : typeof value === "function" || typeof value === "symbol";

export function entriesOf(thing: object): Entry[] {
  if (thing instanceof Map) return [...thing];
  if (Array.isArray(thing) || thing instanceof Set) return [...[...thing].entries()];
  if (ArrayBuffer.isView(thing)) return [["bytes", String(thing)]];
  const entries = Object.entries(thing).filter(([key, value]) => value !== undefined && !CHANGING.has(key));
  // Tools that transpile classes do not all keep the order of their fields.
  return entries.sort(([one], [other]) => (one < other ? -1 : 1));
}

/** Every object, function and symbol that can be reached from some roots, in an order that is always the same. */
export class Inventory {
  readonly things: unknown[] = [];
  readonly places = new Map<unknown, number>();
  readonly #hashes = Int32Array.of(1, 2, 3);

  constructor(roots: readonly object[], entriesFor: (thing: object, own: typeof entriesOf) => readonly Entry[]) {
    for (const root of roots) this.#note(root);
    const opened = new Set(roots);
    for (const thing of opened) {
      const entries = entriesFor(thing, entriesOf);
      this.#note(entries.length);
      for (const [key, value] of entries) {
        this.#note(key);
        this.#note(value);
        if (typeof value === "object" && value !== null && !USERS_OWN.has(key as string)) opened.add(value);
      }
    }
  }

  get fingerprint(): string {
    return Array.from(this.#hashes, (hash) => (hash >>> 0).toString(36).padStart(7, "0")).join("");
  }

  /** A function counts only by where else it is used, so a minifier does not change the fingerprint. */
  #note(value: unknown): void {
    if (hasIdentity(value) && !this.places.has(value)) this.places.set(value, this.things.push(value) - 1);
    const shape = Array.isArray(value) ? (value.length > 0 ? "list" : "empty") : typeof value;
    const content = this.places.get(value) ?? (Object.is(value, -0) ? "-0" : value);
    const text = `${content}`;
    this.#hash(`${shape} ${text.length} ${text}`);
  }

  #hash(text: string): void {
    let [a, b, c] = this.#hashes;
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      a = Math.imul(a ^ (a >>> 15) ^ code, 0x2c1b3c6d);
      b = Math.imul(b ^ (b >>> 13) ^ code, 0x297a2d39) + a;
      c = Math.imul(c ^ (c >>> 16) ^ code, 0x45d9f3b) + b;
    }
    this.#hashes.set([a, b, c]);
  }
}

/** The inventory for the readers of some grammars. The helpers come first. It adds each `lazy` it follows to `followed`. */
export function inventoryOfGrammars(roots: readonly Node[], followed = new Set<Node>()): Inventory {
  return new Inventory([READING_HELPERS, ...roots], (thing) => {
    const entries = entriesOf(thing);
    const lazy = thing as LazyNode;
    if (lazy.kind !== "lazy" || followed.size >= MOST_FOLLOWED) return entries;
    try {
      entries.push(["target", lazy.resolve()]);
      followed.add(lazy);
    } catch {
      // The interpreter throws the same error if and when it gets there.
    }
    return entries;
  });
}
