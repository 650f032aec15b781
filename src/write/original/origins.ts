// What `edit` knows and `rewrite` does not: where each object of the value stood before the change. The value is a
// second reading of the original, so the same path leads to the part of the original that an object came from.

import { Handle } from "../../core/handle.js";
import type { Node } from "../../kinds/node.js";
import type { Fields } from "../solve/records.js";
import type { Original } from "./original.js";

interface Origin {
  readonly holder: object | undefined;
  readonly key: unknown;
  /** It stood in several places, as a constant may, so it belongs to none. */
  isShared: boolean;
  /** Its equal in the original's own value, and the parts that gave that, outermost first. */
  found?: { twin: unknown; readonly parts: Original[] };
}

const isObject = (value: unknown): value is object => typeof value === "object" && value !== null;

/** Calls `visit` for each object that another holds. A deferred part holds its value, unless it is damaged. */
function forEachInside(holder: object, visit: (inner: object, key: unknown) => void): void {
  if (Array.isArray(holder)) {
    for (let index = 0; index < holder.length; index++) if (isObject(holder[index])) visit(holder[index], index);
  } else if (holder instanceof Handle) {
    let content: unknown;
    try {
      content = holder.get();
    } catch {
      // Whoever asks for its value gets the same error.
    }
    if (isObject(content)) visit(content, Handle);
  } else if (holder instanceof Map) {
    for (const [key, inner] of holder) if (isObject(inner)) visit(inner, key);
  } else if (!ArrayBuffer.isView(holder)) {
    for (const key of Object.keys(holder))
      if (isObject((holder as Fields)[key])) visit((holder as Fields)[key] as object, key);
  }
}

/** Opening a deferred part has made its twin the value inside it. */
const childOf = (twin: unknown, key: unknown): unknown =>
  key === Handle ? twin : twin instanceof Map ? twin.get(key) : (twin as Fields | undefined)?.[key as string];

/** The item of a list that gave a value. A count may come before the items, or a separator after each. */
function itemIn(list: Original | undefined, index: unknown, value: unknown): Original | undefined {
  if (!list?.isOpen || typeof index !== "number") return undefined;
  const part = [index, index + 1, 2 * index].find((at) => list.inside.values[at] === value);
  return part === undefined || !isObject(value) ? undefined : list.inside.at(part);
}

export class Origins {
  readonly #origins = new Map<object, Origin>();
  /** The holder of each object after the change. */
  readonly #holders = new Map<unknown, object | undefined>();
  /** The objects that hold a moved one at any depth. They have changed, even if their values have not. */
  readonly #disturbed = new Set<unknown>();
  /** The objects that now have another holder. */
  readonly #adopted: object[] = [];
  #elsewhere: Set<Original> | undefined;
  /** The parts of the original by their values, as far as it has been opened for this. */
  readonly #parts = new Map<unknown, Original[]>();
  readonly #indexed = new Set<Original>();
  /** Lists whose items are not in `#parts` yet. They may be many, and most are found by their index. */
  readonly #lists: Original[] = [];

  /** Notes where the objects of a value stand, before it is changed. */
  constructor(
    private readonly root: Original,
    private readonly value: unknown,
    known?: Map<object, Origin>,
  ) {
    for (const [object, origin] of known ?? []) this.#origins.set(object, { ...origin, found: undefined });
    if (known) return;
    if (isObject(value)) this.#origins.set(value, { holder: undefined, key: undefined, isShared: false });
    for (const holder of this.#origins.keys()) {
      forEachInside(holder, (inner, key) => {
        const known = this.#origins.get(inner);
        if (known) known.isShared = true;
        else this.#origins.set(inner, { holder, key, isShared: false });
      });
    }
  }

