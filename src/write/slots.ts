// Hidden fields while they are open. In `struct({ _size: u8 }).extend(({ _size }) => ({ data: take(_size) }))`, `_size`
// is a slot, `take` is a use of it, and writing 3 bytes of data leaves the need that it be 3.

import { isStackOverflow } from "../core/active.js";
import { CHARS, FAIL, type Unit } from "../core/cursor.js";
import { describe } from "../core/describe.js";
import { type Expr, evaluate, type FieldExpr, type Frame, fieldsOf, frameOf } from "../core/refs.js";
import type { DispatchNode } from "../kinds/dispatch.js";
import type { Node } from "../kinds/node.js";
import { isHidden } from "../kinds/support/rows.js";
import { toSize } from "../kinds/support/size.js";
import type { Piece } from "./output.js";
import type { Earlier, Hole, Writer } from "./writer.js";

/**
 * What a construct asks of a size, a selector or a ref. The key is what the data needs this time, such as its length.
 */
export interface Requirement<Key = never> {
  readonly meets: (value: unknown, key: Key) => boolean;
  /** Values known to be right, up to their type: 1 may stand for 1n, true or "1". */
  readonly wanted: (key: Key) => readonly unknown[];
  readonly role: "size" | "selector" | "value" | "check" | "made-up size" | "least size";
  /** For a selector, how many cases it has. */
  readonly cases?: number;
  /** What to call a size that is not one. */
  readonly noun?: string;
}

/** A requirement on a ref. There is one for each place in the grammar that reads it. */
export interface Use extends Requirement {
  readonly expr: Expr;
}

/** A use that has been reached, with its key, while its field is still open. */
export interface Need {
  readonly use: Use;
  readonly key: unknown;
  readonly frame: Frame | undefined;
  /** For messages: the field of the same struct in which the use lies. */
  part?: string;
}

/** A field of a struct, or a member of the list of `each`, whose value its uses decide. */
export interface OpenField {
  /** A member has none. */
  readonly name: string | undefined;
  readonly index: number;
  /** It has forms that other fields choose between, so it is settled before those. */
  readonly hasForms: boolean;
  /** Absent for a member, which is written with its list. */
  readonly node: Node | undefined;
  /** It holds an offset, which is chosen only when its pointer is reached. */
  readonly isOffset: boolean;
  /** Decides the value of a slot, or refuses. */
  readonly solve: (writer: Writer, slot: Slot) => boolean;
}

/** An open field in one run of its struct. It stands in its frame until it is settled. */
export class Slot {
  readonly needs: Need[] = [];
  /** Its bytes, once it is settled. */
  piece: Piece | undefined = undefined;
  earlier: Earlier | undefined = undefined;
  /** Shared by the slots of one struct: the name of the field that is being written. */
  progress: { name: string } | undefined = undefined;
  /** For a member of a list whose items are not plain to see, one that has the right shape. */
  sample: unknown = undefined;
  /** For a member, the name of the field that holds its list. */
  table: string | undefined = undefined;
  /** It is being solved, and other fields take values meanwhile that ignore the needs which they share with it. */
  isBusy = false;
  /** No value met all its needs. */
  isRefused = false;
  /** For a `peek`, what it turned out to see, if that is not its value. */
  seen: { readonly value: unknown } | undefined = undefined;
  /** How many dispatches it has selected for, and the first of them. Backtracking keeps these. */
  selections = 0;
  firstSelection: { readonly use: Use; readonly node: DispatchNode } | undefined = undefined;

  constructor(
    readonly field: OpenField,
    readonly frame: Frame,
    readonly unit: Unit,
    readonly hole?: Hole,
    /** How far the field stands from the start of its region, for `align` inside it. */
    readonly offset = 0,
  ) {}

  get isOpen(): boolean {
    return this.frame.values[this.field.index] === this;
  }

  /** Gives the field its value, until the writer goes back. */
  fill(writer: Writer, value: unknown, piece: Piece): true {
    const [{ values }, { index }] = [this.frame, this.field];
    values[index] = value;
    this.piece = piece;
    writer.undos.push(() => {
      values[index] = this;
    });
    return true;
  }

  /** What the ref of a need would give if the field held `candidate`. */
  evaluateWith(candidate: unknown, { use, frame }: Need): unknown {
    const [{ values }, { index }] = [this.frame, this.field];
    values[index] = candidate;
    try {
      return evaluate(use.expr, frame);
    } finally {
      values[index] = this;
    }
  }

  /** What `write` makes as if it stood in the field's place. */
  writeAside(writer: Writer, write: () => boolean): Piece | undefined {
    const { frame, out } = writer;
    const { regionStart } = writer.place;
    const piece = out.aside(this.unit, this.unit > CHARS ? (this.hole?.mark ?? 0) % 8 : 0, () => {
      writer.frame = this.frame;
      writer.place.regionStart = out.length - this.offset;
      return write();
    });
    writer.frame = frame;
    writer.place.regionStart = regionStart;
    return piece;
  }
}

