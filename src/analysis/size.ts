// How much input a match of a node consumes, as an interval. A row adds intervals, a choice takes their hull, and a
// count multiplies them. The bounds are safe and need not be tight.
import { BYTES, CHARS, type Unit } from "../core/cursor.js";
import type { Node } from "../kinds/node.js";
import { constantSize } from "../kinds/support/analysis.js";
import { handlerFor, type Walk } from "../kinds/support/walk.js";

/** Bounds in the unit that the node runs in. `max` is infinite where no bound is known. */
export interface SizeBounds {
  readonly min: number;
  readonly max: number;
}

/** `min` saturates here, so that nested counts cannot overflow it. */
const MOST = 2 ** 30;

const between = (min: number, max = Number.POSITIVE_INFINITY): SizeBounds => ({ min: Math.min(min, MOST), max });
const exactly = (size: number): SizeBounds => between(size, size);
const plus = (a: SizeBounds, b: SizeBounds): SizeBounds => between(a.min + b.min, a.max + b.max);
const either = (a: SizeBounds, b: SizeBounds): SizeBounds => between(Math.min(a.min, b.min), Math.max(a.max, b.max));

const nothing = (): SizeBounds => exactly(0);
const unknown = (): SizeBounds => between(0);
const ofAll = ({ children }: Node, unit: Unit): SizeBounds =>
  children.map((child) => sizeOf(child, unit)).reduce(plus, exactly(0));
const ofAny = ({ children }: Pick<Node, "children">, unit: Unit): SizeBounds =>
  children.map((child) => sizeOf(child, unit)).reduce(either, between(MOST, 0));

/** A size, and then that many things of the size `each`. */
function sized(size: Node, each: SizeBounds, unit: Unit): SizeBounds {
  const count = constantSize(size);
  // An unknown count has no upper bound, and a count of 0 has 0 even where `each` has none.
  return plus(sizeOf(size, unit), between((count ?? 0) * each.min, count && count * each.max));
}

const SIZES: Walk<[unit: Unit], SizeBounds> = {
  leaf: unknown,
  wrapper: ({ inner }, unit) => sizeOf(inner, unit),
  number: ({ size }) => exactly(size),
  varint: () => between(1),
  bitField: ({ width }) => exactly(width),
  literal: ({ text, bytes }, unit) => exactly(unit === CHARS ? (text?.length ?? 0) : bytes.length),
  value: nothing,
  measure: nothing,
  take: ({ size, codec }, unit) => sized(size, exactly(codec?.itemSize ?? 1), unit),
  scan: ({ size, min }, unit) => (size ? sized(size, between(1), unit) : between(min)),
  sequence: ofAll,
  struct: ofAll,
  choice: (node, unit) => (node.options.length > 0 ? ofAny(node, unit) : exactly(0)),
  permutation: ofAll,
  dispatch: ({ children: [selector, ...children] }, unit) => plus(sizeOf(selector, unit), ofAny({ children }, unit)),
  repeat: ({ min, item, till }, unit) => between(min * sizeOf(item, unit).min + (till ? sizeOf(till, unit).min : 0)),
  count: ({ size, item }, unit) => sized(size, sizeOf(item, unit), unit),
  each: unknown,
  taggedFields: unknown,
  lazy: unknown,
  flatMap: ({ inner }, unit) => between(sizeOf(inner, unit).min),
  region: ({ size }, unit) => sized(size, exactly(1), unit),
  reparse: ({ source }, unit) => sizeOf(source, unit),
  pointer: unknown,
  deferred: unknown,
  bits: ({ inner, unit }) => {
    const { min, max } = sizeOf(inner, unit);
    return unit === BYTES ? between(min * 8) : between(Math.ceil(min / 8), Math.ceil(max / 8));
  },
  peek: nothing,
  not: nothing,
  recover: ofAny,
};

const known = /* @__PURE__ */ [0, 1, 2, 3].map(() => new WeakMap<Node, SizeBounds>());

/** How much a match of a node consumes. With `min`, a declared count is a declared length. */
export function sizeOf(node: Node, unit: Unit): SizeBounds {
  if (!known[unit].has(node)) known[unit].set(node, handlerFor(SIZES, node)(node, unit));
  return known[unit].get(node) as SizeBounds;
}

/**
 * The size of every match of a node, if they all have one. Whether it can be read in place is for `inlineSize` to say.
 */
export function fixedSize(node: Node, unit: Unit): number | undefined {
  const { min, max } = sizeOf(node, unit);
  return min === max ? min : undefined;
}
