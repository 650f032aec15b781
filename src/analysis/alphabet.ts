// A parser that takes no notice of a byte reads it as it would the end of the input. So if it has read some text on its
// own, it reads the same in front of any byte outside its alphabet, however much it backtracks.
import type { Node } from "../kinds/node.js";
import { handlerFor, type Walk } from "../kinds/support/walk.js";
import { type ByteSet, EVERY_BYTE, NOTHING, ofScan, setOf } from "./edges.js";

const everything = (): ByteSet => EVERY_BYTE;
const ofChildren = ({ children }: Node): ByteSet => children.reduce((set, child) => set | alphabetOf(child), 0n);

const ALPHABETS: Walk<[], ByteSet> = {
  leaf: everything,
  wrapper: ofChildren,
  literal: ({ bytes }) => setOf(bytes),
  scan: (node) => (node.size ? EVERY_BYTE : ofScan(node, () => NOTHING).starts),
  value: () => 0n,
  repeat: (node) => (node.toEnd ? EVERY_BYTE : ofChildren(node)),
  sequence: ofChildren,
  struct: ofChildren,
  choice: ofChildren,
  permutation: ofChildren,
  dispatch: ofChildren,
  count: ofChildren,
  each: ofChildren,
  peek: ofChildren,
  not: ofChildren,
  taggedFields: everything,
  lazy: everything,
  flatMap: everything,
  region: everything,
  reparse: everything,
  pointer: everything,
  deferred: everything,
  bits: everything,
};

const known = /* @__PURE__ */ new WeakMap<Node, ByteSet>();

/** The bytes that some part of a node can match or pass over. */
export function alphabetOf(node: Node): ByteSet {
  if (!known.has(node)) known.set(node, handlerFor(ALPHABETS, node)(node));
  return known.get(node) as ByteSet;
}
