// The search for the value of one open field: its needs become a goal, and what is found is kept in a memo.

import { evaluate, type FieldExpr } from "../../core/refs.js";
import { toSize } from "../../kinds/support/size.js";
import { doesNotFit } from "../refusal.js";
import { inputsOf, type Need, openSlots, type Slot, settle } from "../slots.js";
import type { Writer } from "../writer.js";
import { type Answer, Answers, adopted, answerOf, isKey, type Question } from "./answers.js";
import { type Goal, goalOf, invert, isInvertible, reachOf } from "./goal.js";
import { type Solvable, writeSome } from "./search.js";

/** What the search is handed for one field. */
export interface SoughtField {
  /** Absent if any value can be written. */
  readonly solvable: Solvable | undefined;
  /** The memo of what has been found. Absent if the field's bytes depend on more than its needs and `inputs`. */
  readonly answers: Answers | undefined;
  /** The fields that its own node reads, as a MIDI status byte reads the running status. */
  readonly inputs: readonly FieldExpr[];
  /** Fills the slot if its value needs no search. */
  putDirectly(writer: Writer, slot: Slot): boolean;
}

/** A field with more needs than this is solved anew each time. */
const MOST_KEPT_NEEDS = 64;

/** The needs in which no other field is open. One such as `a + b = 7` binds only the field that is settled last. */
const bindingNeeds = ({ needs }: Slot): Need[] =>
  needs.filter(({ use, frame }) => use.expr.op === "field" || openSlots(use.expr, frame).length === 1);

/** The values of the other fields that a need reads. */
const otherInputs = ({ use, frame }: Need, slot: Slot): unknown[] =>
  inputsOf(use.expr)
    .map((field) => evaluate(field, frame))
    .filter((value) => value !== slot);

function partFor(need: Need, slot: Slot): Goal {
  const { use, key } = need;
  const { accepts, wanted } = goalOf(use, key);
  const measure = (candidate: unknown): unknown => slot.evaluateWith(candidate, need);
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
function keysFor({ inputs: own }: SoughtField, slot: Slot, binding: readonly Need[]): unknown[] | undefined {
  // A made-up size biases the search to small values even where it does not bind, and the keys would not show that.
  const isSized = slot.needs.some((need) => need.use.role === "made-up size" && !binding.includes(need));
  const keys = own.map((input) => evaluate(input, slot.frame));
  if (binding.length > MOST_KEPT_NEEDS || isSized || !keys.every(isKey)) return undefined;
  for (const need of binding) {
    const inputs = need.use.expr.op === "field" ? [] : otherInputs(need, slot);
    if (!isKey(need.key) || !inputs.every((input) => isKey(input) || isObject(input))) return undefined;
    keys.push(need.use, need.key, ...inputs);
  }
  return keys;
}

const isObject = (value: unknown): boolean => typeof value === "object" && value !== null;

/**
 * An answer that depends on an object, such as an index into a table, is kept for one call, since the object may
 * change.
 */
function answersFor(writer: Writer, lasting: Answers, slot: Slot, binding: readonly Need[]): Answers {
  if (!binding.some((need) => need.use.expr.op !== "field" && otherInputs(need, slot).some(isObject))) return lasting;
  const notes = writer.notesOf<Answers>(answersFor);
  if (!notes.has(lasting)) notes.set(lasting, new Answers());
  return notes.get(lasting) as Answers;
}

/** Whether a size or a value fixes the field without another open one. A flag such as `flags & 4` does not. */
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

/** Finds the value of a field by searching, or takes it from the memo. */
function solveAnew(writer: Writer, field: SoughtField, slot: Slot, binding: readonly Need[]): boolean {
  const { solvable, answers } = field;
  const find = (): Answer =>
    answerOf(
      writer,
      (write) => slot.writeAside(writer, write),
      () => writeSome(writer, solvable, goalFor(slot, binding)),
    );
  const keys = answers && writer.choices.areSimplest ? keysFor(field, slot, binding) : undefined;
  const kept = answers && keys && answersFor(writer, answers, slot, binding);
  const ask = (question: Question, key: unknown): Question => question.and(key);
  const answer = kept ? kept.to(writer, keys.reduce(ask, kept.root), find) : find();
  const piece = adopted(writer, answer);
  if (piece) return slot.fill(writer, answer.value, piece);
  const size = binding.find(({ use }) => use.role === "size");
  if (size && !answer.refusal?.underivable) writer.reword((reason) => doesNotFit(size.key, reason, size.use.noun));
  return writer.under(slot.field.name);
}

function solveFor(writer: Writer, field: SoughtField, slot: Slot, binding: readonly Need[]): boolean {
  const anew = (): boolean => solveAnew(writer, field, slot, binding);
  return slot.earlier ? slot.earlier.solve(writer, slot, goalFor(slot, binding), anew) : anew();
}

/** Gives a slot a value that meets all its needs, or refuses. */
export function searchFor(writer: Writer, field: SoughtField, slot: Slot): boolean {
  const binding = bindingNeeds(slot);
  if (binding.length < slot.needs.length) {
    const checkpoint = writer.checkpoint();
    if (
      settlePartners(writer, slot) &&
      (!slot.isOpen || field.putDirectly(writer, slot) || solveFor(writer, field, slot, bindingNeeds(slot)))
    )
      return true;
    const { refusal, hopeless } = writer;
    if (hopeless) return false;
    // The other order may work: this field takes its simplest value, and its partners are solved from that.
    writer.rollback(checkpoint);
    writer.refusal = refusal;
  }
  return solveFor(writer, field, slot, binding);
}
