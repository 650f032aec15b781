// How one open field gets its value from its needs.

import { standsAlone } from "../../analysis/facts.js";
import { evaluate, fieldsOf } from "../../core/refs.js";
import type { Node } from "../../kinds/node.js";
import { holdsSize, rangeOf } from "../../kinds/support/integers.js";
import { toSize } from "../../kinds/support/size.js";
import { type Need, type OpenField, openSlots, type Slot, settle } from "../slots.js";
import type { Writer } from "../writer.js";
import { type Answer, Answers, adopted, answerOf, isKey, type Question } from "./answers.js";
import { type Goal, goalOf, invert, isInvertible, passes, reachOf } from "./goal.js";
import { nearestTo } from "./nearest.js";
import { type Solvable, writeSome } from "./search.js";

/** A field with more needs than this is solved anew each time. */
const MOST_KEPT_NEEDS = 64;

/** The needs in which no other field is open. The rest are left to the field that is settled last. */
const bindingNeeds = ({ needs }: Slot): Need[] =>
  needs.filter(({ use, frame }) => use.expr.op === "field" || openSlots(use.expr, frame).length === 1);

/** The values of the other fields that a need reads. */
const otherInputs = ({ use, frame }: Need, slot: Slot): unknown[] =>
  fieldsOf(use.expr)
    .map((field) => evaluate(field, frame))
    .filter((value) => value !== slot);

function partFor(need: Need, slot: Slot): Goal {
  const { use, key, frame } = need;
  const [{ values }, { index }] = [slot.frame, slot.field];
  const { accepts, wanted } = goalOf(use, key);
  const measure = (candidate: unknown): unknown => {
    values[index] = candidate;
    try {
      return evaluate(use.expr, frame);
    } finally {
      values[index] = slot;
    }
  };
  const [target] = wanted;
  return {
    wanted,
    // A bigint may be too large for a number, but its distance from the last one is mostly not.
    measure: typeof target === "bigint" ? (candidate) => (measure(candidate) as bigint) - target : measure,
    accepts: (candidate) => accepts(measure(candidate)),
    size: typeof target === "number" ? target : typeof target === "bigint" ? 0 : undefined,
    hints: otherInputs(need, slot).flatMap((input) => (toSize(input) < 0 ? [] : toSize(input))),
    reach: reachOf(use.expr, wanted),
  };
}

function goalFor(slot: Slot, binding: readonly Need[]): Goal {
  const parts = binding.map((need) => partFor(need, slot));
  return {
    wanted: binding.flatMap(({ use }, index) => parts[index].wanted.flatMap((value) => invert(use.expr, value))),
    small: slot.needs.some(({ use }) => use.role === "made-up size"),
    accepts: (candidate) => parts.every(({ accepts }) => accepts(candidate)),
    parts,
    packed: binding.length > 1 && binding.every(({ use }) => use.expr.op === "derived"),
  };
}

/** The keys that a field's answer depends on, or `undefined` if it is not to be kept. */
function keysFor(slot: Slot, binding: readonly Need[]): unknown[] | undefined {
  // A need that is left to another field can still ask for a small value.
  const isSized = slot.needs.some((need) => need.use.role === "made-up size" && !binding.includes(need));
  if (binding.length > MOST_KEPT_NEEDS || isSized) return undefined;
  const keys: unknown[] = [];
  for (const need of binding) {
    const inputs = need.use.expr.op === "field" ? [] : otherInputs(need, slot);
    if (!isKey(need.key) || !inputs.every((input) => isKey(input) || isObject(input))) return undefined;
    keys.push(need.use, need.key, ...inputs);
  }
  return keys;
}

const isObject = (value: unknown): boolean => typeof value === "object" && value !== null;

/** An answer that depends on an object, such as an index into a table, holds only until that object is changed. */
function answersFor(writer: Writer, lasting: Answers, slot: Slot, binding: readonly Need[]): Answers {
  if (!binding.some((need) => need.use.expr.op !== "field" && otherInputs(need, slot).some(isObject))) return lasting;
  const notes = writer.notesOf<Answers>(answersFor);
  if (!notes.has(lasting)) notes.set(lasting, new Answers());
  return notes.get(lasting) as Answers;
}

/** Whether a size or a value fixes the field without the help of another open one. A flag leaves it too free. */
const isPinned = (slot: Slot): boolean =>
  bindingNeeds(slot).some(
    ({ use, key }) => use.wanted(key as never).length > 0 && (use.role !== "selector" || isInvertible(use.expr)),
  );

/**
 * Settles the pinned fields that share needs with a free one, until that is pinned too. So a total that includes a
 * header's length is solved after that length, whichever comes first. Gives whether it settled any.
 */
function settlePartners(writer: Writer, slot: Slot): boolean {
  const group = new Set([slot]);
  for (const { needs } of group)
    for (const { use, frame } of needs) for (const other of openSlots(use.expr, frame)) group.add(other);
  let count = 0;
  for (; !isPinned(slot); count++) {
    const next = [...group].findLast((other) => other.isOpen && isPinned(other));
    if (!next || !settle(writer, next)) break;
  }
  return count > 0;
}

