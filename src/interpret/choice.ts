import { CHARS, FAIL, type Step, type Unit } from "../core/cursor.js";
import { describe } from "../core/describe.js";
import type { ChildStep, ChoiceNode, DispatchNode } from "../core/nodes.js";
import { CODES, refusesCode } from "./first-codes.js";
import { named } from "./sequence.js";

/** A parser that was built for one value never earns back the analysis. */
const RUNS_BEFORE_PRUNING = 2;

export function choiceStep({ options, label }: ChoiceNode, child: ChildStep, _: boolean, unit: Unit): Step {
  const all = options.map((option) => child(option));
  // The options worth trying, for each next code unit that has been met. Errors must list them all.
  const byCode: (Step[] | undefined)[] = [];
  let runs = 0;
  const optionsAt = (code: number): Step[] => {
    byCode[code] ??= all.filter((_, index) => !refusesCode(options[index], unit, code));
    return byCode[code];
  };
  return (cursor) => {
    const start = cursor.pos;
    let steps = all;
    if (runs < RUNS_BEFORE_PRUNING) runs++;
    else if (start < cursor.end && unit <= CHARS && !cursor.tracker) {
      const code = unit === CHARS ? cursor.text.charCodeAt(start) : cursor.bytes[start];
      if (code < CODES) steps = byCode[code] ?? optionsAt(code);
    }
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
  const { indexOf, shape } = node;
  const names = node.cases.map(({ name }) => name);
  return (cursor) => {
    const { pos: start, tracker } = cursor;
    const before = tracker?.best;
    const selected = selector(cursor);
    if (selected === FAIL) return FAIL;
    const index = indexOf(selected);
    if (index >= 0 && !tracker) {
      const value = steps[index](cursor);
      return shape === "tagged" && value !== FAIL ? { type: names[index], value } : value;
    }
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
