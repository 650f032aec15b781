import { FAIL, type Step, type Unit } from "../core/cursor.js";
import { newFrame, type Scope } from "../core/refs.js";
import type { ChildStep, Kind, Node } from "./node.js";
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
}

export function structNode(names: readonly string[], items: readonly Node[], scopes?: readonly Scope[]): StructNode {
  return { kind: "struct", step: structStep, children: items, names, items, scopes };
}

/** Runs the fields under their names, for a tracker. */
function trackedStep(node: StructNode, steps: readonly Step[]): Step {
  const { names, scopes } = node;
  return (cursor) => {
    const { frame } = cursor;
    const values: unknown[] = [];
    if (scopes) cursor.frame = newFrame(scopes, values, frame);
    while (values.length < steps.length) {
      const value = named(cursor, names[values.length], steps[values.length]);
      if (value === FAIL) break;
      values.push(value);
    }
    cursor.frame = frame;
    return values.length < steps.length ? FAIL : assemble(node, values);
  };
}

/** Without a tracker, each value can go straight into the object. */
function structStep(node: StructNode, child: ChildStep, unit: Unit): Step {
  const { names, items, scopes } = node;
  const steps = items.map((item, index) => child(item, !scopes && isHidden(names[index])));
  const tracked = trackedStep(node, steps);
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
    if (cursor.tracker) return tracked(cursor);
    if (!read || size > cursor.end - pos) return fieldByField(cursor);
    cursor.pos = pos + size;
    return read(cursor.bytes, pos);
  };
}
