// The search for the value of one open field: its needs become a goal, and what is found is kept in a memo.

import { describe, describePath } from "../../core/describe.js";
import { evaluate, type FieldExpr } from "../../core/refs.js";
import type { Node } from "../../kinds/node.js";
import { toSize } from "../../kinds/support/size.js";
import { doesNotFit, namesOf, unsolved } from "../refusal.js";
import { inputsOf, type Need, openSlots, type Slot } from "../slots.js";
import type { Writer } from "../writer.js";
import { type Answer, Answers, adopted, answerOf, isKey, type Question } from "./answers.js";
import { type Goal, goalOf, invert, reachOf } from "./goal.js";
import { type Solvable, writeSome } from "./search.js";

/** One shape of a field such as `cond(_short.map((size) => size === 255), beU16)`: here, absent or 16 bits. */
export interface Form {
  /** What the field reads in this form, and the least that this takes. */
  readonly node: Node;
  readonly size: number;
  /** What the fields that decide on it must give. */
  readonly needs: readonly Omit<Need, "frame">[];
}

/** What the search is handed for one field. */
export interface SoughtField {
  /** Absent if any value can be written. */
  readonly solvable: Solvable | undefined;
  /** The memo of what has been found. Absent if the field's bytes depend on more than its needs and `inputs`. */
  readonly answers: Answers | undefined;
  /** The fields that its own node reads, as a MIDI status byte reads the running status. */
  readonly inputs: readonly FieldExpr[];
  /** The shapes that other hidden fields choose between for it, shortest first. Most fields have none. */
  readonly forms: readonly Form[];
  /** Fills the slot if its value needs no search. */
  putDirectly(writer: Writer, slot: Slot): boolean;
}

/** A field with more needs than this is solved anew each time. */
const MOST_KEPT_NEEDS = 128;

/** The needs in which no other field is open. One such as `a + b = 7` binds only the field that is settled last. */
export const bindingNeeds = ({ needs }: Slot): Need[] =>
  needs.filter(({ use, frame }) => use.expr.op === "field" || openSlots(use.expr, frame).length === 1);

/** The values of the other fields that a need reads. */
const otherInputs = ({ use, frame }: Need, slot: Slot): unknown[] =>
  inputsOf(use.expr)
    .map((field) => evaluate(field, frame))
    .filter((value) => value !== slot);

export function partFor(need: Need, slot: Slot): Goal {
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
    isBound: use.role === "least size",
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
    sample: slot.sample,
    packed: binding.length > 1 && binding.every(({ use }) => use.expr.op === "derived" || use.role === "check"),
  };
}

/** The keys that a field's answer depends on, or `undefined` if it is not to be kept. */
function keysFor({ inputs: own }: SoughtField, slot: Slot, binding: readonly Need[]): unknown[] | undefined {
  // A made-up size biases the search to small values even where it does not bind, and the keys would not show that.
  const isSized = slot.needs.some((need) => need.use.role === "made-up size" && !binding.includes(need));
  const keys = own.map((input) => evaluate(input, slot.frame));
  if (binding.length > MOST_KEPT_NEEDS || isSized || !keys.every(isKey)) return undefined;
  for (const [index, need] of binding.entries()) {
    // Two parts of a struct may leave the same need, which counts once.
    const isTwin = ({ use, key }: Need): boolean => use === need.use && key === need.key;
    if (inputsOf(need.use.expr).length === 1 && binding.findIndex(isTwin) < index) continue;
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

/** What a need asks for, and for which part of the struct. */
function describeNeed({ use, key, part }: Need): string {
  const [wanted] = use.wanted(key as never);
  const size = `${use.noun ?? "a size"} of ${describe(wanted)}`;
  const what =
    use.role === "size" ? size : use.wanted(key as never).length > 0 ? describe(wanted) : OPEN_ENDED[use.role];
  return part === undefined ? what : `${what} for ${part}`;
}

const OPEN_ENDED: Record<string, string> = {
  selector: "no case's key",
  check: "a value that passes the check",
  "made-up size": "some size",
  "least size": "enough room",
};

/** A message lists this many of the needs of a field. */
const MOST_LISTED = 6;

function describeNeeds(needs: readonly Need[]): string[] {
  const all = [...new Set(needs.map(describeNeed))];
  return all.length > MOST_LISTED ? [...all.slice(0, MOST_LISTED), `${all.length - MOST_LISTED} more`] : all;
}

/** Puts the field's name and its uses into the refusal of a search, which is kept without them. */
export function explain(writer: Writer, slot: Slot, binding: readonly Need[]): false {
  const { refusal } = writer;
  const [size, other] = new Map(
    binding.filter(({ use }) => use.role === "size").map((need) => [need.key, need]),
  ).values();
  if (refusal?.verdict && !writer.hopeless) {
    const { claim, remedy } = refusal.verdict;
    const reason = (): string => unsolved(claim, remedy, describeNeeds(binding), false).reason();
    writer.refusal = { ...refusal, verdict: undefined, reason };
  } else if (binding.length > 0) {
    writer.reword((reason) => {
      const own = size && !other ? doesNotFit(size.key, reason, size.use.noun) : reason;
      // The reason has said all about a plain length.
      return binding.some(({ part }) => part) && !(size?.use.expr.op === "field" && binding.length === 1)
        ? `${own} (it must lead to ${describeNeeds(binding).join(" and ")})`
        : own;
    });
  }
  if (slot.field.name !== undefined) return writer.under(slot.field.name);
  // The path so far lies in the hidden list, and the one that follows in the value.
  const inRow = describePath([`${slot.table}[]`, ...namesOf(writer.refusal?.path)]);
  writer.reword((reason) => `in ${inRow}, ${reason}`);
  if (writer.refusal && !writer.hopeless) writer.refusal.path = undefined;
  return false;
}

/** Stands at the end of the keys of a brief search, which may fail where a full one would not. */
const BRIEFLY = {};

/** Finds the value of a field by searching, or takes it from the memo. */
export function solveAnew(writer: Writer, field: SoughtField, slot: Slot, binding: readonly Need[]): boolean {
  const { solvable, answers } = field;
  const find = (): Answer =>
    answerOf(
      writer,
      (write) => slot.writeAside(writer, write),
      () => writeSome(writer, solvable, goalFor(slot, binding)),
    );
  const keys = answers && writer.choices.areSimplest ? keysFor(field, slot, binding) : undefined;
  if (writer.search.isBrief) keys?.push(BRIEFLY);
  const kept = answers && keys && answersFor(writer, answers, slot, binding);
  const ask = (question: Question, key: unknown): Question => question.and(key);
  const answer = kept ? kept.to(writer, keys.reduce(ask, kept.root), find) : find();
  const piece = adopted(writer, answer);
  return piece ? slot.fill(writer, answer.value, piece) : explain(writer, slot, binding);
}

/** Gives a slot a value that meets some of its needs. In a rewrite that is as near the old one as can be. */
export function solveFor(writer: Writer, field: SoughtField, slot: Slot, binding: readonly Need[]): boolean {
  const anew = (): boolean => solveAnew(writer, field, slot, binding);
  return slot.earlier ? slot.earlier.solve(writer, slot, goalFor(slot, binding), anew) : anew();
}
