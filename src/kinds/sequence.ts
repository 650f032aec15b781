import { FAIL, type Step } from "../core/cursor.js";
import type { ChildStep, Kind, Node } from "./node.js";

/** Runs items in order, and gives all their values or one of them. */
export interface SequenceNode extends Kind<"sequence"> {
  readonly items: readonly Node[];
  /** The one item whose value is kept. Without it, the value is an array. */
  readonly pick?: number;
  /** Its items are a combinator's inner workings, so paths leave their indexes out. */
  readonly unnamed?: boolean;
}

export function sequenceNode(items: readonly Node[], pick?: number, unnamed?: boolean): SequenceNode {
  return pick === undefined ? tupleNode(items, unnamed) : { ...tupleNode(items, unnamed), step: pickStep, pick };
}

/** Runs nodes in order and keeps all their values. */
export function tupleNode(items: readonly Node[], unnamed?: boolean): SequenceNode {
  return { kind: "sequence", step: tupleStep, children: items, items, pick: undefined, unnamed };
}

/** Runs nodes in order and keeps the value of one. */
export const pick = (index: number, items: readonly Node[]): SequenceNode => sequenceNode(items, index);

/** A sequence whose indexes would mean nothing in a path. */
export const unnamedRow = (...items: Node[]): SequenceNode => tupleNode(items, true);

function pickStep({ items, pick }: SequenceNode, child: ChildStep): Step {
  const steps = items.map((item, index) => child(item, pick !== index));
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

function tupleStep({ items, unnamed }: SequenceNode, child: ChildStep): Step {
  const steps = items.map((item) => child(item));
  return (cursor) => {
    const tracker = unnamed ? undefined : cursor.tracker;
    const values = new Array<unknown>(steps.length);
    for (let i = 0; i < steps.length; i++) {
      const value = tracker ? tracker.named(cursor, i, steps[i]) : steps[i](cursor);
      if (value === FAIL) return FAIL;
      values[i] = value;
    }
    return values;
  };
}
