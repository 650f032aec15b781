// `.computed` and `.written`. A rule leaves a need on its field, as a size does: that it equal the rule's expression. A rule over the
// struct's bytes must wait until the other hidden fields are in place.

import { packBits } from "../../codecs/bit-fields.js";
import { CHARS, FAIL, MSB_BITS } from "../../core/cursor.js";
import { isEqual } from "../../core/difference.js";
import { evaluate, type Frame, fieldsOf, newFrame } from "../../core/refs.js";
import type { StructNode } from "../../kinds/struct.js";
import { type Computed, isSameValue } from "../../kinds/support/computed.js";
import { isHidden } from "../../kinds/support/rows.js";
import { SAME_VALUE } from "../demands.js";
import type { Piece } from "../output.js";
import { constrain, openSlots, resolve, type Slot, settle, type Use } from "../slots.js";
import type { Writer } from "../writer.js";

export interface Rule extends Computed {
  readonly name: string;
  /** The use by which it requires the field to equal its result. */
  readonly use: Use;
  /** It reads given values alone, so it is known as soon as its field is reached and can decide what follows. */
  readonly isEarly: boolean;
  /** It comes from `.written`, so reading does not check it. */
  readonly isUnchecked: boolean;
}

/** The rules of a struct, each after those for the fields that it reads. */
export function rulesOf(
  { names, scopes = [], written }: StructNode,
  computed: readonly Computed[],
  madeUp: boolean,
): Rule[] {
  const ownInputsOf = ({ expr }: Computed): number[] =>
    fieldsOf(expr).flatMap(({ scope, index }) => (scopes.includes(scope) ? index : []));
  const isGiven = (index: number): boolean => !madeUp && !isHidden(names[index]);
  const [seen, ordered] = [new Set<Computed>(), [] as Computed[]];
  const visit = (rule: Computed): void => {
    if (seen.has(rule)) return;
    seen.add(rule);
    for (const other of computed) if (ownInputsOf(rule).includes(other.index)) visit(other);
    ordered.push(rule);
  };
  // A sum over the bytes comes after the other hidden fields, which it covers. A visible field is only checked, so it
  // is last.
  const rank = (rule: Computed): number => (isGiven(rule.index) ? 2 : rule.bytes ? 1 : 0);
  computed.toSorted((a, b) => rank(a) - rank(b)).forEach(visit);
  return ordered.map((rule) => {
    const { index, bytes } = rule;
    const use = { ...SAME_VALUE, expr: { op: "field", scope: scopes[0], index, name: names[index] } } as const;
    const isEarly = !bytes && !isGiven(index) && ownInputsOf(rule).every(isGiven);
    return { ...rule, name: names[index], use, isEarly, isUnchecked: written?.includes(rule) === true };
  });
}

/** Applies the rules of a struct as its fields are written. */
export class RuleRun {
  readonly #mark: number;
  /** The length at which each field starts. */
  readonly #starts: number[];
  readonly #applied = new Set<Rule>();
  /** The bytes that computed fields had in the round before. */
  readonly #earlier = new Map<number, Piece>();

  constructor(
    private readonly writer: Writer,
    private readonly rules: readonly Rule[],
    private readonly slots: readonly Slot[],
  ) {
    this.#mark = writer.out.mark;
    this.#starts = [writer.out.length];
  }

