import { FAIL } from "../core/cursor.js";
import { describe } from "../core/describe.js";
import { fieldsOf, newFrame, type Scope } from "../core/refs.js";
import type { Node } from "../kinds/node.js";
import type { SequenceNode } from "../kinds/sequence.js";
import type { StructNode } from "../kinds/struct.js";
import { someNode } from "../kinds/support/analysis.js";
import { isHidden, type Row } from "../kinds/support/rows.js";
import type { Hole } from "./output.js";
import { readBack } from "./read-back.js";
import { type Presets, withEachSelection } from "./selectors.js";
import { Slot, settle } from "./slots.js";
import { ANY, type Writer } from "./writer.js";

type Items = Pick<StructNode, "items" | "scopes"> &
  Pick<SequenceNode, "pick" | "unnamed"> & { names?: readonly string[] };

interface Usage {
  /** The indexes of the fields that refs read. */
  readonly referenced: Set<number>;
  /** Code that cannot be seen may read any field. */
  readonly opaque: boolean;
}

const usages = new WeakMap<Node, Usage>();

function usageOf(node: Row & Items, scopes: readonly Scope[]): Usage {
  let usage = usages.get(node);
  if (usage) return usage;
  const referenced = new Set<number>();
  let opaque = false;
  someNode(node, (inner) => {
    for (const { scope, index } of inner.kind === "value" ? fieldsOf(inner.expr) : []) {
      if (scopes.includes(scope)) referenced.add(index);
    }
    opaque ||= inner.kind === "flatMap" || inner.kind === "lazy";
    return false;
  });
  usage = { referenced, opaque };
  usages.set(node, usage);
  return usage;
}

/** What an item is given of the sequence's value. */
function itemValue({ names, pick }: Items, value: unknown, index: number): unknown {
  if (value === ANY) return ANY;
  if (!names) return pick === undefined ? (value as unknown[])[index] : pick === index ? value : ANY;
  return isHidden(names[index]) ? ANY : (value as Record<string, unknown>)[names[index]];
}

/** Leaves a hole for each field that refs read and that has no value, and fills it once those refs have been met. */
function writeScoped(
  writer: Writer,
  node: Row & Items,
  value: unknown,
  presets: Presets | undefined,
  slots: Slot[],
): boolean {
  const { items, names = [], scopes = [] } = node;
  const { referenced, opaque } = usageOf(node, scopes);
  const frame = newFrame(scopes, [], writer.frame);
  const holes: Hole[] = [];
  writer.frame = frame;
  for (let index = 0; index < items.length; index++) {
    const item = items[index];
    const given = itemValue(node, value, index);
    // What remains of the input is not known yet, so it is taken to be whatever its uses need.
    const isOpen = item.kind !== "measure" || (item.what === "remaining" && !writer.generation);
    if (given === ANY && referenced.has(index) && isOpen) {
      const slot = new Slot(names[index], item, frame, index, writer.unit, writer.out.length - writer.regionStart);
      const preset = presets?.get(index);
      if (preset) slot.constraints.push({ ...preset, frame });
      slots.push(slot);
      frame.values.push(slot);
      holes.push(writer.hole(item));
      continue;
    }
    const mark = given === ANY && (opaque || referenced.has(index)) ? writer.out.mark() : undefined;
    if (!writer.write(writer, item, given)) return writer.under(names[index]);
    const read = mark && (writer.generation || item.kind === "measure") ? readBack(writer, item, mark) : FAIL;
    frame.values.push(read === FAIL ? given : read);
  }
  // Settling a field can constrain those before it, never those after.
  for (let index = slots.length - 1; index >= 0; index--) {
    if (!settle(writer, slots[index])) return false;
    writer.out.fill(holes[index], slots[index].bytes as Uint8Array);
  }
  return true;
}

export function writeSequence(writer: Writer, node: Row & Items, value: unknown): boolean {
  const { items, names, pick, scopes, unnamed } = node;
  if (value !== ANY && pick === undefined) {
    const isList = Array.isArray(value);
    if (names && (typeof value !== "object" || value === null || isList)) return writer.expect("an object", value);
    if (!names && !(isList && value.length === items.length)) return writer.expect(`a list of ${items.length}`, value);
  }
  if (names && value !== ANY && writer.tentative > 0) {
    // An alternative with fewer fields must give way to one that has them all.
    const fields = value as Record<string, unknown>;
    const extra = Object.keys(fields).find((key) => fields[key] !== undefined && !names.includes(key));
    if (extra !== undefined) return writer.refuse(() => `the grammar has no field ${describe(extra)} here`);
  }
  if (scopes) {
    const { frame } = writer;
    return withEachSelection(writer, (presets, slots) => {
      const written = writeScoped(writer, node, value, presets, slots);
      writer.frame = frame;
      return written;
    });
  }
  for (let index = 0; index < items.length; index++) {
    if (writer.write(writer, items[index], itemValue(node, value, index))) continue;
    return pick === undefined && !unnamed && writer.under(names ? names[index] : index);
  }
  return true;
}
