import { type Cursor, FAIL, type Step, type Unit } from "../core/cursor.js";
import { describe } from "../core/describe.js";
import { newFrame, type Scope } from "../core/refs.js";
import type { Failure } from "../core/tracker.js";
import type { ChildStep, Kind, Node } from "./node.js";
import { type Computed, faultOfComputed } from "./support/computed.js";
import { named } from "./support/named.js";
import { readerOf } from "./support/readers.js";
import { assemble, isHidden } from "./support/rows.js";
import { assignPlaces, RUNS_BEFORE_HOT, SHARED_PLACE, store } from "./support/stores.js";

/** Runs named fields in order, and gives an object of those that are not hidden. */
export interface StructNode extends Kind<"struct"> {
  readonly names: readonly string[];
  readonly items: readonly Node[];
  /** The scopes whose refs point at these fields. */
  readonly scopes?: readonly Scope[];
  readonly computed?: readonly Computed[];
  /** Rules that only the writer follows. */
  readonly written?: readonly Computed[];
}

export type StructParts = Pick<StructNode, "names" | "items" | "scopes" | "computed" | "written">;

export function structNode(parts: StructParts): StructNode {
  return { kind: "struct", step: structStep, children: parts.items, ...parts };
}

/** Makes the checks that are due once the fields at `starts` have been read. A failure is at the field that is wrong. */
export function passesChecks(
  node: StructNode,
  cursor: Cursor,
  starts: readonly number[],
  before: Failure | undefined,
): boolean {
  for (const rule of node.computed ?? []) {
    const fault = rule.after === starts.length - 1 && faultOfComputed(cursor, rule, starts);
    if (!fault) continue;
    const found = describe(cursor.frame?.values[rule.index]);
    cursor.tracker?.swap(before);
    cursor.pos = starts[rule.index];
    named(cursor, node.names[rule.index], () =>
      cursor.mismatch(`the computed value ${describe(fault.wanted)}`, cursor.pos, { found }),
    );
    return false;
  }
  return true;
}

/** Runs the fields under their names and notes where each starts, as errors and computed fields need. */
function carefulStep(node: StructNode, steps: readonly Step[]): Step {
  const { names, scopes, computed } = node;
  return (cursor) => {
    const { frame } = cursor;
    const before = cursor.tracker?.best;
    const values: unknown[] = [];
    const starts = [cursor.pos];
    if (scopes) cursor.frame = newFrame(scopes, values, frame);
    let matches = true;
    for (let i = 0; matches && i < steps.length; i++) {
      values.push(named(cursor, names[i], steps[i]));
      starts.push(cursor.pos);
      matches = values[i] !== FAIL && (!computed || passesChecks(node, cursor, starts, before));
    }
    cursor.frame = frame;
    return matches ? assemble(node, values) : FAIL;
  };
}

/** Without a tracker, each value can go straight into the object. */
function structStep(node: StructNode, child: ChildStep, unit: Unit): Step {
  const { names, items, scopes } = node;
  const steps = items.map((item, index) => child(item, !scopes && isHidden(names[index])));
  const careful = carefulStep(node, steps);
  if (node.computed) return careful;
  const fields = names.map((name, i) => ({
    key: isHidden(name) ? undefined : name,
    place: SHARED_PLACE,
    step: steps[i],
  }));
  let runs = 0;
  const fieldByField: Step = (cursor) => {
    if (runs < RUNS_BEFORE_HOT && ++runs === RUNS_BEFORE_HOT) assignPlaces(fields);
    const { frame } = cursor;
    const record: Record<string, unknown> = {};
    const values = scopes && new Array<unknown>(fields.length);
    if (values) cursor.frame = newFrame(scopes, values, frame);
    let i = 0;
    for (; i < fields.length; i++) {
      const { key, place, step } = fields[i];
      const value = step(cursor);
      if (value === FAIL) break;
      if (key !== undefined) store(place, record, key, value);
      if (values) values[i] = value;
    }
    cursor.frame = frame;
    return i < fields.length ? FAIL : record;
  };
  const { read, size = Number.POSITIVE_INFINITY } = readerOf(node, unit) ?? {};
  return (cursor) => {
    const { pos } = cursor;
    if (cursor.tracker) return careful(cursor);
    if (!read || size > cursor.end - pos) return fieldByField(cursor);
    cursor.pos = pos + size;
    return read(cursor.bytes, pos);
  };
}
