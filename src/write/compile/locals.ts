// The code for refs. One whose fields are known is evaluated, and one with an open field leaves a need on that field.

import { isEqual } from "../../core/difference.js";
import { type Expr, type FieldExpr, fieldsOf } from "../../core/refs.js";
import { toSize } from "../../kinds/support/size.js";
import type { Use } from "../slots.js";
import { isInvertible } from "../solve/goal.js";
import type { Code } from "./code.js";
import { UNUSED, unusedKey } from "./helpers.js";
import {
  areExclusive,
  dominates,
  isPointedBefore,
  isRepeated,
  type LocalStruct,
  type LocalUse,
  localOf,
  NeedsClosure,
  type OpenLocal,
  structOf,
} from "./scopes.js";

/** What the variables know of an expression: its value, the one open field that it reads, or nothing. */
export type Lookup = { readonly value: string } | { readonly open: OpenLocal } | undefined;

/** The source of an expression, given that of each field. */
export function sourceOfExpr(code: Code, expr: Expr, sourceOf: (field: FieldExpr) => string): string {
  if (expr.op === "constant") return code.constant(expr.value);
  if (expr.op === "field") return sourceOf(expr);
  return `${code.constant(expr.compute)}(${expr.inputs.map((input) => sourceOfExpr(code, input, sourceOf))})`;
}

export function lookUp(code: Code, expr: Expr): Lookup {
  const fields = fieldsOf(expr);
  for (const field of fields) {
    const open = structOf(code, field)?.fields[field.index];
    // A later use would have had a say in how the two were solved.
    if (typeof open === "object" && open.sharedIn && open.sharedIn !== expr) throw new NeedsClosure(open.struct);
  }
  const locals = fields.map((field) => localOf(code, field));
  if (locals.every((local) => typeof local === "string")) {
    const source = sourceOfExpr(code, expr, (field) => localOf(code, field) as string);
    return { value: expr.op === "derived" ? code.declare(source) : source };
  }
  if (locals.every((local) => local === undefined)) return undefined;
  const [open, other] = new Set(locals.filter((local) => typeof local === "object"));
  if (open && !other && !locals.includes(undefined)) return { open };
  // Two open fields are solved together, and so may be one from outside the function.
  throw new NeedsClosure(open?.struct ?? (fields.map((field) => structOf(code, field)).find(Boolean) as LocalStruct));
}

/** What a use's variable holds until the use is reached, as source. */
export const unusedIn = (code: Code, use: Use): string => code.constant(unusedKey(use));

/** The uses of a field that may have run before this place, in the same run of its struct. */
export function usesBefore(code: Code, { uses, struct }: OpenLocal): LocalUse[] {
  const { path } = code.around;
  return uses.filter(
    (one) => !areExclusive(one.path, path) || (isRepeated(path, struct) && isRepeated(one.path, struct)),
  );
}

/** One of each set of uses that share a variable. */
export const distinct = (uses: readonly LocalUse[]): LocalUse[] =>
  uses.filter(({ key }, index) => uses.findIndex((one) => one.key === key) === index);

/** Declares a use of an open field, whose key the caller then sets. */
export function addUse(code: Code, open: OpenLocal, use: Use, selects: boolean): LocalUse {
  const { path } = code.around;
  const others = fieldsOf(use.expr).filter((field) => localOf(code, field) !== open);
  const before = usesBefore(code, open);
  // In a loop this use also comes before a selector that is emitted already, and may decide it.
  const decidesEarlier = (earlier: LocalUse): boolean =>
    earlier.selects &&
    isRepeated(earlier.path, open.struct) &&
    (earlier.use.expr === use.expr ? !selects || !dominates(earlier.path, path) : isInvertible(use.expr));
  const hasManyKeys = isRepeated(path, open.struct) && (others.length > 0 || use.role === "value");
  const isTwin = (earlier: LocalUse): boolean => earlier.use === use && others.length > 0;
  if (
    hasManyKeys ||
    isPointedBefore(open, path) ||
    before.some((earlier) => decidesEarlier(earlier) || isTwin(earlier))
  )
    throw new NeedsClosure(open.struct);
  const inputs = others.map((field) => [field, code.name("n")] as const);
  for (const [field, variable] of inputs) code.line(`${variable} = ${localOf(code, field)};`);
  // The cases of one `tagged` each write its tag. They share a variable, unless that would reorder the needs.
  const sibling = open.uses.findLastIndex((one) => one.use === use && !before.includes(one));
  const shares =
    use.role === "selector" &&
    others.length === 0 &&
    sibling >= 0 &&
    !open.uses.slice(sibling).some((one) => before.includes(one));
  const local = { use, key: shares ? open.uses[sibling].key : code.name("n"), inputs, path, selects };
  open.uses.push(local);
  code.needs.push(local.key);
  return local;
}

/** Leaves a need on an open field. */
export function emitUse(code: Code, open: OpenLocal, use: Use, key: string): void {
  const { key: variable, path } = addUse(code, open, use, false);
  if (isRepeated(path, open.struct))
    code.line(`if (${variable} !== ${UNUSED} && ${variable} !== ${key}) ${code.giveUp}`);
  code.line(`${variable} = ${key};`);
}

/** The statements that declare the variables of some open fields. */
export const declarationsOf = (code: Code, opens: readonly OpenLocal[]): string =>
  opens
    .flatMap(({ uses, solved, pointer }) => [
      ...solved.map(({ value }) => value),
      ...distinct(uses).flatMap(({ use, key, inputs }) => [
        `${key} = ${unusedIn(code, use)}`,
        ...inputs.map(([, name]) => name),
      ]),
      ...(pointer ? [`${pointer.isReached} = false`] : []),
    ])
    .map((declaration) => `let ${declaration};`)
    .join(" ");

/** The condition under which a value does not meet a use. */
export function misses(code: Code, use: Use, value: string, key: string): string {
  if (use.role === "size") return `${value} !== ${key} && ${code.constant(toSize)}(${value}) !== ${key}`;
  const { expr, meets } = use;
  if (meets === isEqual && expr.op === "constant" && typeof expr.value !== "object")
    return `!Object.is(${key}, ${value})`;
  return meets === isEqual ? differ(code, value, key) : `!${code.constant(meets)}(${value}, ${key})`;
}

/** The condition under which two variables are not equal in content. */
export const differ = (code: Code, left: string, right: string): string =>
  `(${left} !== ${right} || ${left} === 0) && !Object.is(${left}, ${right}) && (typeof ${left} !== "object" || !${code.constant(isEqual)}(${left}, ${right}))`;
