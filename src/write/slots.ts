// Hidden fields while they are open. In `struct({ _size: u8 }).extend(({ _size }) => ({ data: take(_size) }))`, `_size`
// is a slot, `take` is a use of it, and writing 3 bytes of data leaves the need that it be 3.

import { CHARS, FAIL, type Unit } from "../core/cursor.js";
import { describe } from "../core/describe.js";
import { type Expr, evaluate, type FieldExpr, type Frame, fieldsOf, frameOf } from "../core/refs.js";
import type { DispatchNode } from "../kinds/dispatch.js";
import type { Node } from "../kinds/node.js";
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
  readonly role: "size" | "selector" | "value" | "made-up size";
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
}

/** A field of a struct, or a member of the list of `each`, whose value its uses decide. */
export interface OpenField {
  readonly name: string;
  readonly index: number;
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
export const settle = (writer: Writer, slot: Slot): boolean => !slot.isOpen || slot.field.solve(writer, slot);

/** The value of an expression, after settling the fields that it reads; or `FAIL`. */
export function resolve(writer: Writer, expr: Expr): unknown {
  return openSlots(expr, writer.frame).every((slot) => settle(writer, slot)) ? evaluate(expr, writer.frame) : FAIL;
}

/** The value of a size or a selector if nothing is left to decide about it, and otherwise `FAIL`. */
export function knownValue({ frame }: Writer, node: Node): unknown {
  return node.kind === "value" && openSlots(node.expr, frame).length === 0 ? evaluate(node.expr, frame) : FAIL;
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

export function addNeed(writer: Writer, { needs }: Slot, need: Need): void {
  const { use, key, frame } = need;
  for (let i = needs.length - 1; i >= 0 && i >= needs.length - RECENT_NEEDS; i--) {
    const earlier = needs[i];
    if (earlier.use === use && earlier.key === key && (earlier.frame === frame || inputsOf(use.expr).length === 1))
      return;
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
  const value = evaluate(use.expr, frame);
  if (use.meets(value, key as never)) return true;
  return writer.refuse(() => {
    const [name, wanted] = [nameOf(use.expr), use.wanted(key as never)];
    const needs = wanted.length > 0 ? describe(wanted[0]) : "another value";
    if (!name) return `expected ${describe(value)}, got ${needs}`;
    return `the field ${name} gives ${describe(value)}, but the data needs ${needs}; make them agree, or hide the field to have it computed`;
  });
}
