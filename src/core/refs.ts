/** The identity of one call of `extend` or `each`. */
export type Scope = object;

export interface FieldExpr {
  readonly op: "field";
  readonly scope: Scope;
  readonly index: number;
  readonly name: string;
}

export interface DerivedExpr {
  readonly op: "derived";
  readonly inputs: readonly Expr[];
  readonly compute: (...values: unknown[]) => unknown;
  readonly inverse?: (value: unknown) => unknown;
  /** Set where `compute` does nothing but read this key of its input. */
  readonly key?: PropertyKey;
}

export type Expr = { readonly op: "constant"; readonly value: unknown } | FieldExpr | DerivedExpr;

/** The fields that an expression reads. */
export const fieldsOf = (expr: Expr): FieldExpr[] =>
  expr.op === "derived" ? expr.inputs.flatMap(fieldsOf) : expr.op === "field" ? [expr] : [];

/** The fields that one running struct has read. Recursion makes a frame for each level. */
export interface Frame {
  readonly scopes: readonly Scope[];
  readonly values: unknown[];
  readonly parent: Frame | undefined;
  /** A ref was looked up past this frame. `memo` learns from it that a result depends on its surroundings. */
  crossed: boolean;
}

export const newFrame = (scopes: readonly Scope[], values: unknown[], parent: Frame | undefined): Frame => ({
  scopes,
  values,
  parent,
  crossed: false,
});

export function frameOf(field: FieldExpr, innermost: Frame | undefined): Frame {
  for (let frame = innermost; frame; frame = frame.parent) {
    if (frame.scopes.includes(field.scope)) return frame;
    frame.crossed = true;
  }
  throw new TypeError(`the ref to "${field.name}" is used outside its struct`);
}

export function evaluate(expr: Expr, frame: Frame | undefined): unknown {
  if (expr.op === "constant") return expr.value;
  if (expr.op === "field") return frameOf(expr, frame).values[expr.index];
  const { inputs, compute } = expr;
  return inputs.length === 1
    ? compute(evaluate(inputs[0], frame))
    : compute(...inputs.map((input) => evaluate(input, frame)));
}