  /** Notes that the field at an index has been written, or left open. Gives false after a refusal. */
  passed(index: number): boolean {
    const { writer } = this;
    this.#starts.push(writer.out.length);
    const rule = this.rules.find((one) => one.index === index && one.isEarly);
    if (!rule || openSlots(rule.expr, writer.frame).length > 0) return true;
    // The fields that it reads are not checked yet. If it throws, their own steps will give the better error.
    const wanted = writer.call(() => evaluate(rule.expr, writer.frame), undefined);
    if (wanted === FAIL) return true;
    const slot = this.#slotOf(rule);
    if (!constrain(writer, rule.use, this.#keptOr(rule, wanted, writer.frame))) return true;
    this.#applied.add(rule);
    // What follows is then written for this value, and leaves nothing to the solver.
    return !rule.isUnchecked || !slot || settle(writer, slot);
  }

  #slotOf({ index }: Rule): Slot | undefined {
    return this.slots.find(({ field }) => field.index === index);
  }

  /** In a rewrite, a field that reading does not check keeps its old value until the inputs of its rule change. */
  #keptOr(rule: Rule, wanted: unknown, inputs: Frame | undefined): unknown {
    const earlier = rule.isUnchecked && !this.writer.choices.wary ? this.#slotOf(rule)?.earlier : undefined;
    if (!earlier?.hasInputsOf?.(rule, inputs)) return wanted;
    // The old value may not suit another part that has changed.
    this.writer.clues.mayNeedWariness ||= !isSameValue(earlier.value, wanted);
    return earlier.value;
  }

  /** Applies the other rules. Sums that cover each other, or whose width varies, are iterated to a fixed point. */
  finish(): boolean {
    const { writer, slots } = this;
    const left = this.rules.filter((rule) => !this.#applied.has(rule));
    const computed = slots.filter(({ field }) => left.some(({ index }) => index === field.index));
    const firstSum = left.findIndex(({ bytes }) => bytes);
    const holdsAtOnce = firstSum < 0 || firstSum === left.length - 1;
    for (let round = 0; ; round++) {
      const checkpoint = writer.checkpoint();
      if (!left.every((rule, index) => this.#apply(rule, left.slice(index)))) return false;
      if (firstSum < 0) return true;
      if (!computed.every((slot) => settle(writer, slot))) return false;
      const holds = ({ field, piece, hole }: Slot): boolean =>
        round === 0 ? holdsAtOnce && piece?.length === hole?.size : isEqual(piece, this.#earlier.get(field.index));
      if (computed.every(holds)) return true;
      if (round > left.length + 1) return writer.doubt();
      for (const { field, piece } of computed) this.#earlier.set(field.index, piece as Piece);
      writer.rollback(checkpoint);
    }
  }

  /** `pending` holds this rule and those after it. */
  #apply(rule: Rule, pending: readonly Rule[]): boolean {
    const { writer } = this;
    const { frame } = writer;
    if (rule.bytes) {
      const isDue = ({ field: { index } }: Slot): boolean =>
        index < rule.after && !pending.some((one) => one.index === index);
      if (
        !this.slots
          .filter(isDue)
          .reverse()
          .every((slot) => settle(writer, slot))
      )
        return false;
      writer.frame = newFrame([rule.bytes], [this.#ownBytes(rule)], frame);
    }
    const [inputs, wanted] = [writer.frame, resolve(writer, rule.expr)];
    writer.frame = frame;
    if (wanted === FAIL) return !writer.refusal?.path && writer.under(rule.name);
    return constrain(writer, rule.use, this.#keptOr(rule, wanted, inputs)) || writer.under(rule.name);
  }

  /** The struct's bytes as a sum sees them, with zeros in place of the sum's own field. */
  #ownBytes({ index: own, after }: Rule): Uint8Array {
    const { out } = this.writer;
    const written = out.since(this.#mark);
    const pieces = Array.from({ length: after }, (_, index) => {
      const slot = this.slots.find(({ field }) => field.index === index);
      const known = slot?.isOpen ? this.#earlier.get(index) : slot?.piece;
      const piece =
        known ?? written.subarray(this.#starts[index] - this.#starts[0], this.#starts[index + 1] - this.#starts[0]);
      return index === own ? new Uint8Array(piece.length) : piece;
    });
    const joined = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
    pieces.reduce((at, piece) => {
      joined.set(piece, at);
      return at + piece.length;
    }, 0);
    return out.unit > CHARS ? packBits(joined, out.unit === MSB_BITS) : joined;
  }
}
