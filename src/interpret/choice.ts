import { FAIL, type Step } from "../core/cursor.js";
import { describe } from "../core/describe.js";
import type { ChildStep, ChoiceNode, DispatchNode } from "../core/nodes.js";
import { named } from "./sequence.js";

export function choiceStep({ options, label }: ChoiceNode, child: ChildStep): Step {
  const steps = options.map((option) => child(option));
  return (cursor) => {
    const start = cursor.pos;
    for (let i = 0; i < steps.length; i++) {
      const value = steps[i](cursor);
      if (value !== FAIL || cursor.stop) return value;
      cursor.pos = start;
    }
    return label === undefined ? FAIL : cursor.mismatch(label);
  };
}

/** The value of a dispatch, from the values of its selector and of the case at `index`. */
export function dispatched({ shape, cases }: DispatchNode, index: number, selected: unknown, value: unknown): unknown {
  if (shape === "plain" || value === FAIL) return value;
  if (shape === "enum") return index < 0 ? selected : value;
  return index < 0 ? { type: "unknown", tag: selected, value } : { type: cases[index].name, value };
}

export function dispatchStep(node: DispatchNode, child: ChildStep): Step {
  const selector = child(node.selector);
  const steps = node.cases.map((entry) => child(entry.node));
  const otherwise = node.otherwise && child(node.otherwise);
  return (cursor) => {
    const { pos: start, tracker } = cursor;
    const before = tracker?.best;
    const selected = selector(cursor);
    if (selected === FAIL) return FAIL;
    const index = node.indexOf(selected);
    const step = index < 0 ? otherwise : steps[index];
    if (step) {
      const name = tracker && node.shape === "tagged" ? (node.cases[index]?.name ?? "unknown") : undefined;
      return dispatched(node, index, selected, name === undefined ? step(cursor) : named(cursor, name, step));
    }
    if (!tracker) return FAIL;
    tracker.best = before;
    return cursor.mismatch(node.label, start, { found: describe(selected) });
  };
}
