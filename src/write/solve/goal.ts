// What the solver looks for, and what the inverses of refs tell of it.

import { isStackOverflow } from "../../core/active.js";
import type { Expr } from "../../core/refs.js";
import type { Requirement } from "../slots.js";

/** What a value that the solver looks for must be. */
export interface Goal {
  readonly accepts: (value: unknown) => boolean;
  /** Values known to be right, up to their type: 1 may stand for 1n, true or "1". */
  readonly wanted: readonly unknown[];
  /** The size that a function of the value must give, and that function. */
  readonly size?: number;
  readonly measure?: (value: unknown) => unknown;
  /** Numbers that the value is compared with, such as a position. */
  readonly hints?: readonly number[];
  /** Any value from some point on will do, and the least is wanted. */
  readonly isBound?: boolean;
  /** A value of the right shape to start from, where there is no node to make one up. */
  readonly sample?: unknown;
  /** The value will be a size, so random numbers should be small. */
  readonly small?: boolean;
  /** The goals that together make this one. Each may be met through another field of the value. */
  readonly parts?: readonly Goal[];
  /** Each part sees the value through a function, perhaps only some of its bits, so an inverse is just a hint. */
  readonly packed?: boolean;
  /** For a part that sees one field of the value through `ref.get`: the keys that lead there, and what it may be. */
  readonly reach?: { readonly path: readonly PropertyKey[]; readonly wanted: readonly unknown[] };
}

/** How many exceptions the grammar's functions have thrown at the solver. A search that met one may not be repeatable. */
export const exceptions = { count: 0 };

/** Runs a function on a value that may not be meant for it. Gives `otherwise` if it throws, unless the stack is full. */
export function attempting<T>(run: () => T, otherwise: T): T {
  try {
    return run();
  } catch (error) {
    if (isStackOverflow(error)) throw error;
    exceptions.count++;
    return otherwise;
  }
}

export const passes = ({ accepts }: Pick<Goal, "accepts">, candidate: unknown): boolean =>
  attempting(() => accepts(candidate), false);

export const goalOf = ({ meets, wanted, role }: Requirement, key: unknown): Goal => ({
  accepts: (value) => meets(value, key as never),
  wanted: wanted(key as never),
  small: role === "made-up size",
});

export function spellingsOf(key: unknown): unknown[] {
  if (key === "true" || key === "false") return [key, key === "true"];
  if (typeof key === "string" && /^-?\d+$/.test(key)) return [key, BigInt(key)];
  if (!Number.isInteger(key)) return [key];
  return [key, BigInt(key as number), ...(key === 0 || key === 1 ? [key === 1] : []), String(key)];
}

/** What the input of an expression must be for it to give `wanted`, where inverses tell. It stops at a `ref.get`. */
function undo(expr: Expr, wanted: unknown): { input: Expr; wanted: unknown[] } {
  if (expr.op !== "derived" || expr.key !== undefined) return { input: expr, wanted: [wanted] };
  const { inverse, inputs } = expr;
  const nothing = { input: expr, wanted: [] };
  return inverse ? attempting(() => undo(inputs[0], inverse(wanted)), nothing) : nothing;
}

/** What a field must be for an expression over it to give `wanted`, where inverses tell. */
export function invert(expr: Expr, value: unknown): unknown[] {
  const { input, wanted } = undo(expr, value);
  return input.op === "derived" ? [] : wanted;
}

/** Whether `invert` can ever tell. */
export const isInvertible = (expr: Expr): boolean =>
  expr.op !== "derived" || (expr.inverse !== undefined && isInvertible(expr.inputs[0]));

/** The keys through which an expression reads its field, if it does nothing but `ref.get`. */
export function keysOf(expr: Expr): PropertyKey[] | undefined {
  if (expr.op !== "derived") return [];
  const path = expr.key === undefined ? undefined : keysOf(expr.inputs[0]);
  return path && [...path, expr.key as PropertyKey];
}

/** The one field of a struct's value that an expression reads through `ref.get`, if that is all it reads. */
export function reachOf(expr: Expr, values: readonly unknown[]): Goal["reach"] {
  let inner = expr;
  while (inner.op === "derived" && inner.inputs.length === 1 && !keysOf(inner)) inner = inner.inputs[0];
  const path = keysOf(inner);
  if (!path?.length) return undefined;
  const undone = values.map((value) => undo(expr, value)).filter(({ input }) => input === inner);
  return { path, wanted: undone.flatMap(({ wanted }) => wanted) };
}
