import { halfToNumber } from "../codecs/numbers.js";
import { decodeUtf8 } from "../codecs/utf8.js";
import { backingAt } from "../core/backing.js";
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
import { fromEntries, objectFrom } from "./from-entries.js";
import { endOfRun, runOfMembers } from "./member-runs.js";
import { wideView } from "./wide-views.js";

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

/**
 * All of the library that generated readers use, by these names or as constants. It is the interpreter's own, so that
 * both engines read alike. Code that was compiled ahead of time needs it too, so nothing here may import the compiler.
 */
export const READING_HELPERS = {
  FAIL,
  Rejection,
  ascend,
  backingAt,
  decodeUtf8,
  descend,
  endOfRun,
  evaluate,
  fallbackOf,
  firstOptions,
  fromEntries,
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
  objectFrom,
  ownBytes,
  reparseOver,
  runOfMembers,
  spend,
  stepOver,
  toSize,
  wideView,
  workOf,
};