/**
 * How a hidden field that refs read gets its value. A "measured" one is itself a length or a count, an "offset" leads a
 * pointer to its target, and a "computed" one has a rule: where these are numbers, they are put as they are. A "selected"
 * one only chooses branches, and an "opaque" one is seen through some function: these are solved, and the answers kept.
 */
export type FieldClass = "measured" | "offset" | "computed" | "selected" | "opaque";

/** A hidden field that refs read, with what has been found for it so far. */
export class HiddenField implements OpenField {
  /** Absent if the field's bytes depend on more than its needs. */
  readonly answers: Answers | undefined;
  readonly node: Node | undefined;
  readonly #solvable: Solvable | undefined;

  constructor(
    readonly name: string,
    readonly index: number,
    solvable: Solvable | undefined,
    readonly fieldClass: FieldClass,
  ) {
    const node = solvable?.node;
    this.node = node;
    this.#solvable = solvable;
    this.answers = node && standsAlone(node) ? new Answers() : undefined;
  }

  get isOffset(): boolean {
    return this.fieldClass === "offset";
  }

  solve(writer: Writer, slot: Slot): boolean {
    const isPut = this.fieldClass !== "selected" && this.fieldClass !== "opaque" && !slot.earlier;
    if (isPut && this.#putAsItIs(writer, slot)) return true;
    const binding = bindingNeeds(slot);
    if (binding.length < slot.needs.length) {
      const checkpoint = writer.checkpoint();
      if (settlePartners(writer, slot) && (!slot.isOpen || this.#solveFor(writer, slot, bindingNeeds(slot))))
        return true;
      const { refusal, hopeless } = writer;
      if (hopeless) return false;
      // The partners may have other values, which suit this field's simplest.
      writer.rollback(checkpoint);
      writer.refusal = refusal;
    }
    return this.#solveFor(writer, slot, binding);
  }

  /** Where this gives false, the search that follows says why. */
  #putAsItIs(writer: Writer, slot: Slot): boolean {
    const { node } = this;
    const key = slot.needs[0]?.key;
    if (!node || !holdsSize(node) || !Number.isInteger(key)) return false;
    const value = rangeOf(node).big ? BigInt(key as number) : key;
    if (
      !slot.needs.every(
        (need) =>
          need.use.expr.op === "field" && need.use.role !== "made-up size" && need.use.meets(value, need.key as never),
      )
    )
      return false;
    const piece = slot.writeAside(writer, () => (this.#solvable as Solvable).write(writer, value));
    return piece !== undefined && slot.fill(writer, value, piece);
  }

  /** In a rewrite a field keeps its old value if it can, and otherwise as much of that as its needs allow. */
  #solveFor(writer: Writer, slot: Slot, binding: readonly Need[]): boolean {
    const { earlier } = slot;
    if (!earlier) return this.#solveAnew(writer, slot, binding);
    const goal = goalFor(slot, binding);
    const writes = (value: unknown): boolean =>
      writer.firstOf(1, () => {
        writer.search.depth++;
        const piece = slot.writeAside(writer, () => earlier.write(writer, value));
        writer.search.depth--;
        return piece !== undefined && slot.fill(writer, value, piece);
      });
    if (passes(goal, earlier.value) && writes(earlier.value)) return true;
    const checkpoint = writer.checkpoint();
    if (!this.#solveAnew(writer, slot, binding)) return false;
    const found = slot.frame.values[this.index];
    writer.rollback(checkpoint);
    const isRight = (value: unknown): boolean => passes(goal, value);
    return writes(nearestTo(earlier.value, found, isRight)) || writes(found) || this.#solveAnew(writer, slot, binding);
  }

  #solveAnew(writer: Writer, slot: Slot, binding: readonly Need[]): boolean {
    const { answers } = this;
    const find = (): Answer =>
      answerOf(
        writer,
        (write) => slot.writeAside(writer, write),
        () => writeSome(writer, this.#solvable, goalFor(slot, binding)),
      );
    const keys = answers && writer.choices.areSimplest ? keysFor(slot, binding) : undefined;
    const kept = answers && keys && answersFor(writer, answers, slot, binding);
    const ask = (question: Question, key: unknown): Question => question.and(key);
    const answer = kept ? kept.to(writer, keys.reduce(ask, kept.root), find) : find();
    const piece = adopted(writer, answer);
    if (piece) return slot.fill(writer, answer.value, piece);
    const size = binding.find(({ use }) => use.role === "size");
    if (size && !answer.refusal?.underivable) writer.reword((reason) => doesNotFit(size.key, reason, size.use.noun));
    return writer.under(this.name);
  }
}

export const doesNotFit = (size: unknown, reason: string, noun = "a size"): string =>
  `${noun} of ${size} does not fit: ${reason}`;
