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
  return { kind: "sequence", step: sequenceStep, children: items, items, pick, unnamed };
}

/** Runs nodes in order and keeps the value of one. */
export const pick = (index: number, items: readonly Node[]): SequenceNode => sequenceNode(items, index);

/** A sequence whose indexes would mean nothing in a path. */
export const unnamedRow = (...items: Node[]): SequenceNode => sequenceNode(items, undefined, true);

function sequenceStep({ items, pick, unnamed }: SequenceNode, child: ChildStep): Step {
  const steps = items.map((item, index) => child(item, pick !== undefined && pick !== index));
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
