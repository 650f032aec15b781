// Hidden fields that are solved together: those that share a need, and those of which one decides the other's form.

import { factsOf } from "../../analysis/facts.js";
import { sizeOf } from "../../analysis/size.js";
import { evaluate } from "../../core/refs.js";
import type { Node } from "../../kinds/node.js";
import { rangeOf } from "../../kinds/support/integers.js";
import type { Piece } from "../output.js";
import { type Refusal, unsolved } from "../refusal.js";
import {
  addNeed,
  constrain,
  couldSettle,
  type Need,
  openSlots,
  type Requirement,
  type Slot,
  settle,
} from "../slots.js";
import type { Writer } from "../writer.js";
import { attempting, isInvertible, passes } from "./goal.js";
import { bindingNeeds, explain, type Form, partFor, type SoughtField, solveFor } from "./settle.js";
import { canMeet, integerIn, type Word, wordLike } from "./words.js";

/** The other open fields of each need of a slot, but for needs that wait for a field which is being solved. */
function partnersOf(slot: Slot): Slot[] {
  const partners = new Set<Slot>();
  for (const { use, frame } of slot.needs) {
    const others = use.expr.op === "field" ? [] : openSlots(use.expr, frame).filter((other) => other !== slot);
    if (!others.some(({ isBusy }) => isBusy)) for (const other of others) partners.add(other);
  }
  return [...partners];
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
function settlePinned(writer: Writer, slot: Slot): boolean {
  const group = new Set([slot]);
  for (const member of group) for (const other of partnersOf(member)) group.add(other);
  let count = 0;
  for (; !isPinned(slot); count++) {
    const next = [...group].findLast((other) => other.isOpen && isPinned(other));
    if (!next || !settle(writer, next)) break;
  }
  return count > 0;
}

const isFlag = ({ use, key }: Need): boolean => use.role === "selector" || typeof key === "boolean";

function wordOf(node: Node, size: number): Word | undefined {
  const integer = integerIn(node);
  if (integer) return wordLike(rangeOf(integer).big ? 0n : 0, node);
  return node.kind === "take" && !node.codec ? wordLike(new Uint8Array(Math.min(size, 1024))) : undefined;
}

/**
 * Solves a slot while `others` hold stand-ins, which meet only their own needs. Those are then opened again. Of the
 * flags that it shares with them it takes the ones that it can set, and if it takes no room it takes no shared need.
 */
function solveBeside(
  writer: Writer,
  field: SoughtField,
  slot: Slot,
  others: readonly Slot[],
  form: Omit<Form, "needs">,
): boolean {
  const [own, checkpoint, word] = [new Set(bindingNeeds(slot)), writer.checkpoint(), wordOf(form.node, form.size)];
  const isEmpty = form.size === 0 && ["value", "take", "count"].includes(form.node.kind);
  const isTaken = (need: Need): boolean =>
    own.has(need) || (!isEmpty && (!isFlag(need) || !word || canMeet(word, partFor(need, slot))));
  const haveStandIns = others.every((other) => settle(writer, other));
  if (!haveStandIns || !solveFor(writer, field, slot, bindingNeeds(slot).filter(isTaken))) return false;
  const [value, piece] = [slot.frame.values[slot.field.index], slot.piece as Piece];
  writer.rollback(checkpoint);
  return slot.fill(writer, value, piece);
}

/** A partner with more bits than this is not swept. */
const WIDEST_SHARED = 16;

/**
 * For a size whose digits are split between two fields, as in `(high & 127) << 8 | low`. Requires of the partner the
 * least value with which the slot can reach that size, and gives whether there is one.
 */
function splitWith(writer: Writer, slot: Slot, [partner, third]: readonly Slot[], word: Word | undefined): boolean {
  const theirs = partner && !third && partner.field.node ? wordOf(partner.field.node, 0) : undefined;
  const need = slot.needs.find(({ use, frame }) => use.role === "size" && openSlots(use.expr, frame).includes(partner));
  if (!word || !theirs || !need || theirs.width > WIDEST_SHARED) return false;
  const [own, { values }, { index }] = [
    bindingNeeds(partner).map((one) => partFor(one, partner)),
    partner.frame,
    partner.field,
  ];
  const [ones, size] = [word.spell((1n << BigInt(word.width)) - 1n), need.key as number];
  function reaches(value: unknown): boolean {
    values[index] = value;
    const [low, high] = [word?.zero, ones].map((mine) =>
      attempting(() => Number(slot.evaluateWith(mine, need as Need)), Number.NaN),
    );
    values[index] = partner;
    return low <= size && size <= high && own.every((part) => passes(part, value));
  }
  for (let bits = 0n; bits < 1n << BigInt(theirs.width); bits++) {
    if (!reaches(theirs.spell(bits))) continue;
    const expr = { op: "field", scope: partner.frame.scopes[0], index, name: partner.field.name ?? "" } as const;
    addNeed(writer, partner, { use: { ...EXACTLY, expr }, key: theirs.spell(bits), frame: partner.frame });
    return true;
  }
  return false;
}

const EXACTLY: Requirement<unknown> = { role: "value", meets: Object.is, wanted: (value) => [value] };

/** Tries ways to solve a slot, with brief searches, until one leaves `others` a solution too. */
function firstWorkable(
  writer: Writer,
  others: readonly Slot[],
  count: number,
  solve: (index: number) => boolean,
): boolean {
  const { isBrief } = writer.search;
  writer.search.isBrief = true;
  let last: Refusal | undefined;
  const done = writer.firstOf(count, (index) => {
    const works = solve(index) && couldSettle(writer, others);
    last = writer.refusal ?? last;
    return works;
  });
  // The last way is the widest form, whose refusal says how much the field can hold.
  if (!done) writer.refusal = last;
  writer.search.isBrief = isBrief;
  return done;
}

/** Later fields first, as at the end of a struct. */
const inOrder = (slots: readonly Slot[]): Slot[] => [...new Set(slots)].sort((a, b) => b.field.index - a.field.index);

/** Solves a field in the shortest form that fits, or in a rewrite in its old one if that does. */
function solveInForms(writer: Writer, field: SoughtField, slot: Slot, deciders: readonly Slot[]): boolean {
  const others = inOrder([...deciders, ...partnersOf(slot)]);
  const then = slot.earlier?.frame;
  const wasTaken = ({ needs }: Form): boolean =>
    then !== undefined && needs.every(({ use, key }) => use.meets(evaluate(use.expr, then), key as never));
  const forms = field.forms.toSorted((a, b) => Number(wasTaken(b)) - Number(wasTaken(a)));
  return firstWorkable(writer, others, forms.length, (index) => {
    const [form, { frame }] = [forms[index], writer];
    writer.frame = slot.frame;
    const isChosen = form.needs.every(({ use, key }) => constrain(writer, use, key));
    writer.frame = frame;
    // A form that only repeats the deciding field passes its needs on to that, which must stay open to take them.
    const isRelay = sizeOf(form.node, slot.unit).max === 0 && factsOf(form.node).fields.length > 0;
    if (!isChosen) return false;
    if (isRelay) return solveFor(writer, field, slot, bindingNeeds(slot));
    const checkpoint = writer.checkpoint();
    if (solveBeside(writer, field, slot, others, form)) return true;
    const { refusal } = writer;
    writer.rollback(checkpoint);
    if (splitWith(writer, slot, others, wordOf(form.node, form.size)) && solveBeside(writer, field, slot, others, form))
      return true;
    writer.refusal = refusal;
    return false;
  });
}

/**
 * For flags that are read from several words at once, and for a size that is split between two. The slot takes its
 * share, unless the others can do without it.
 */
function solveShare(
  writer: Writer,
  field: SoughtField,
  slot: Slot,
  partners: readonly Slot[],
  isFlags: boolean,
): boolean {
  const node = field.solvable?.node;
  const form = node && { node, size: sizeOf(node, slot.unit).min };
  const word = form && wordOf(form.node, form.size);
  if (!word || partners.some(({ field: other }) => other.isOffset)) return false;
  return firstWorkable(writer, partners, 2, (attempt) =>
    attempt === 0
      ? solveFor(writer, field, slot, bindingNeeds(slot))
      : (isFlags || splitWith(writer, slot, partners, word)) && solveBeside(writer, field, slot, partners, form),
  );
}

/** Checks those needs of a settled slot in which no field is open any more. */
function holdsAll(writer: Writer, slot: Slot): boolean {
  const isBroken = ({ use, key, frame }: Need): boolean =>
    openSlots(use.expr, frame).length === 0 &&
    !attempting(() => use.meets(evaluate(use.expr, frame), key as never), false);
  if (!slot.needs.some(isBroken)) return true;
  writer.refusal = unsolved(
    "no value was found that fits",
    "state it and the fields that it goes with in .written",
    [],
    true,
  );
  return explain(writer, slot, [...slot.needs]);
}

/** Solves a slot after its partners, or else before them. */
function solveWithPartners(writer: Writer, field: SoughtField, slot: Slot, partners: readonly Slot[]): boolean {
  const isExact = writer.choices.generation === undefined;
  const binding = bindingNeeds(slot);
  if (partners.length > 0) {
    const checkpoint = writer.checkpoint();
    if (
      settlePinned(writer, slot) &&
      (!slot.isOpen || field.putDirectly(writer, slot) || solveFor(writer, field, slot, bindingNeeds(slot)))
    )
      return true;
    const { refusal, hopeless } = writer;
    if (hopeless) return false;
    // The other order may work: this field takes its simplest value, and its partners are solved from that.
    writer.rollback(checkpoint);
    const sharesFlags = slot.needs.some((need) => isFlag(need) && !binding.includes(need));
    if (isExact && solveShare(writer, field, slot, inOrder(partners), sharesFlags)) return true;
    writer.refusal = refusal;
  }
  // A sample of the field may have settled a partner, which did not wait for the needs that the two share.
  return (
    solveFor(writer, field, slot, binding) &&
    (!isExact || partners.every(({ isOpen }) => isOpen) || holdsAll(writer, slot))
  );
}

/** Gives a slot a value that meets all its needs, or refuses. */
export function searchFor(writer: Writer, field: SoughtField, slot: Slot): boolean {
  const partners = partnersOf(slot);
  if (writer.choices.generation) return solveWithPartners(writer, field, slot, partners);
  // In `derive([_short, _long], ...)` it is `_long` that knows the forms.
  const formed = partners.find(({ field: other }) => other.hasForms && other.index > slot.field.index);
  if (formed) {
    slot.isBusy = false;
    return settle(writer, formed) && settle(writer, slot);
  }
  const deciders = field.forms.length > 0 ? field.inputs.flatMap((one) => openSlots(one, slot.frame)) : [];
  if (deciders.length === 0 || deciders.some(({ isBusy }) => isBusy))
    return solveWithPartners(writer, field, slot, partners);
  if (solveInForms(writer, field, slot, deciders)) return true;
  // The searches for the forms were brief. A full one may yet find a value, but the forms say best why there is none.
  const { refusal, hopeless } = writer;
  if (!hopeless && !writer.search.isBrief && solveWithPartners(writer, field, slot, partners)) return true;
  if (!writer.hopeless) writer.refusal = refusal;
  return false;
}
