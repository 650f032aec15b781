import { type Cursor, FAIL, type Step } from "../core/cursor.js";
import { settled } from "../core/deferred.js";
import { describe } from "../core/describe.js";
import type { ChildStep, FlatMapNode, GuardNode, LazyNode, MapNode, SpanNode } from "../core/nodes.js";
import { Rejection } from "../core/tracker.js";
import { matched } from "./leaves.js";
import { named } from "./sequence.js";

export function mapStep({ role, apply }: MapNode, inner: Step): Step {
  if (role === "map") {
    return (cursor) => {
      const value = inner(cursor);
      return value === FAIL ? FAIL : apply(value);
    };
  }
  return (cursor) => {
    const { pos: start, tracker } = cursor;
    const before = tracker?.best;
    const value = inner(cursor);
    const result = value === FAIL ? FAIL : apply(value);
    if (!(result instanceof Rejection)) return result;
    if (!tracker) return FAIL;
    tracker.best = before;
    const { expected, finding, offset } = result;
    const pos = offset === undefined ? start : start + offset - cursor.offsetOf(start);
    // The input itself says more than "a list of 2" or "an object" would.
    const isComposite = typeof value === "object" && value !== null && !(value instanceof Uint8Array);
    const found = finding?.found ?? (isComposite ? undefined : describe(value));
    return cursor.mismatch(expected, pos, { found, cause: settled(finding?.cause) });
  };
}

export function flatMapStep({ inner, next }: FlatMapNode, child: ChildStep): Step {
  const first = child(inner);
  return (cursor) => {
    const value = first(cursor);
    if (value === FAIL) return FAIL;
    const { unit, tracker } = cursor;
    const runnable = next(value);
    return cursor.nest(tracker ? tracker.stepFor(runnable.node, unit) : runnable.step(unit, 0));
  };
}

/** The value of a span that began at `start` and whose inner node gave `value`. */
export function spanValue({ gives, text }: SpanNode, cursor: Cursor, start: number, value: unknown): unknown {
  if (value === FAIL) return FAIL;
  if (gives === "offsets") return { start: cursor.offsetOf(start), end: cursor.offsetOf(cursor.pos), value };
  const input = matched(cursor, start, text);
  return gives === "input" || input === FAIL ? input : [input, value];
}

export function spanStep(node: SpanNode, child: ChildStep): Step {
  const inner = child(node.inner, node.gives === "input");
  return (cursor) => {
    const { pos: start, tracker } = cursor;
    const value = tracker && node.gives === "input" ? tracker.withoutIndexes(cursor, inner) : inner(cursor);
    return spanValue(node, cursor, start, value);
  };
}

export function lazyStep({ resolve }: LazyNode, child: ChildStep): Step {
  let step: Step | undefined;
  return (cursor) => {
    step ??= child(resolve());
    return cursor.nest(step);
  };
}

/** The outcome of a guard that began at `start` and whose inner node gave `value`. */
export function guarded({ rule }: GuardNode, cursor: Cursor, start: number, value: unknown): unknown {
  if (value === FAIL) {
    if (rule === "cut") cursor.stop ??= "cut";
    if (rule === "complete" && cursor.stop === "incomplete") {
      cursor.stop = undefined;
      cursor.tracker?.absorb(cursor.tracker.fatal);
    }
    if (rule !== "not" || cursor.stop) return FAIL;
    cursor.pos = start;
    return undefined;
  }
  if (rule === "peek") cursor.pos = start;
  return rule === "not" || (rule === "progress" && cursor.pos === start) ? FAIL : value;
}

export function guardStep(node: GuardNode, child: ChildStep): Step {
  const inner = child(node.inner);
  const { rule, label = "something else" } = node;
  if (rule === "context") return (cursor) => named(cursor, label, inner);
  const speaksForInner = rule === "not" || rule === "expecting";
  return (cursor) => {
    const { pos: start, tracker } = cursor;
    const before = tracker?.best;
    const innerValue = inner(cursor);
    const value = guarded(node, cursor, start, innerValue);
    if (!tracker || cursor.stop) return value;
    if (speaksForInner || (rule === "peek" && value !== FAIL)) tracker.best = before;
    return value === FAIL && (speaksForInner || innerValue !== FAIL) ? cursor.mismatch(label, start) : value;
  };
}
