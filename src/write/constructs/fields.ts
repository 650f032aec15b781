// A struct with refs. It leaves a hole for each hidden field that they read. The fields after it leave needs on that
// field, and at the end of the struct it is solved and backpatched.

import { factsOf, standsAlone } from "../../analysis/facts.js";
import { FAIL } from "../../core/cursor.js";
import { type FieldExpr, type Frame, fieldsOf, newFrame, type Scope } from "../../core/refs.js";
import { NO_BYTES } from "../../core/source.js";
import type { Node } from "../../kinds/node.js";
import type { StructNode } from "../../kinds/struct.js";
import { constantSize, someNode } from "../../kinds/support/analysis.js";
import type { Computed } from "../../kinds/support/computed.js";
import { isHidden } from "../../kinds/support/rows.js";
import { asRead } from "../as-read.js";
import { writeAt } from "../choices.js";
import { type FieldClass, HiddenField } from "../hidden-field.js";
import { type Planner, shared } from "../planner.js";
import { readBack, startOf } from "../read-back.js";
import { openSlots, Slot, settle } from "../slots.js";
import type { Fields } from "../solve/records.js";
import type { Hole, Part, Writer } from "../writer.js";
import { type Rule, RuleRun, rulesOf } from "./computed.js";
import { formsOf } from "./forms.js";
import { checkPeek, waitsToLook } from "./lookahead.js";
import { type Presets, withPresets } from "./presets.js";
import { noteSelection } from "./selector.js";

/** What is worked out once for a struct with refs. */
export interface StructLayout {
  readonly node: StructNode;
  /** The fields that are left open. */
  readonly open: readonly (HiddenField | undefined)[];
  /** For each field, whether a ref may read it. */
  readonly isRead: readonly boolean[];
  /** For each field, whether the value holds it. In a struct that is made up, not even the visible ones are given. */
  readonly isGiven: readonly boolean[];
  /** It has no value, so that even its visible fields are left open. */
  readonly isMadeUp: boolean;
  readonly rules: readonly Rule[];
}

/** The class that each use of a field would give it. */
function rolesIn(root: StructNode, reads: (field: FieldExpr) => boolean): Set<FieldClass> {
  const roles = new Set<FieldClass>();
  const seen = new Set<Node>([root]);
  for (const node of seen) {
    for (const child of node.kind === "lazy" ? [node.resolve()] : node.children) {
      if (!factsOf(child).fields.some(reads)) continue;
      if (child.kind !== "value") seen.add(child);
      else if (node.kind === "pointer" || (node.kind === "each" && factsOf(node).points)) roles.add("offset");
      else if (node.kind === "dispatch" && child === node.selector) roles.add("selected");
      else roles.add("size" in node && node.size === child && child.expr.op === "field" ? "measured" : "opaque");
    }
  }
  return roles;
}

/** Whether some node takes a field as it is, and not through a function. */
const isReadWhole = (root: StructNode, reads: (field: FieldExpr) => boolean): boolean =>
  someNode(root, (node) => node.kind === "value" && node.expr.op === "field" && reads(node.expr), 0);

/** The layout of a struct that is written from a value. */
export const layoutOf = shared((node: StructNode, planner) => newLayout(node, planner, false, node.written));

/** The layout of a struct that has no value. */
export const madeUpLayoutOf = shared((node: StructNode, planner) => newLayout(node, planner, true, node.written));

/** The same without its `.written` rules, which an input need not follow. */
export const freeLayoutOf = shared((node: StructNode, planner) => newLayout(node, planner, true));

function newLayout(
  node: StructNode,
  planner: Planner,
  madeUp: boolean,
  written: readonly Computed[] = [],
): StructLayout {
  const { items, names, scopes = [] } = node;
  const computed = [...(node.computed ?? []), ...written];
  const reading =
    (index: number) =>
    (field: FieldExpr): boolean =>
      field.index === index && scopes.includes(field.scope);
  const fields = [...items.flatMap((item) => factsOf(item).fields), ...computed.flatMap(({ expr }) => fieldsOf(expr))];
  const referenced = new Set(
    [...fields.filter(({ scope }) => scopes.includes(scope)), ...computed].map(({ index }) => index),
  );
  const classOf = (index: number): FieldClass => {
    if (computed.some((rule) => rule.index === index)) return "computed";
    const roles = rolesIn(node, reading(index));
    const [role = "opaque", other] = roles;
    return roles.has("offset") ? "offset" : other ? "opaque" : role;
  };
  const isGiven = names.map((name) => !madeUp && !isHidden(name));
  const open = items.map((item, index) => {
    // A constant or a `position` is known when it is reached. `remaining` is not, so its uses decide it.
    const isKnown = item.kind === "measure" ? item.what !== "remaining" : constantSize(item) !== undefined;
    if (!referenced.has(index) || isGiven[index] || isKnown) return undefined;
    const isNumber = factsOf(item).fields.length > 0 && !isReadWhole(node, reading(index));
    const forms = formsOf(item, planner, isNumber);
    return new HiddenField(names[index], index, planner.solvable(item), classOf(index), planner.unit, forms);
  });
  const { opaque } = factsOf(node);
  return {
    node,
    open,
    isRead: items.map((_, index) => opaque || referenced.has(index)),
    isGiven,
    isMadeUp: madeUp,
    rules: rulesOf(node, computed, madeUp),
  };
}

/**
 * Writes a field that has no value and is not left open, and gives what refs will see of it, or `FAIL` after a refusal.
 */
