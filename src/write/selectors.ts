// A hidden field that selects a case is decided by the first case that fits. With several uses, that can be wrong.
import { FAIL } from "../core/cursor.js";
import { type Expr, fieldsOf, type Scope } from "../core/refs.js";
import type { DispatchNode } from "../kinds/dispatch.js";
import { type Constraint, exactly, invert, knownValue, openSlots, type Slot, settle } from "./slots.js";
import type { Writer } from "./writer.js";

/** For the index of a field, the case that it must select. */
export type Presets = ReadonlyMap<number, Omit<Constraint, "frame">>;

const MOST_RETRIES = 64;

const readsOnly = (expr: Expr, scopes: readonly Scope[]): boolean =>
  fieldsOf(expr).every(({ scope }) => scopes.includes(scope));

const hasOneValue = ({ constraints }: Slot): boolean =>
  constraints.some(({ expr, wanted }) => wanted.length > 0 && invert(expr, wanted[0]).length > 0);

/** The selector's value if the fields so far, or earlier uses of it, have decided that; otherwise `FAIL`. */
export function decidedSelector(writer: Writer, { selector, cases }: DispatchNode): unknown {
  if (selector.kind !== "value") return FAIL;
  const { expr } = selector;
  for (const slot of openSlots(expr, writer.frame)) {
    if (slot.selections++ === 0 && readsOnly(expr, slot.frame.scopes)) {
      slot.cases = cases.map(({ key }) => ({ ...exactly(key), expr }));
    }
    const earlier = slot.constraints.find((one) => one.expr === expr && one.wanted.length > 0);
    if (earlier && readsOnly(expr, slot.frame.scopes)) return earlier.wanted[0];
    if (hasOneValue(slot)) settle(writer, slot);
  }
  return knownValue(writer, selector);
}

/**
 * Writes a struct, and if that fails writes it again for each case of a selector that it used more than once. `write`
 * adds the struct's slots to the list that it is given. The first refusal stands.
 */
export function withEachSelection(
  writer: Writer,
  write: (presets: Presets | undefined, slots: Slot[]) => boolean,
): boolean {
  const checkpoint = writer.checkpoint();
  const queue: (Presets | undefined)[] = [undefined];
  let refusal: Writer["refusal"];
  for (let tries = 0; tries < queue.length && tries <= MOST_RETRIES; tries++) {
    const presets = queue[tries];
    const slots: Slot[] = [];
    if (write(presets, slots)) return true;
    if (writer.hopeless || writer.generation) return false;
    refusal ??= writer.refusal;
    writer.rollback(checkpoint);
    const open = slots.find(({ index, selections }) => selections > 1 && !presets?.has(index));
    for (const wanted of open?.cases ?? []) queue.push(new Map(presets).set((open as Slot).index, wanted));
  }
  writer.refusal = refusal;
  return false;
}