const knownFields = /* @__PURE__ */ new WeakMap<Expr, readonly FieldExpr[]>();

/** `fieldsOf`, for the steps that ask on every run. */
export function inputsOf(expr: Expr): readonly FieldExpr[] {
  if (!knownFields.has(expr)) knownFields.set(expr, fieldsOf(expr));
  return knownFields.get(expr) as FieldExpr[];
}

const NO_SLOTS: readonly Slot[] = [];

/** The fields of an expression that are still open, each once. */
export function openSlots(expr: Expr, frame: Frame | undefined, found: readonly Slot[] = NO_SLOTS): readonly Slot[] {
  if (expr.op === "derived") return expr.inputs.reduce((slots, input) => openSlots(input, frame, slots), found);
  const value = expr.op === "field" ? frameOf(expr, frame).values[expr.index] : undefined;
  return value instanceof Slot && !found.includes(value) ? [...found, value] : found;
}

/** Gives a slot its value, if it has none yet. */
export function settle(writer: Writer, slot: Slot): boolean {
  if (!slot.isOpen) return true;
  const { isBusy } = slot;
  slot.isBusy = true;
  slot.isRefused = !slot.field.solve(writer, slot);
  slot.isBusy = isBusy;
  return !slot.isRefused;
}

/** Whether some slots could be settled now. They stay open. */
export function couldSettle(writer: Writer, slots: readonly Slot[]): boolean {
  const checkpoint = writer.checkpoint();
  const could = slots.every((slot) => settle(writer, slot));
  writer.rollback(checkpoint);
  return could;
}

/** The value of an expression with no open field, or `FAIL` after a refusal. Its functions see unchecked values. */
function evaluated(writer: Writer, expr: Expr): unknown {
  try {
    return evaluate(expr, writer.frame);
  } catch (error) {
    if (isStackOverflow(error)) throw error;
    writer.refuse(
      () => `the function of ${nameOf(expr)} threw (${error instanceof Error ? error.message : describe(error)})`,
      error,
    );
    return FAIL;
  }
}

/** The value of an expression, after settling the fields that it reads; or `FAIL`. */
export function resolve(writer: Writer, expr: Expr): unknown {
  return openSlots(expr, writer.frame).every((slot) => settle(writer, slot)) ? evaluated(writer, expr) : FAIL;
}

/** The value of a size or a selector if nothing is left to decide about it, and otherwise `FAIL`. */
export function knownValue(writer: Writer, node: Node): unknown {
  return node.kind === "value" && openSlots(node.expr, writer.frame).length === 0 ? evaluated(writer, node.expr) : FAIL;
}

/** A size that is settled already, or -1. */
export const knownSize = (writer: Writer, node: Node): number => toSize(knownValue(writer, node));

const nameOf = (expr: Expr): string | undefined =>
  expr.op === "field" ? expr.name : expr.op === "derived" ? expr.inputs.map(nameOf).join(" and ") : undefined;

/**
 * The items of a list mostly repeat a need. This many of the latest are searched for a duplicate, which bounds the
 * cost.
 */
const RECENT_NEEDS = 8;

export function addNeed(writer: Writer, { needs, progress }: Slot, need: Need): void {
  const { use, key, frame } = need;
  need.part ??= progress?.name;
  for (let i = needs.length - 1; i >= 0 && i >= needs.length - RECENT_NEEDS; i--) {
    const earlier = needs[i];
    const isSame = earlier.use === use && earlier.key === key && earlier.part === need.part;
    if (isSame && (earlier.frame === frame || inputsOf(use.expr).length === 1)) return;
  }
  needs.push(need);
  writer.undos.push(() => needs.pop());
}

/** Requires a ref to meet a use: now if its fields are known, and otherwise when they are settled. */
export function constrain(writer: Writer, use: Use, key: unknown): boolean {
  const { frame } = writer;
  const slots = openSlots(use.expr, frame);
  for (const slot of slots) addNeed(writer, slot, { use, key, frame });
  if (slots.length > 0) return true;
  const value = evaluated(writer, use.expr);
  if (value === FAIL) return false;
  if (use.meets(value, key as never)) return true;
  writer.clues.unmet = { use, key, frame };
  return writer.refuse(() => {
    const [name, wanted] = [nameOf(use.expr), use.wanted(key as never)];
    const needs = wanted.length > 0 ? describe(wanted[0]) : "another value";
    if (!name) return `expected ${describe(value)}, got ${needs}`;
    const remedy = isHidden(name) ? "make them agree" : "make them agree, or hide the field to have it computed";
    return `the field ${name} gives ${describe(value)}, but the data needs ${needs}; ${remedy}`;
  });
}