function writeUngiven(writer: Writer, { node, isRead }: StructLayout, index: number, part: Part): unknown {
  const item = node.items[index];
  const isWanted = isRead[index] && (writer.choices.generation || item.kind === "measure" || standsAlone(item));
  const start = isWanted ? startOf(writer) : undefined;
  if (!writeAt(writer, node, index, part, undefined)) return FAIL;
  if (!start || factsOf(item).points) return part.earlier?.value;
  writer.doubt();
  const value = readBack(writer, item, start);
  return value === FAIL ? undefined : value;
}

/** The direct path for a hidden length: if all its uses measured the same, that number goes straight into its hole. */
function storeLength({ out }: Writer, { storeLength: store }: HiddenField, slot: Slot): boolean {
  const { needs, hole, earlier } = slot;
  const size = needs[0]?.key as number;
  const isAgreed = slot.isOpen && !earlier && needs.every(({ use, key }) => use.role === "size" && key === size);
  return store !== undefined && isAgreed && store(out.view, (hole as Hole).mark, size);
}

/**
 * Both loops go last first: settling a field can leave needs on those before it, and patching one can move those after
 * it.
 */
function backpatch(writer: Writer, { open }: StructLayout, slots: readonly Slot[]): boolean {
  for (let index = slots.length - 1; index >= 0; index--) {
    const slot = slots[index];
    if (slot.field.node?.kind === "peek" && waitsToLook(writer, slot)) continue;
    if (!storeLength(writer, open[slot.field.index] as HiddenField, slot) && !settle(writer, slot)) return false;
  }
  for (let index = slots.length - 1; index >= 0; index--) {
    const slot = slots[index];
    const { node } = slot.field;
    const piece = slot.isOpen ? (node?.kind === "peek" ? NO_BYTES : undefined) : slot.piece;
    if (piece && !writer.patch(slot.hole as Hole, piece)) return false;
    if (node?.kind === "peek" && !checkPeek(writer, slot, node)) return false;
  }
  return true;
}

/** A width that an outer field decides for all the items of a list may suit one item's form and not the next one's. */
function noteForms({ frame }: Slot, { forms: [form], node }: HiddenField): void {
  const { use } = form.needs[0];
  if (node?.kind !== "dispatch") return;
  for (const decider of openSlots(use.expr, frame)) if (decider.frame !== frame) noteSelection(decider, use, node);
}

function writeFields(
  writer: Writer,
  layout: StructLayout,
  parts: readonly Part[],
  record: Fields,
  presets: Presets | undefined,
  slots: Slot[],
): boolean {
  const { node, open, isRead, isGiven, rules } = layout;
  const { items, names } = node;
  const { out } = writer;
  const frame = writer.frame as Frame;
  const { values } = frame;
  for (let index = 0; index < items.length; index++) {
    values.push(isRead[index] && isGiven[index] ? asRead(writer, items[index], record[names[index]]) : undefined);
  }
  const run = rules.length > 0 ? new RuleRun(writer, rules, slots) : undefined;
  const progress = { name: "" };
  for (let index = 0; index < items.length; index++) {
    const [item, field] = [items[index], open[index]];
    progress.name = names[index];
    if (field && !(item.kind === "measure" && writer.choices.generation)) {
      const offset = out.length - writer.place.regionStart;
      const hole = writer.reserve(field.size, item.kind === "pointer" ? 0 : parts[index].earlier?.size);
      if (!hole) return writer.under(names[index]);
      const slot = new Slot(field, frame, out.unit, hole, offset);
      slot.earlier = parts[index].earlier;
      slot.progress = progress;
      slots.push(slot);
      values[index] = slot;
      if (field.hasForms) noteForms(slot, field);
      const preset = presets?.get(index);
      if (preset) slot.needs.push({ use: preset.use, key: preset.key, frame });
      if (preset?.isFinal && !settle(writer, slot)) return false;
    } else if (!isGiven[index]) {
      values[index] = writeUngiven(writer, layout, index, parts[index]);
      if (values[index] === FAIL) return writer.under(names[index]);
    } else {
      const [part, value] = [parts[index], record[names[index]]];
      if (!(writer.choices.spot ? writeAt(writer, node, index, part, value) : part.run(writer, value)))
        return writer.under(names[index]);
    }
    if (run && !run.passed(index)) return false;
  }
  progress.name = "its rule";
  return (!run || run.finish()) && backpatch(writer, layout, slots);
}

/** Writes a struct with refs. `parts` has a step for each field, which is not used for those that are left open. */
export function writeScoped(
  writer: Writer,
  layout: StructLayout,
  parts: readonly Part[],
  record: Fields = {},
): boolean {
  const { frame, undos } = writer;
  const { length } = undos;
  const sums = layout.rules.some(({ bytes }) => bytes) ? 1 : 0;
  const write = (presets: Presets | undefined, slots: Slot[]): boolean => {
    writer.frame = newFrame(layout.node.scopes as Scope[], [], frame);
    writer.layout.summing += sums;
    const done = writeFields(writer, layout, parts, record, presets, slots);
    writer.layout.summing -= sums;
    writer.frame = frame;
    return done;
  };
  const written = withPresets(writer, layout, record, write);
  // Outside any struct or trial nothing can backtrack to here, so the undos are dropped, or a long list would pile them
  // up.
  if (written && !frame && writer.tentative === 0) undos.length = length;
  return written;
}
