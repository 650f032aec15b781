import { FAIL, type Step } from "../core/cursor.js";
import { describe } from "../core/describe.js";
import { keyOf } from "../core/keys.js";
import type { ChildStep, Kind, Node } from "./node.js";
import { named } from "./support/named.js";

export interface Case {
  /** The selector's value, as `keyOf` spells it. */
  readonly key: number | string;
  readonly node: Node;
  /** The variant's name in a tagged union. */
  readonly name?: string;
}

/** Runs the case whose key the selector gives. */
export interface DispatchNode extends Kind<"dispatch"> {
  readonly selector: Node;
  readonly cases: readonly Case[];
  readonly otherwise?: Node;
  /** "tagged" wraps values as variants; "enum" gives an unknown selector's own value. */
  readonly shape: "plain" | "tagged" | "enum";
  readonly label: string;
  /** The index of the case for a selector's value, or -1. */
  readonly indexOf: (selected: unknown) => number;
}

/** Whether a key is a number that one byte can hold. */
export const isByte = (key: unknown): key is number => typeof key === "number" && (key & 255) === key;

/** Whether the next byte is the selector, and only the keys of the cases can match. */
export const selectsByByte = ({ selector, otherwise }: DispatchNode): boolean =>
  selector.kind === "number" && selector.type === "uint" && selector.size === 1 && !otherwise;

export function dispatchNode(
  shape: DispatchNode["shape"],
  selector: Node,
  cases: Case[],
  otherwise?: Node,
): DispatchNode {
  const indexes = new Map<unknown, number>();
  for (const [index, { key }] of cases.entries()) {
    if (!indexes.has(key)) indexes.set(key, index);
    else if (shape !== "enum") throw new TypeError(`the tag ${describe(key)} is used twice`);
  }
  const keys = cases.slice(0, 12).map(({ key }) => describe(key));
  const label = `one of ${keys.join(", ")}${cases.length > 12 ? ", ..." : ""}`;
  const byByte = new Array<number>(256).fill(-1);
  for (const [key, index] of indexes) if (isByte(key)) byByte[key] = index;
  const indexOf = (selected: unknown): number =>
    isByte(selected) ? byByte[selected] : (indexes.get(keyOf(selected)) ?? -1);
  const children = [selector, ...(otherwise ? [otherwise] : []), ...cases.map(({ node }) => node)];
  return { kind: "dispatch", step: dispatchStep, children, shape, selector, cases, otherwise, label, indexOf };
}

/** The node of each case, and then `otherwise`. */
export const branchesOf = ({ cases, otherwise }: DispatchNode): Node[] =>
  cases.map(({ node }) => node).concat(otherwise ?? []);

/** The value of a dispatch, from the values of its selector and of the case at `index`. */
export function dispatched({ shape, cases }: DispatchNode, index: number, selected: unknown, value: unknown): unknown {
  if (shape === "plain" || value === FAIL) return value;
  if (shape === "enum") return index < 0 ? selected : value;
  return index < 0 ? { type: "unknown", tag: selected, value } : { type: cases[index].name, value };
}

function dispatchStep(node: DispatchNode, child: ChildStep): Step {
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
