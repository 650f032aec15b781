import { BYTES, CHARS, type Unit } from "../../core/cursor.js";
import { branchesOf } from "../dispatch.js";
import type { ByKind, Node, WrapperNode } from "../node.js";
import { constantSize } from "./analysis.js";

const MOST = 2 ** 30;
const known = [0, 1, 2, 3].map(() => new WeakMap<Node, number>());

/** A node consumes at least this much if it matches. With it, a declared count is a declared length. */
export function leastSize(node: Node, unit: Unit): number {
  if (!known[unit].has(node)) known[unit].set(node, Math.min(LEAST_SIZES[node.kind](node as never, unit), MOST));
  return known[unit].get(node) as number;
}

const nothing = (): number => 0;
const ofInner = ({ inner }: WrapperNode, unit: Unit): number => leastSize(inner, unit);
const ofItems = ({ children }: Node, unit: Unit): number =>
  children.reduce((sum, item) => sum + leastSize(item, unit), 0);
const ofShortest = (nodes: readonly Node[], unit: Unit): number =>
  nodes.reduce((least, one) => Math.min(least, leastSize(one, unit)), MOST);
const sized = (size: Node, each: number, unit: Unit): number =>
  leastSize(size, unit) + (constantSize(size) ?? 0) * each;

const LEAST_SIZES: ByKind<[unit: Unit], number> = {
  number: ({ size }) => size,
  varint: () => 1,
  bitField: ({ width }) => width,
  literal: ({ text, bytes }, unit) => (unit === CHARS ? (text?.length ?? 0) : bytes.length),
  regex: nothing,
  value: nothing,
  measure: nothing,
  plain: nothing,
  take: ({ size, codec }, unit) => sized(size, codec?.itemSize ?? 1, unit),
  scan: ({ size, min }, unit) => (size ? sized(size, 1, unit) : min),
  until: nothing,
  sequence: ofItems,
  struct: ofItems,
  choice: ({ options }, unit) => (options.length > 0 ? ofShortest(options, unit) : 0),
  permutation: ofItems,
  dispatch: (node, unit) => leastSize(node.selector, unit) + ofShortest(branchesOf(node), unit),
  repeat: ({ min, item, till }, unit) => min * leastSize(item, unit) + (till ? leastSize(till, unit) : 0),
  count: ({ size, item }, unit) => sized(size, leastSize(item, unit), unit),
  each: nothing,
  map: ofInner,
  flatMap: ofInner,
  span: ofInner,
  lazy: nothing,
  region: ({ size }, unit) => sized(size, 1, unit),
  reparse: ({ source }, unit) => leastSize(source, unit),
  pointer: nothing,
  deferred: nothing,
  bits: ({ inner, unit }) => (unit === BYTES ? leastSize(inner, BYTES) * 8 : Math.ceil(leastSize(inner, unit) / 8)),
  peek: nothing,
  not: nothing,
  cut: ofInner,
  complete: ofInner,
  context: ofInner,
  expecting: ofInner,
  progress: ofInner,
  memo: ofInner,
  early: ofInner,
  writable: ofInner,
  checksum: ofInner,
  echo: nothing,
  taggedFields: nothing,
  stateLoop: ofInner,
  stateItem: ofInner,
  recover: ({ children }, unit) => ofShortest(children, unit),
};
