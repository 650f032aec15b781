import { FAIL, type Unit } from "../core/cursor.js";
import { describe } from "../core/describe.js";
import { keyOf } from "../core/keys.js";
import { type Expr, evaluate, type Frame, frameOf } from "../core/refs.js";
import type { Node } from "../kinds/node.js";
import { isEqual } from "./difference.js";
import type { Goal } from "./guesses.js";
import { givesPlainNumber } from "./numbers.js";
import { writeSome } from "./search.js";
import type { Writer } from "./writer.js";

/** What a later field needs of a ref. */
export interface Constraint extends Goal {
  readonly expr: Expr;
  readonly frame: Frame | undefined;
}

/** A field whose value the fields after it decide. It stands in its frame until it is settled. */
export class Slot {
  readonly constraints: Constraint[] = [];
  bytes: Uint8Array | undefined = undefined;
  /** How many dispatches it has selected for, and what each case of the first would need. Backtracking keeps these. */
  selections = 0;
  cases: Omit<Constraint, "frame">[] = [];

  constructor(
    readonly name: string,
    /** Absent for a member of the list of `each`, which is written with its list. */
    readonly node: Node | undefined,
    readonly frame: Frame,
    readonly index: number,
    readonly unit: Unit,
    /** How far the field stands from the start of its region, for `align` inside it. */
    readonly offset = 0,
  ) {}
}

export function openSlots(expr: Expr, frame: Frame | undefined): Slot[] {
  if (expr.op === "derived" && expr.inputs.length === 1) return openSlots(expr.inputs[0], frame);
  if (expr.op === "derived") return [...new Set(expr.inputs.flatMap((input) => openSlots(input, frame)))];
  const value = expr.op === "field" ? frameOf(expr, frame).values[expr.index] : undefined;
  return value instanceof Slot ? [value] : [];
}

export const exactly = (wanted: unknown): Goal => ({
  wanted: [wanted],
  accepts: (value) => keyOf(value) === keyOf(wanted) || isEqual(value, wanted),
});

/** What a field must be for an expression over it to give `wanted`, where inverses tell. */
export function invert(expr: Expr, wanted: unknown): unknown[] {
  if (expr.op !== "derived") return [wanted];
  try {
    return expr.inverse ? invert(expr.inputs[0], expr.inverse(wanted)) : [];
  } catch {
    return [];
  }
}

const nameOf = (expr: Expr): string | undefined =>
  expr.op === "field" ? expr.name : expr.op === "derived" ? expr.inputs.map(nameOf).join(" and ") : undefined;

/** Requires an expression to meet a goal: now if its fields are known, and otherwise when they are settled. */
export function constrain(writer: Writer, expr: Expr, goal: Goal): boolean {
  const { frame } = writer;
  const slots = openSlots(expr, frame);
  for (const { constraints } of slots) {
    constraints.push({ accepts: goal.accepts, wanted: goal.wanted, small: goal.small, expr, frame });
    writer.onRollback(() => constraints.pop());
  }
  if (slots.length > 0) return true;
  const value = evaluate(expr, frame);
  if (goal.accepts(value)) return true;
  const name = nameOf(expr);
  const needs = goal.wanted.length > 0 ? describe(goal.wanted[0]) : "another value";
  return writer.refuse(() =>
    name
      ? `the field ${name} gives ${describe(value)}, but the data needs ${needs}`
      : `expected ${describe(value)}, got ${needs}`,
  );
}

/** Decides a slot's value from its constraints, and writes its bytes aside. */
export function settle(writer: Writer, slot: Slot): boolean {
  const {
    constraints,
    index,
    node,
    frame: { values },
  } = slot;
  if (values[index] !== slot) return true;
  // A constraint that involves another open slot is left to the one that is settled last.
  const binding = constraints.filter(({ expr, frame }) => expr.op === "field" || openSlots(expr, frame).length === 1);
  const parts = binding.map(
    ({ expr, frame, accepts, wanted }): Goal => ({
      wanted,
      near: typeof wanted[0] === "number" ? wanted[0] : undefined,
      accepts(candidate) {
        values[index] = candidate;
        try {
          return accepts(evaluate(expr, frame));
        } finally {
          values[index] = slot;
        }
      },
    }),
  );
  const goal: Goal = {
    wanted: binding.flatMap(({ expr, wanted }) => wanted.flatMap((value) => invert(expr, value))),
    near: parts.find(({ near }) => near !== undefined)?.near,
    small: constraints.some(({ small }) => small),
    accepts: (candidate) => parts.every(({ accepts }) => accepts(candidate)),
    parts,
    packed: binding.length > 1 && binding.every(({ expr }) => expr.op === "derived"),
  };
  const { frame, unit, regionStart, out } = writer;
  const mark = out.mark();
  writer.frame = slot.frame;
  writer.unit = slot.unit;
  writer.regionStart = out.length - slot.offset;
  const value = writeSome(writer, node, goal);
  writer.frame = frame;
  writer.unit = unit;
  writer.regionStart = regionStart;
  if (value === FAIL) return writer.under(slot.name);
  slot.bytes = out.cut(mark);
  values[index] = value;
  writer.onRollback(() => {
    values[index] = slot;
  });
  return true;
}

/** The value of an expression, after settling the fields that it reads; or `FAIL`. */
export function resolve(writer: Writer, expr: Expr): unknown {
  return openSlots(expr, writer.frame).every((slot) => settle(writer, slot)) ? evaluate(expr, writer.frame) : FAIL;
}

/** The value of a size or a selector if nothing is left to decide about it, and otherwise `FAIL`. */
export function knownValue({ frame }: Writer, node: Node): unknown {
  return node.kind === "value" && openSlots(node.expr, frame).length === 0 ? evaluate(node.expr, frame) : FAIL;
}

/** Makes a size or a selector meet a goal, whether it is a constant, a ref or a parser. */
export function demand(writer: Writer, node: Node, goal: Goal): boolean {
  if (node.kind === "measure") return true;
  if (node.kind !== "value") return writeSome(writer, node, goal) !== FAIL;
  // A generated part is read back on its own, so the refs in it cannot stay open.
  return constrain(writer, node.expr, goal) && (!writer.generation || resolve(writer, node.expr) !== FAIL);
}

/** Writes a size that the data has decided. */
export function writeSize(writer: Writer, node: Node, size: number): boolean {
  if (givesPlainNumber(node) ? writer.write(writer, node, size) : demand(writer, node, exactly(size))) return true;
  const refusal = writer.refusal;
  if (refusal) writer.refusal = { ...refusal, reason: () => `a size of ${size} does not fit: ${refusal.reason()}` };
  return false;
}