  /** The same origins, in another original that gives the same value. */
  rebased(root: Original): Origins {
    return new Origins(root, this.value, this.#origins);
  }

  /** Notes what has moved, once the value has been changed. */
  review(): void {
    const holders = this.#holders;
    if (isObject(this.value)) holders.set(this.value, undefined);
    for (const holder of holders.keys() as Iterable<object>) {
      forEachInside(holder, (inner, key) => {
        const origin = this.#origins.get(inner);
        if (!holders.has(inner)) holders.set(inner, holder);
        if (!origin || origin.isShared || (origin.holder === holder && origin.key === key)) return;
        if (origin.holder !== holder) this.#adopted.push(inner);
        for (let outer: object | undefined = holder; outer && !this.#disturbed.has(outer); outer = holders.get(outer))
          this.#disturbed.add(outer);
      });
    }
  }

  /** Whether the change has put an object into the value. One that an inverse makes later is not new, but unknown. */
  isNew(value: unknown): boolean {
    return this.#holders.has(value) && !this.#origins.has(value as object);
  }

  /** Whether a value is, or may hold, an object of the original. */
  mayHoldOld(value: unknown): boolean {
    return isObject(value) && !ArrayBuffer.isView(value) && (!this.isNew(value) || this.#disturbed.has(value));
  }

  isDisturbed(value: unknown): boolean {
    return this.#disturbed.has(value);
  }

  /** The part of the original in which a node gave an object, if there is one. */
  partOf(value: unknown, node: Node): Original | undefined {
    const origin = this.#origins.get(value as object);
    if (!origin || origin.isShared) return undefined;
    const isOwn = (part: Original): boolean => part.node === node;
    return this.#find(origin).parts.find(isOwn) ?? this.#open(origin).parts.find(isOwn);
  }

  /** The index that an object had in a list of the original, given by its values, or -1. */
  indexIn(values: readonly unknown[], value: unknown): number {
    const origin = this.#origins.get(value as object);
    const holder = origin?.holder && !origin.isShared ? this.#origins.get(origin.holder) : undefined;
    return holder && this.#open(holder).twin === values ? (origin?.key as number) : -1;
  }

  /** Whether the object that a part gave is now held by another than it was. */
  isElsewhere(part: Original): boolean {
    this.#elsewhere ??= new Set(this.#adopted.flatMap((one) => this.#find(this.#origins.get(one) as Origin).parts));
    return this.#elsewhere.has(part);
  }

  #index(original: Original): void {
    this.#indexed.add(original);
    if (original.inside.values.length > 0) this.#lists.push(original);
    else this.#indexParts(original);
  }

  #indexParts(original: Original): void {
    for (const part of original.parts) {
      const same = this.#parts.get(part.value);
      if (same) same.push(part);
      else if (isObject(part.value)) this.#parts.set(part.value, [part]);
      if (part.isOpen && part.inside.value === part.value && !this.#indexed.has(part)) this.#index(part);
    }
  }

  #find(origin: Origin): NonNullable<Origin["found"]> {
    if (origin.found) return origin.found;
    const holder = origin.holder && this.#open(this.#origins.get(origin.holder) as Origin);
    const twin = holder ? childOf(holder.twin, origin.key) : this.root.value;
    const own = holder ? itemIn(holder.parts.at(-1), origin.key, twin) : this.root;
    while (!own && this.#lists.length > 0) this.#indexParts(this.#lists.pop() as Original);
    origin.found = { twin, parts: own ? [own] : [...(this.#parts.get(twin) ?? [])] };
    return origin.found;
  }

  /** Opens the parts that gave an object. Each that is read again for that gives a new twin, whose parts are known. */
  #open(origin: Origin): NonNullable<Origin["found"]> {
    const found = this.#find(origin);
    for (const part of found.parts) {
      if (this.#indexed.has(part) || ArrayBuffer.isView(part.value)) continue;
      this.#index(part);
      found.twin = part.inside.value;
      found.parts.push(...(this.#parts.get(found.twin) ?? []).filter((inner) => !found.parts.includes(inner)));
    }
    return found;
  }
}
