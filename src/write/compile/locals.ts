// Generated code keeps the fields of a struct in variables instead of a frame. An open field has a variable for each of its
// uses, which holds that use's key. It does so only where nothing would settle the field before the struct ends.

import { BYTES, LSB_BITS, MSB_BITS } from "../../core/cursor.js";
import { isEqual } from "../../core/difference.js";
import { type Expr, type FieldExpr, fieldsOf, type Scope } from "../../core/refs.js";
import { holdsSize } from "../../kinds/support/integers.js";
import { toSize } from "../../kinds/support/size.js";
import { listFrom } from "../../run/helpers.js";
import { planInteger } from "../constructs/number.js";
import type { Use } from "../slots.js";
import { isKey } from "../solve/answers.js";
import { isInvertible } from "../solve/goal.js";
import type { HiddenField } from "../solve/settle.js";
import type { NeedStep } from "../steps.js";
import { type Code, type EmitStep, NeedsClosure } from "./code.js";
import { solveApart, UNUSED } from "./helpers.js";
import { emitPatchPiece, emitPatchSize, type SourceHole } from "./holes.js";

export interface OpenLocal {
  readonly field: HiddenField;
  readonly hole: SourceHole;
  readonly uses: { readonly use: Use; readonly key: string; readonly selects: boolean }[];
}

export interface LocalStruct {
  readonly scopes: readonly Scope[];
  /** For each field so far that refs may read: the variable with its value, or its hole. */
  readonly fields: (string | OpenLocal | undefined)[];
  /** How many loops the struct stands in. */
  readonly loops: number;
}

/** What the variables know of an expression: its value, the one open field that it reads, or nothing. */
export type Lookup =
  { readonly value: string } | { readonly open: OpenLocal; readonly struct: LocalStruct } | undefined;

const structOf = (code: Code, { scope }: FieldExpr): LocalStruct | undefined =>
  code.around.structs.findLast(({ scopes }) => scopes.includes(scope));

function emitValue(code: Code, expr: Expr): string {
  if (expr.op === "constant") return code.constant(expr.value);
  if (expr.op === "field") return structOf(code, expr)?.fields[expr.index] as string;
  return code.declare(
    `${code.constant(expr.compute)}(${expr.inputs.map((input) => emitValue(code, input)).join(", ")})`,
  );
}

export function lookUp(code: Code, expr: Expr): Lookup {
  const fields = fieldsOf(expr);
  const locals = fields.map((field) => structOf(code, field)?.fields[field.index]);
  if (locals.every((local) => typeof local === "string")) return { value: emitValue(code, expr) };
  const [open] = locals;
  if (typeof open === "object" && locals.length === 1)
    return { open, struct: structOf(code, fields[0]) as LocalStruct };
  const owner = fields.map((field) => structOf(code, field)).find((struct) => struct !== undefined);
  if (owner) throw new NeedsClosure(owner);
  return undefined;
}

/** Records a use of an open field, and gives its variable. `selects` is for the selector of a dispatch, which earlier uses may have decided. */
export function emitUse(
  code: Code,
  { open, struct }: { open: OpenLocal; struct: LocalStruct },
  use: Use,
  key: string,
  selects: boolean,
): string {
  const isMeasured = open.field.fieldClass === "measured";
  const isRepeated = code.around.loops > struct.loops;
  const mayBeDecided =
    selects && open.uses.some((earlier) => isInvertible(earlier.use.expr) || earlier.use.expr === use.expr);
  if (mayBeDecided || (!isMeasured && (isRepeated || open.uses.some((earlier) => earlier.use === use))))
    throw new NeedsClosure(struct);
  const variable = code.name("n");
  open.uses.push({ use, key: variable, selects });
  code.needs.push(variable);
  if (use.role === "value") code.line(`if (!${code.constant(isKey)}(${key}) || ${key} === ${UNUSED}) ${code.giveUp}`);
  if (isRepeated) code.line(`if (${variable} !== ${UNUSED} && ${variable} !== ${key}) ${code.giveUp}`);
  code.line(`${variable} = ${key};`);
  return variable;
}

export const declarationsOf = (opens: readonly OpenLocal[]): string =>
  opens.flatMap(({ uses }) => uses.map(({ key }) => `let ${key} = ${UNUSED};`)).join(" ");

function emitSolved(code: Code, { field, hole, uses }: OpenLocal, struct: LocalStruct, fail: string): void {
  if (!field.answers) throw new NeedsClosure(struct);
  const question = code.declare(`${code.constant(field.answers)}.root`);
  for (const { use, key } of uses)
    code.line(`if (${key} !== ${UNUSED}) ${question} = ${question}.and(${code.constant(use)}).and(${key});`);
  const piece = code.declare(`${question}.answer?.piece`);
  code.check();
  code.line(`if (${piece} === undefined || ${question}.answer.unsure) {`);
  const unit = !hole.phase ? BYTES : hole.phase.msb ? MSB_BITS : LSB_BITS;
  const known = [
    field,
    unit,
    struct.scopes,
    code.made(
      listFrom,
      uses.map(({ use }) => use),
    ),
  ].map((value) => code.constant(value));
  const solved = code.callOut(
    `${code.constant(solveApart)}(w, ${known.join(", ")}, [${uses.map(({ key }) => key).join(", ")}])`,
  );
  code.line(`if ((${piece} = ${solved}) === undefined) ${fail} }`);
  emitPatchPiece(code, hole, piece);
}

/** Gives an open field its value, and patches it in. */
export function emitSettle(code: Code, open: OpenLocal, struct: LocalStruct, fail: string): void {
  const { field, hole, uses } = open;
  if (field.fieldClass !== "measured" || !field.node || !holdsSize(field.node)) {
    emitSolved(code, open, struct, fail);
    return;
  }
  const size = code.declare(String(UNUSED));
  for (const { key } of uses)
    code.line(
      `if (${size} === ${UNUSED}) ${size} = ${key}; else if (${key} !== ${UNUSED} && ${key} !== ${size}) ${fail}`,
    );
  code.line(`if (${size} === ${UNUSED}) ${size} = 0;`);
  emitPatchSize(code, hole, planInteger(field.node, true), size, fail);
}

export const emitNeed: EmitStep<NeedStep> = (step, code, value, fail) => {
  const { use } = step;
  const key = step.key === undefined ? value : code.constant(step.key);
  const found = lookUp(code, use.expr);
  if (!found) code.call(step, value, fail);
  else if ("open" in found) emitUse(code, found, use, key, false);
  else if (use.role === "selector") code.line(`if (!${code.constant(use.meets)}(${found.value}, ${key})) ${fail}`);
  else if (use.role === "size")
    code.line(`if (${found.value} !== ${key} && ${code.constant(toSize)}(${found.value}) !== ${key}) ${fail}`);
  else code.line(`if (${differ(code, found.value, key)}) ${fail}`);
};

/** The condition under which two variables are not equal in content. */
export const differ = (code: Code, left: string, right: string): string =>
  `(${left} !== ${right} || ${left} === 0) && !Object.is(${left}, ${right}) && (typeof ${left} !== "object" || !${code.constant(isEqual)}(${left}, ${right}))`;
