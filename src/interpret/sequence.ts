import { type Cursor, FAIL, type Step } from "../core/cursor.js";
import { type ChildStep, isHidden, keepsItem, type SequenceNode } from "../core/nodes.js";
import { newFrame } from "../core/refs.js";

/** Runs a step under a name that errors will show. */
export const named = (cursor: Cursor, name: string | number, step: Step): unknown =>
  cursor.tracker ? cursor.tracker.named(cursor, name, step) : step(cursor);

/** The value of a sequence, from the values of its items. */
export function assemble({ names, pick }: SequenceNode, values: unknown[]): unknown {
  if (!names) return pick === undefined ? values : values[pick];
  const fields: Record<string, unknown> = {};
  for (let i = 0; i < names.length; i++) if (!isHidden(names[i])) fields[names[i]] = values[i];
  return fields;
}

export const itemSteps = (node: SequenceNode, child: ChildStep): Step[] =>
  node.items.map((item, index) => child(item, !node.scopes && !keepsItem(node, index)));

export function sequenceStep(node: SequenceNode, steps: readonly Step[]): Step {
  const { names, pick, scopes, unnamed } = node;
  if (pick !== undefined) {
    return (cursor) => {
      let kept: unknown;
      for (let i = 0; i < steps.length; i++) {
        const value = steps[i](cursor);
        if (value === FAIL) return FAIL;
        if (i === pick) kept = value;
      }
      return kept;
    };
  }
  return (cursor) => {
    const { frame } = cursor;
    const tracker = unnamed ? undefined : cursor.tracker;
    const values = new Array<unknown>(steps.length);
    if (scopes) cursor.frame = newFrame(scopes, values, frame);
    let i = 0;
    for (; i < steps.length; i++) {
      const value = tracker ? tracker.named(cursor, names ? names[i] : i, steps[i]) : steps[i](cursor);
      if (value === FAIL) break;
      values[i] = value;
    }
    cursor.frame = frame;
    return i < steps.length ? FAIL : names ? assemble(node, values) : values;
  };
}
