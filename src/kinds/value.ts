import type { Step } from "../core/cursor.js";
import { type Expr, evaluate } from "../core/refs.js";
import type { Kind } from "./node.js";

/** Consumes nothing and gives a constant or the value of a ref. */
export interface ValueNode extends Kind<"value"> {
  readonly expr: Expr;
}

export const valueNode = (expr: Expr): ValueNode => ({ kind: "value", step: valueStep, children: [], expr });

export const constant = (value: unknown): ValueNode => valueNode({ op: "constant", value });

function valueStep({ expr }: ValueNode): Step {
  return (cursor) => evaluate(expr, cursor.frame);
}
