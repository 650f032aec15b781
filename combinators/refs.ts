import { describe } from "../src/core/describe.js";
import type { Expr } from "../src/core/refs.js";
import type { Infer, Ref } from "../src/core/types.js";
import { valueNode } from "../src/kinds/value.js";
import { holderOf } from "../src/run/parser.js";
import { type Callback, callback, nodeOf } from "./build.js";

/** JavaScript calls `valueOf` on each operand of arithmetic or of a comparison. */
function refuseArithmetic(): never {
  throw new TypeError(
    "a ref has no value while the grammar is built; compute with ref.map((value) => ...), or from several refs with derive",
  );
}

export function refOf<T>(expr: Expr): Ref<T> {
  const map = (compute: Callback, inverse?: Callback): Ref<unknown> =>
    refOf({
      op: "derived",
      inputs: [expr],
      compute: callback("a ref's function", compute),
      inverse: inverse && callback("an inverse", inverse),
    });
  const get = (key: PropertyKey): Ref<unknown> => {
    if (typeof key !== "string" && typeof key !== "number")
      throw new TypeError(`get takes a field's name, not ${describe(key)}`);
    return refOf({
      op: "derived",
      inputs: [expr],
      compute: (value) => (value as Record<PropertyKey, unknown>)[key],
      key,
    });
  };
  return Object.assign(holderOf(valueNode(expr)), { map, get, valueOf: refuseArithmetic }) as never;
}

export function exprOf(ref: unknown): Expr {
  const node = nodeOf(ref);
  if (node.kind === "value") return node.expr;
  throw new TypeError("expected a ref, as struct(...).extend hands out, not a parser");
}

/**
 * A ref computed from several refs.
 *
 * @example
 * struct({ width: u8, height: u8 }).extend(({ width, height }) => ({
 *   pixels: take(derive([width, height], (w, h) => w * h)),
 * }));
 */
export function derive<const Rs extends readonly Ref<unknown>[], T>(
  refs: Rs,
  compute: (...values: { -readonly [K in keyof Rs]: Infer<Rs[K]> }) => T,
): Ref<T> {
  return refOf({ op: "derived", inputs: refs.map(exprOf), compute: callback("derive's function", compute) });
}
