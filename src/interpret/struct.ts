import { FAIL, type Step, type Unit } from "../core/cursor.js";
import { type ChildStep, isHidden, type SequenceNode } from "../core/nodes.js";
import { newFrame } from "../core/refs.js";
import { readerOf } from "./readers.js";
import { itemSteps, sequenceStep } from "./sequence.js";
import { assignPlaces, RUNS_BEFORE_HOT, SHARED_PLACE, store } from "./stores.js";

/** Without a tracker, each value can go straight into the object. */
export function structStep(node: SequenceNode, child: ChildStep, unit: Unit): Step {
  const { names = [], scopes } = node;
  const steps = itemSteps(node, child);
  const tracked = sequenceStep(node, steps);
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
