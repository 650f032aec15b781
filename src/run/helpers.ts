import { halfToNumber } from "../codecs/numbers.js";
import { decodeUtf8 } from "../codecs/utf8.js";
import { backingAt, backingOf } from "../core/backing.js";
import { FAIL, type Step, type Unit } from "../core/cursor.js";
import { keyOf } from "../core/keys.js";
import { lookaheadAt } from "../core/lookahead.js";
import { evaluate, newFrame } from "../core/refs.js";
import { Rejection } from "../core/tracker.js";
import { workOf } from "../core/work.js";
import { listOf } from "../kinds/each.js";
import type { Node } from "../kinds/node.js";
import type { ReparseNode } from "../kinds/reparse.js";
import { pick } from "../kinds/sequence.js";
import { spend } from "../kinds/support/amplification.js";
import { isSameValue, ownBytes } from "../kinds/support/computed.js";
import { firstOptions } from "../kinds/support/first-codes.js";
import { buildStep, interpret } from "../kinds/support/interpret.js";
import { ascend, descend } from "../kinds/support/nesting.js";
import { mayHold, toSize } from "../kinds/support/size.js";
import { fallbackOf } from "../kinds/tagged-fields.js";

/** The interpreter's step for a node, over the given steps in the order that it asks for them. Gaps are interpreted. */
export function stepOver(node: Node, unit: Unit, inner: readonly (Step | undefined)[]): Step {
  let next = 0;
  return buildStep(node, unit, (child, childUnit, discard) => inner[next++] ?? interpret(child, childUnit, discard));
}

/** The step for a `reparse`. It asks for its inner step only when it runs, so `inner` has one for each unit. */
export const reparseOver = (node: ReparseNode, unit: Unit, source: Step, inner: readonly Step[]): Step =>
  node.step(node, (_, __, innerUnit) => (innerUnit === undefined ? source : inner[innerUnit]), unit, false);

/** The interpreter's step for nodes in a row. */
export const interpretRow = (nodes: readonly Node[], unit: Unit): Step =>
  interpret(nodes.length === 1 ? nodes[0] : pick(0, nodes), unit);

/** For a list that an emitter puts together. */
export const listFrom = <T>(items: readonly T[]): T[] => [...items];

/** Matches any number of the ASCII codes in a table, and of all other code units if `takesWide`. */
export function runOfMembers(table: Uint8Array, takesWide: boolean): RegExp {
  const members = Array.from(table, (member, code) => (member ? `\\x${code.toString(16).padStart(2, "0")}` : ""));
  return new RegExp(`[${members.join("")}${takesWide ? "\\x80-\\uffff" : ""}]*`, "y");
}

const wide = new ArrayBuffer(8);
const isLittleEndian = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

const WIDE_VIEWS = {
  low: new Int32Array(wide, isLittleEndian ? 0 : 4, 1),
  high: new Int32Array(wide, isLittleEndian ? 4 : 0, 1),
  single: new Float32Array(wide, isLittleEndian ? 0 : 4, 1),
  float: new Float64Array(wide),
  int: new BigInt64Array(wide),
  uint: new BigUint64Array(wide),
};

export type WideView = keyof typeof WIDE_VIEWS;

/** Wide numbers pass through views of one buffer, since Node 24 does not always inline the methods of a DataView. */
export const wideView = (name: WideView): ArrayLike<unknown> => WIDE_VIEWS[name];

/**
 * All of the library that generated readers use, by these names or as constants. It is the interpreter's own, so that
 * both engines read alike. Code that was compiled ahead of time needs it too, so nothing here may import the compiler.
 */
export const READING_HELPERS = {
  FAIL,
  Rejection,
  ascend,
  backingAt,
  backingOf,
  decodeUtf8,
  descend,
  evaluate,
  fallbackOf,
  firstOptions,
  halfToNumber,
  interpret,
  interpretRow,
  isSameValue,
  keyOf,
  listFrom,
  listOf,
  lookaheadAt,
  mayHold,
  newFrame,
  ownBytes,
  reparseOver,
  runOfMembers,
  spend,
  stepOver,
  toSize,
  wideView,
  workOf,
};
