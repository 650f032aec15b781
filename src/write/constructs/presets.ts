// A struct is written in one go, and its hidden fields follow. Where that fails because a field was left open too long,
// the struct is written again with a preset for the field: a case that it selects, or a value that it has from the start.

import { FAIL } from "../../core/cursor.js";
import { isEqual } from "../../core/difference.js";
import { frameOf } from "../../core/refs.js";
import { VALUE } from "../demands.js";
import type { HiddenField } from "../hidden-field.js";
import type { Refusal } from "../refusal.js";
import { inputsOf, type Need, type Slot } from "../slots.js";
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

/** The sizes that a field failed to give: those that disagree, or one that came after a hidden run had settled it. */
function unmetSizes({ clues: { unmet } }: Writer, slot: Slot): Need[] {
  if (slot.isOpen) {
    const sizes = slot.isRefused ? slot.needs.filter(({ use }) => use.role === "size" && !use.noun) : [];
    const sorted = sizes.sort((a, b) => (b.key as number) - (a.key as number));
    const largest = sorted.filter(
      ({ use }, index) => index < 64 && sorted.findIndex((one) => one.use === use) === index,
    );
    return sizes.length > 1 ? [...largest, sorted.at(-1) as Need] : [];
  }
  const readsSlot = ({ use, frame }: Need): boolean =>
    inputsOf(use.expr).some((input) => input.index === slot.field.index && frameOf(input, frame) === slot.frame);
  const wasMadeUp = slot.needs.some(({ use }) => use.role === "made-up size");
  return wasMadeUp && unmet?.use.role === "size" && readsSlot(unmet) ? [unmet] : [];
}

/**
 * With its size known, a region that ends in a hidden `rest` pads itself. So regions that share a size get the largest
 * that any needs, or in a rewrite the old one if that will do.
 */
function sharedSizes(writer: Writer, slot: Slot, isMadeUp: boolean): Preset[] {
  const needs = unmetSizes(writer, slot);
  if (needs.length === 0 || !(isMadeUp || slot.earlier || writer.mayBend())) return [];
  const { values } = slot.frame;
  const held = values[slot.field.index];
  values[slot.field.index] = slot;
  const found = needs.map((need) => (slot.field as HiddenField).valueFor(writer, slot, need));
  values[slot.field.index] = held;
  const sizes = found.filter((size) => typeof size === "number" || typeof size === "bigint");
  if (found.includes(FAIL) || sizes.length === 0) return [];
  sizes.sort((a, b) => (a < b ? 1 : -1));
  return [...new Set(slot.earlier ? [slot.earlier.value, ...sizes] : [sizes[0]])].map((size) => fixedAt(slot, size));
}

function presetsFor(writer: Writer, slot: Slot, had: Preset | undefined, isMadeUp: boolean): Preset[] {
  // What a `peek` sees may depend on its own value, so this goes on to a fixed point.
  if (slot.seen) return isEqual(had?.key, slot.seen.value) ? [] : [fixedAt(slot, slot.seen.value)];
  return had ? [] : [...otherCases(writer, slot), ...sharedSizes(writer, slot, isMadeUp)];
}

/** Writes a struct, with presets if it has to. `write` adds its slots to a list. The first refusal stands. */
export function withPresets(
  writer: Writer,
  isMadeUp: boolean,
  write: (presets: Presets | undefined, slots: Slot[]) => boolean,
): boolean {
  const checkpoint = writer.checkpoint();
  const queue: (Presets | undefined)[] = [undefined];
  let refusal: Refusal | undefined;
  for (let tries = 0; tries < queue.length && tries <= MOST_RETRIES; tries++) {
    const presets = queue[tries];
    const slots: Slot[] = [];
    if (write(presets, slots)) return true;
    if (writer.hopeless || writer.choices.generation) return false;
    if (!refusal || writer.refusal?.dropsBytes) refusal = writer.refusal;
    writer.clues.mayNeedWariness ||= slots.some(({ selections }) => selections > 0);
    for (const slot of slots) {
      const { index } = slot.field;
      const more = presetsFor(writer, slot, presets?.get(index), isMadeUp);
      queue.push(...more.map((preset) => new Map(presets).set(index, preset)));
      if (more.length > 0) break;
    }
    writer.rollback(checkpoint);
  }
  writer.refusal = refusal;
  return false;
}
