// A struct is written in one go, and its hidden fields follow. Where that fails because a field was left open too long,
// the struct is written again with a preset for the field: a case that it selects, or a value that it has from the start.

import { isEqual } from "../../core/difference.js";
import { frameOf } from "../../core/refs.js";
import { toSize } from "../../kinds/support/size.js";
import { VALUE } from "../demands.js";
import type { Refusal } from "../refusal.js";
import { inputsOf, type Need, type Requirement, type Slot, settle, type Use } from "../slots.js";
import type { Writer } from "../writer.js";

/** A need that a field starts with. */
export interface Preset extends Omit<Need, "frame"> {
  /** The field is settled at once, so that what follows finds it known. */
  readonly isFinal?: boolean;
}

/** By the index of their fields. */
export type Presets = ReadonlyMap<number, Preset>;

const MOST_RETRIES = 64;

function fixedAt({ field: { index, name = "" }, frame }: Slot, value: unknown): Preset {
  return { use: { ...VALUE, expr: { op: "field", scope: frame.scopes[0], index, name } }, key: value, isFinal: true };
}

/** The first case that can write a value may suit one dispatch on a field and not the next, so each case gets a try. */
function otherCases({ choices: { wary } }: Writer, { selections, firstSelection }: Slot): Preset[] {
  if (selections <= (wary ? 0 : 1) || !firstSelection) return [];
  const { use, node } = firstSelection;
  return [...node.cases.keys(), ...(wary && node.otherwise ? [-1] : [])].map((key) => ({ use, key }));
}

const isSize = ({ use }: Need): boolean => use.role === "size" && !use.noun;

const reads = ({ use, frame }: Need, slot: Slot): boolean =>
  inputsOf(use.expr).some((input) => input.index === slot.field.index && frameOf(input, frame) === slot.frame);

/** The sizes that a field failed to give, largest first, or the one that came after something else had settled it. */
function unmetSizes({ clues: { unmet } }: Writer, slot: Slot): Need[] {
  const sizes = slot.needs.filter(isSize);
  if (slot.isRefused) return sizes.sort((a, b) => (b.key as number) - (a.key as number));
  if (slot.isOpen) return [];
  const wasFree = sizes.length === 0 || slot.needs.some(({ use }) => use.role === "made-up size");
  return wasFree && unmet && isSize(unmet) && reads(unmet, slot) ? [unmet] : [];
}

const AT_LEAST: Requirement<number> = {
  role: "least size",
  meets: (value, least) => toSize(value) >= least,
  wanted: () => [],
};
const boundsByUse = new WeakMap<Use, Use>();

function asBound(need: Need): Need {
  if (!boundsByUse.has(need.use)) boundsByUse.set(need.use, { ...AT_LEAST, expr: need.use.expr });
  return { ...need, use: boundsByUse.get(need.use) as Use };
}

/** The values that some fields of a struct which has failed would take with other sizes in place of theirs. */
function solvedFor(writer: Writer, slots: readonly Slot[], sizes: readonly Need[]): Presets | undefined {
  const checkpoint = writer.checkpoint();
  const before = slots.map((slot) => {
    const { needs, frame, field, earlier } = slot;
    const state = { needs: needs.splice(0), value: frame.values[field.index], earlier };
    needs.push(...state.needs.filter((need) => !isSize(need)), ...sizes.filter((need) => reads(need, slot)));
    [frame.values[field.index], slot.earlier] = [slot, undefined];
    return state;
  });
  const isSolved = slots.toReversed().every((slot) => settle(writer, slot));
  const presets = new Map(slots.map((slot) => [slot.field.index, fixedAt(slot, slot.frame.values[slot.field.index])]));
  writer.rollback(checkpoint);
  for (const [index, slot] of slots.entries()) {
    const { needs, value, earlier } = before[index];
    slot.needs.length = 0;
    for (const need of needs) slot.needs.push(need);
    [slot.frame.values[slot.field.index], slot.earlier] = [value, earlier];
  }
  return isSolved ? presets : undefined;
}

/**
 * With its size known, a region that ends in a hidden `rest` pads itself. So regions that share a size get the least
 * that holds them all. A rewrite first tries the old size, and last the smallest, to which a hidden run may shrink.
 */
function sharedSizes(writer: Writer, slot: Slot, all: readonly Slot[], isMadeUp: boolean): Presets[] {
  const sizes = unmetSizes(writer, slot);
  if (sizes.length === 0 || !(isMadeUp || slot.earlier || writer.mayBend())) return [];
  const largest = [...new Map(sizes.toReversed().map((need) => [need.use, need])).values()];
  const slots = all.filter((other) => largest.some((need) => reads(need, other)));
  const enough = solvedFor(writer, slots, largest.map(asBound));
  const exact = sizes.length === 1 || slot.earlier ? solvedFor(writer, slots, sizes.slice(-1)) : undefined;
  const old = slot.earlier && new Map(slots.map((other) => [other.field.index, fixedAt(other, other.earlier?.value)]));
  return [old, ...(slot.isRefused ? [enough, exact] : [exact, enough])].filter((presets) => presets !== undefined);
}

function presetsFor(
  writer: Writer,
  slot: Slot,
  all: readonly Slot[],
  had: Preset | undefined,
  isMadeUp: boolean,
): Presets[] {
  const alone = (preset: Preset): Presets => new Map([[slot.field.index, preset]]);
  // What a `peek` sees may depend on its own value, so this goes on to a fixed point.
  if (slot.seen) return had && isEqual(had.key, slot.seen.value) ? [] : [alone(fixedAt(slot, slot.seen.value))];
  return had ? [] : [...otherCases(writer, slot).map(alone), ...sharedSizes(writer, slot, all, isMadeUp)];
}

/** Writes a struct, with presets if it has to. `write` adds its slots to a list. The first refusal stands. */
export function withPresets(
  writer: Writer,
  layout: { readonly isMadeUp: boolean },
  record: object,
  write: (presets: Presets | undefined, slots: Slot[]) => boolean,
): boolean {
  const checkpoint = writer.checkpoint();
  // A struct further out may be written again too. Without this memo, nested ones would take exponential time.
  const known = writer.notes?.get(layout)?.get(record) as Presets | undefined;
  const queue: (Presets | undefined)[] = known ? [known, undefined] : [undefined];
  let refusal: Refusal | undefined;
  for (let tries = 0; tries < queue.length && tries <= MOST_RETRIES; tries++) {
    const presets = queue[tries];
    const slots: Slot[] = [];
    if (write(presets, slots)) {
      if (presets) writer.notesOf(layout).set(record, presets);
      return true;
    }
    if (writer.hopeless || writer.choices.generation) return false;
    if (!refusal || writer.refusal?.dropsBytes) refusal = writer.refusal;
    writer.clues.mayNeedWariness ||= slots.some(({ selections }) => selections > 0);
    for (const slot of slots) {
      const more = presetsFor(writer, slot, slots, presets?.get(slot.field.index), layout.isMadeUp);
      queue.push(...more.map((added) => new Map([...(presets ?? []), ...added])));
      if (more.length > 0) break;
    }
    writer.rollback(checkpoint);
  }
  writer.refusal = refusal;
  return false;
}
