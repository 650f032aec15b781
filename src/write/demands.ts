// A size, a selector or a checksum may be a constant, a ref or a parser. The data decides what it must give, and these
// parts make it give that: by checking the constant, by leaving a need on the ref, or by solving for the parser.

import { standsAlone } from "../analysis/facts.js";
import { FAIL } from "../core/cursor.js";
import { isEqual } from "../core/difference.js";
import { keyOf } from "../core/keys.js";
import type { DispatchNode } from "../kinds/dispatch.js";
import type { Node } from "../kinds/node.js";
import { isSameValue } from "../kinds/support/computed.js";
import { toSize } from "../kinds/support/size.js";
import { type Planner, shared } from "./planner.js";
import { doesNotFit } from "./refusal.js";
import { constrain, openSlots, type Requirement, resolve, type Use } from "./slots.js";
import { type Answer, Answers, answerHere, appendAnswer } from "./solve/answers.js";
import { goalOf } from "./solve/goal.js";
import { writeSome } from "./solve/search.js";
import type { Part, Write, Writer } from "./writer.js";

export const SIZE: Requirement<number> = {
  role: "size",
  meets: (value, size) => toSize(value) === size,
  wanted: (size) => [size],
};

/** Exactly this value. */
export const VALUE: Requirement<unknown> = { role: "value", meets: isEqual, wanted: (value) => [value] };

/** This value, where a number may stand for a bigint, as in a checksum or a computed field. */
export const SAME_VALUE: Requirement<unknown> = { ...VALUE, meets: isSameValue };

/**
 * This value as any type, so that 1 matches 1n and "1". It is for a ref inside a size or a selector that is being
 * solved.
 */
export const ANY_SPELLING: Requirement<unknown> = {
  ...VALUE,
  meets: (value, key) => keyOf(value) === keyOf(key) || isEqual(value, key),
};

/** The key of the case at an index, or for -1 no case's key. */
export const selecting = ({ cases, indexOf }: DispatchNode): Requirement<number> => ({
  role: "selector",
  cases: cases.length,
  meets: (value, index) => (index < 0 ? indexOf(value) < 0 : keyOf(value) === cases[index].key),
  wanted: (index) => (index < 0 ? [] : [cases[index].key]),
});

/** The answers for one node by key. `find` gives one, and searches for it the first time. */
export interface Memo {
  readonly answers: Answers;
  readonly find: (writer: Writer, key: unknown) => Answer;
}

/** Makes a node meet a requirement. The value that it is given is the requirement's key. */
export interface Demanding extends Part {
  /** Set if the node is a constant or a ref. */
  readonly use?: Use;
  /** Set if the node's bytes depend on the key alone. */
  readonly memo?: Memo;
}

export function demanding(node: Node, planner: Planner, requirement: Requirement, keepsAnswers = true): Demanding {
  // `remaining` as a size is whatever the data takes. A `position` can be checked only by the read-back.
  if (node.kind === "measure")
    return { run: (writer) => (node.what === "remaining" && requirement === SIZE) || writer.doubt() };
  if (node.kind === "value") {
    const use = { ...requirement, expr: node.expr };
    // A generated part is read back on its own, so the refs in it cannot stay open.
    const staysOpen = ({ choices, frame }: Writer): boolean =>
      !choices.generation || openSlots(use.expr, frame).some(({ field }) => field.isOffset);
    const run: Write = (writer, key) =>
      constrain(writer, use, key) && (staysOpen(writer) || resolve(writer, use.expr) !== FAIL);
    return { use, run };
  }
  const solvable = planner.solvable(node);
  const search = (writer: Writer, key: unknown): unknown => writeSome(writer, solvable, goalOf(requirement, key));
  const writeAnew: Write = (writer, key) => search(writer, key) !== FAIL;
  if (!keepsAnswers || !standsAlone(node)) return { run: writeAnew };
  const answers = new Answers();
  function find(writer: Writer, key: unknown): Answer {
    const question = answers.root.and(key);
    return question.answer ?? answers.to(writer, question, () => answerHere(writer, () => search(writer, key)));
  }
  const run: Write = (writer, key) =>
    writer.choices.areSimplest ? appendAnswer(writer, find(writer, key)) : writeAnew(writer, key);
  return { memo: { answers, find }, run };
}

function measuring(node: Node, planner: Planner, requirement: Requirement): Demanding {
  const { use, memo, run } = demanding(node, planner, requirement);
  return {
    use,
    memo,
    run: (writer, size) => run(writer, size) || writer.reword((reason) => doesNotFit(size, reason, requirement.noun)),
  };
}

/** The part that is given the size that the data turned out to have, and makes a node give it. */
export const sizing = shared((node, planner) => measuring(node, planner, SIZE));

const OFFSET: Requirement<number> = { ...SIZE, noun: "an offset" };

/** The part that is given the offset of a target, and makes a node give it. */
export const offsetting = shared((node, planner) => measuring(node, planner, OFFSET));
