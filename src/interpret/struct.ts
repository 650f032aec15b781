import { FAIL, type Step, type Unit } from "../core/cursor.js";
import { type ChildStep, isHidden, type SequenceNode } from "../core/nodes.js";
import { newFrame } from "../core/refs.js";
import { readerOf } from "./readers.js";
import { itemSteps, sequenceStep } from "./sequence.js";
import { placesFor, store } from "./stores.js";

/** Without a tracker, each value can go straight into the object. */
export function structStep(node: SequenceNode, child: ChildStep, unit: Unit): Step {
  const { names = [], scopes } = node;
  const steps = itemSteps(node, child);
  const tracked = sequenceStep(node, steps);
  const keys = names.map((name) => (isHidden(name) ? undefined : name));
  const placesNow = placesFor(keys);
  const fieldByField: Step = (cursor) => {
    const { frame } = cursor;
    const fields: Record<string, unknown> = {};
    const places = placesNow();
    const values = scopes && new Array<unknown>(steps.length);
    if (values) cursor.frame = newFrame(scopes, values, frame);
    let i = 0;
    for (; i < steps.length; i++) {
      const value = steps[i](cursor);
      if (value === FAIL) break;
      const key = keys[i];
      if (key !== undefined) store(places[i], fields, key, value);
      if (values) values[i] = value;
    }
    cursor.frame = frame;
    return i < steps.length ? FAIL : fields;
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
