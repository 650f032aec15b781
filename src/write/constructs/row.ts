// Tuples and structs: each item in turn. fields.ts has what a struct with refs adds.

import { endsWithNext } from "../../analysis/edges.js";
import { describe } from "../../core/describe.js";
import type { SequenceNode } from "../../kinds/sequence.js";
import type { StructNode } from "../../kinds/struct.js";
import { isHidden, keepsItem, nameOfItem, type Row } from "../../kinds/support/rows.js";
import { writeAt } from "../choices.js";
import { doubtingUnless, type MakeUp, type Planner } from "../planner.js";
import { type Fields, fieldOf } from "../solve/records.js";
import type { GroupStep, PlanStep } from "../steps.js";
import type { Write, Writer } from "../writer.js";
import { freeLayoutOf, layoutOf, madeUpLayoutOf, type StructLayout, writeScoped } from "./fields.js";
import { planFill } from "./fill.js";
import { guarded } from "./guard.js";
import { mayRound } from "./number.js";
import { planUntil } from "./scan.js";

const NOT_PLAIN = { advice: "a struct gives a plain object of its fields", isLocal: true };

/**
 * Checks the keys of an object. One with a key beyond `visible`, or with a class, reads back only if an outer map
 * restores that, so the output is read back. On trial `known` lists the struct's fields, and any other key refuses the
 * option.
 */
export function checkKeys(
  writer: Writer,
  record: Fields,
  visible: readonly string[],
  known?: readonly string[],
): boolean {
  let isPlain = record.constructor === Object;
  if (known && ArrayBuffer.isView(record)) return writer.expect("an object", record);
  let next = 0;
  for (const key in record) {
    if (key === visible[next]) next++;
    else if (record[key] !== undefined && !visible.includes(key)) {
      if (known && Object.hasOwn(record, key) && !known.includes(key))
        return writer.refuse(() => `the grammar has no field ${describe(key)} here; leave it out`);
      isPlain = false;
    }
  }
  if (record.constructor !== Object && !Object.hasOwn(record, "constructor")) writer.suspect(record, NOT_PLAIN);
  return isPlain || writer.doubt();
}

export const visibleNames = ({ names }: StructNode): string[] => names.filter((name) => !isHidden(name));

function planItem(node: Row, index: number, planner: Planner, layout: StructLayout | undefined): PlanStep {
  const item = node.items[index];
  if (!keepsItem(node, index)) return planFill(item, planner);
  if (item.kind === "until" && endsWithNext(node, index)) return planUntil(item);
  // A ref is handed the number before it is rounded.
  return doubtingUnless(!(layout?.isRead[index] && mayRound(item, planner)), planner.step(item));
}

export function planRow(node: Row, planner: Planner): PlanStep {
  const layout = node.kind === "struct" && node.scopes ? layoutOf(node, planner) : undefined;
  // A rewrite plans each changed row anew, and is read back if its grammar has any clash.
  const clashes = planner.keeping ? [] : planner.follow.clashesInRow(node);
  const parts = node.items.map((_, index) =>
    guarded(planItem(node, index, planner, layout), clashes[index] ?? 0n, planner),
  );
  const step = node.kind === "struct" ? structStep(node, parts, layout) : sequenceStep(node, parts);
  // A hole has no first byte for a guard to look at.
  return doubtingUnless(!clashes.some((clashing, index) => clashing !== 0n && layout?.open[index]), step);
}

export function sequenceStep(node: SequenceNode, parts: readonly PlanStep[]): GroupStep {
  const { pick } = node;
  const run: Write = (writer, value) => {
    if (pick === undefined && !(Array.isArray(value) && value.length === parts.length))
      return writer.expect(`a list of ${parts.length}`, value);
    const { spot } = writer.choices;
    for (let index = 0; index < parts.length; index++) {
      const item = pick === undefined ? (value as unknown[])[index] : value;
      if (spot ? writeAt(writer, node, index, parts[index], item) : parts[index].run(writer, item)) continue;
      return nameOfItem(node, index) !== undefined && writer.under(index);
    }
    return true;
  };
  return { op: "group", node, parts, layout: undefined, run };
}

const ownFields = (record: Fields, names: readonly string[]): Fields =>
  Object.fromEntries(names.map((name) => [name, fieldOf(record, name)]));

export function structStep(node: StructNode, parts: readonly PlanStep[], layout: StructLayout | undefined): GroupStep {
  const { names } = node;
  const visible = visibleNames(node);
  const mayInherit = visible.some((name) => name in Object.prototype);
  const run: Write = (writer, value) => {
    if (typeof value !== "object" || value === null || Array.isArray(value)) return writer.expect("an object", value);
    if (!checkKeys(writer, value as Fields, visible, writer.tentative > 0 ? names : undefined)) return false;
    const record = mayInherit ? ownFields(value as Fields, visible) : (value as Fields);
    if (layout) return writeScoped(writer, layout, parts, record);
    const { spot } = writer.choices;
    for (let index = 0; index < parts.length; index++) {
      const field = record[names[index]];
      if (!(spot ? writeAt(writer, node, index, parts[index], field) : parts[index].run(writer, field)))
        return writer.under(names[index]);
    }
    return true;
  };
  return { op: "group", node, parts, layout, run };
}

export function makeUpRow(node: Row, planner: Planner): MakeUp {
  const parts = node.items.map(planner.madeUp);
  if (node.kind === "struct" && node.scopes) {
    const free = freeLayoutOf(node, planner);
    if (!node.written) return (writer) => writeScoped(writer, free, parts);
    const layouts = [madeUpLayoutOf(node, planner), free];
    return (writer) =>
      writer.choices.generation
        ? writeScoped(writer, free, parts)
        : writer.firstOf(2, (attempt) => writeScoped(writer, layouts[attempt], parts));
  }
  return (writer) => {
    const failed = parts.findIndex((part, index) => !writeAt(writer, node, index, part, undefined));
    const name = failed < 0 ? undefined : nameOfItem(node, failed);
    return name === undefined ? failed < 0 : writer.under(name);
  };
}
