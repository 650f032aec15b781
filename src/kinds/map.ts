import { FAIL, type Step } from "../core/cursor.js";
import { settled } from "../core/deferred.js";
import { describe } from "../core/describe.js";
import { Rejection } from "../core/tracker.js";
import type { ChildStep, Node, Wrapper } from "./node.js";

/** Gives `apply` of the inner value. */
export interface MapNode extends Wrapper<"map"> {
  /** "check" and "verify" may return a `Rejection`; "verify" otherwise returns its argument. */
  readonly role: "map" | "check" | "verify";
  readonly apply: (value: unknown) => unknown;
  /** All that a "verify" does, where that is one call. */
  readonly test?: (value: unknown) => unknown;
  /** Those of the library's own nodes may return a `Rejection`. */
  readonly inverse?: (value: unknown) => unknown;
  /** What to call it, and what to advise, if it lacks an inverse and is not the user's own `map`. */
  readonly oneWay?: { readonly part: string; readonly remedy: string };
  /** Stands in for `inverse` where values may be rounded: it gives the input whose value is nearest. */
  readonly nearest?: (value: unknown) => unknown;
  /** Set where the values are all the whole numbers below it, so that a small one can be generated as a size. */
  readonly below?: number;
  /** The one value that a "verify" passes, where that is known. */
  readonly only?: unknown;
  /** Values that generated inputs should hold often, and that `inverse` can write. */
  readonly edges?: readonly unknown[];
}

type Callback = (value: never) => unknown;

function mapNode(step: MapNode["step"], role: MapNode["role"], inner: Node, to: Callback, from?: Callback): MapNode {
  const [apply, inverse] = [to as MapNode["apply"], from as MapNode["inverse"]];
  return { kind: "map", step, children: [inner], inner, role, apply, inverse };
}

export const mapped = (inner: Node, to: Callback, from?: Callback): MapNode => mapNode(mapStep, "map", inner, to, from);

/** Like `mapped`, but `apply` may return a `Rejection`. */
export const checked = (
  inner: Node,
  apply: Callback,
  inverse?: Callback,
  role: "check" | "verify" = "check",
): MapNode => mapNode(checkStep, role, inner, apply, inverse);

export function verified(inner: Node, test: (value: unknown) => unknown, expected: string): MapNode {
  const rejection = new Rejection(expected);
  return Object.assign(
    checked(inner, (value) => (test(value) ? value : rejection), undefined, "verify"),
    { test },
  );
}

function mapStep(node: MapNode, child: ChildStep): Step {
  const { apply } = node;
  const inner = child(node.inner);
  return (cursor) => {
    const value = inner(cursor);
    return value === FAIL ? FAIL : apply(value);
  };
}

function checkStep(node: MapNode, child: ChildStep): Step {
  const { apply } = node;
  const inner = child(node.inner);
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
