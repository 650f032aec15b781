import { type Cursor, FAIL, type Step } from "../core/cursor.js";
import type { ChildStep, Kind, Node } from "./node.js";

export interface Fold {
  readonly init: () => unknown;
  readonly step: (total: unknown, item: unknown) => unknown;
  /** Splits a total into items again, for writing. */
  readonly unfold?: (total: unknown) => ArrayLike<unknown> | undefined;
}

/** An open-ended loop. Without `till`, `toEnd` or `isLast` it ends at the first item that does not match. */
export interface RepeatNode extends Kind<"repeat"> {
  readonly item: Node;
  readonly min: number;
  readonly max: number;
  readonly separator?: Node;
  readonly trailing?: boolean;
  readonly till?: Node;
  readonly toEnd?: boolean;
  readonly isLast?: (item: unknown) => unknown;
  readonly fold?: Fold;
  /** Its items are a combinator's inner workings, so paths leave their indexes out. */
  readonly unnamed?: boolean;
}

export type RepeatSettings = Partial<Omit<RepeatNode, keyof Kind<"repeat"> | "item">>;

export function repeatNode(item: Node, settings: RepeatSettings): RepeatNode {
  const children = [item, settings.separator, settings.till].filter((child) => child !== undefined);
  return { kind: "repeat", step: repeatStep, children, item, min: 0, max: Number.POSITIVE_INFINITY, ...settings };
}

/** Stops a loop that would never end. */
export const stuck = (cursor: Cursor): typeof FAIL =>
  cursor.halt("limit", "a repeated parser to consume input", cursor.pos, { found: "an empty match" });

function repeatStep(node: RepeatNode, child: ChildStep): Step {
  const { min, max, trailing, toEnd, isLast, fold, unnamed } = node;
  const item = child(node.item);
  const separator = node.separator && child(node.separator, true);
  const till = node.till && child(node.till);
  const mustMatch = till !== undefined || toEnd === true || isLast !== undefined;
  return (cursor) => {
    const tracker = unnamed ? undefined : cursor.tracker;
    let total = fold ? fold.init() : [];
    for (let count = 0; count < max; count++) {
      const start = cursor.pos;
      if (toEnd && start >= cursor.end && !cursor.partial) break;
      if (till) {
        const last = till(cursor);
        if (last !== FAIL) return [total, last];
        if (cursor.stop) return FAIL;
        cursor.pos = start;
      }
      if (toEnd && start >= cursor.end) return cursor.short("end of input", 1);
      const separated = !separator || count === 0 || separator(cursor) !== FAIL;
      const itemStart = cursor.pos;
      const value = !separated ? FAIL : tracker ? tracker.named(cursor, count, item) : item(cursor);
      if (value === FAIL) {
        if (cursor.stop || mustMatch || count < min) return FAIL;
        cursor.pos = trailing && separated ? itemStart : start;
        break;
      }
      const ends = isLast?.(value);
      if (cursor.pos === start && !ends && !(separator && count === 0)) return stuck(cursor);
      if (fold) total = fold.step(total, value);
      else (total as unknown[]).push(value);
      if (ends) break;
    }
    return total;
  };
}
