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
import { type EmitStep, NeedsClosure, type Source } from "./code.js";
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

const structOf = (source: Source, { scope }: FieldExpr): LocalStruct | undefined =>
  source.around.structs.findLast(({ scopes }) => scopes.includes(scope));

function emitValue(source: Source, expr: Expr): string {
  if (expr.op === "constant") return source.constant(expr.value);
  if (expr.op === "field") return structOf(source, expr)?.fields[expr.index] as string;
  return source.declare(
    `${source.constant(expr.compute)}(${expr.inputs.map((input) => emitValue(source, input)).join(", ")})`,
  );
}

export function lookUp(source: Source, expr: Expr): Lookup {
  const fields = fieldsOf(expr);
  const locals = fields.map((field) => structOf(source, field)?.fields[field.index]);
  if (locals.every((local) => typeof local === "string")) return { value: emitValue(source, expr) };
  const [open] = locals;
  if (typeof open === "object" && locals.length === 1)
    return { open, struct: structOf(source, fields[0]) as LocalStruct };
  const owner = fields.map((field) => structOf(source, field)).find((struct) => struct !== undefined);
  if (owner) throw new NeedsClosure(owner);
  return undefined;
}

/** Records a use of an open field, and gives its variable. `selects` is for the selector of a dispatch, which earlier uses may have decided. */
export function emitUse(
  source: Source,
  { open, struct }: { open: OpenLocal; struct: LocalStruct },
  use: Use,
  key: string,
  selects: boolean,
): string {
  const isMeasured = open.field.fieldClass === "measured";
  const isRepeated = source.around.loops > struct.loops;
  const mayBeDecided =
    selects && open.uses.some((earlier) => isInvertible(earlier.use.expr) || earlier.use.expr === use.expr);
  if (mayBeDecided || (!isMeasured && (isRepeated || open.uses.some((earlier) => earlier.use === use))))
    throw new NeedsClosure(struct);
  const variable = source.name("n");
  open.uses.push({ use, key: variable, selects });
  source.needs.push(variable);
  if (use.role === "value")
    source.line(`if (!${source.constant(isKey)}(${key}) || ${key} === ${UNUSED}) ${source.giveUp}`);
  if (isRepeated) source.line(`if (${variable} !== ${UNUSED} && ${variable} !== ${key}) ${source.giveUp}`);
  source.line(`${variable} = ${key};`);
  return variable;
}

export const declarationsOf = (opens: readonly OpenLocal[]): string =>
  opens.flatMap(({ uses }) => uses.map(({ key }) => `let ${key} = ${UNUSED};`)).join(" ");

function emitSolved(source: Source, { field, hole, uses }: OpenLocal, struct: LocalStruct, fail: string): void {
  if (!field.answers) throw new NeedsClosure(struct);
  const question = source.declare(`${source.constant(field.answers)}.root`);
  for (const { use, key } of uses)
    source.line(`if (${key} !== ${UNUSED}) ${question} = ${question}.and(${source.constant(use)}).and(${key});`);
  const piece = source.declare(`${question}.answer?.piece`);
  source.check();
  source.line(`if (${piece} === undefined || ${question}.answer.unsure) {`);
  const unit = !hole.phase ? BYTES : hole.phase.msb ? MSB_BITS : LSB_BITS;
  const known = [
    field,
    unit,
    struct.scopes,
    source.made(
      listFrom,
      uses.map(({ use }) => use),
    ),
  ].map((value) => source.constant(value));
  const solved = source.callOut(
    `${source.constant(solveApart)}(w, ${known.join(", ")}, [${uses.map(({ key }) => key).join(", ")}])`,
  );
  source.line(`if ((${piece} = ${solved}) === undefined) ${fail} }`);
  emitPatchPiece(source, hole, piece);
}

/** Gives an open field its value, and patches it in. */
export function emitSettle(source: Source, open: OpenLocal, struct: LocalStruct, fail: string): void {
  const { field, hole, uses } = open;
  if (field.fieldClass !== "measured" || !field.node || !holdsSize(field.node)) {
    emitSolved(source, open, struct, fail);
    return;
  }
  const size = source.declare(String(UNUSED));
  for (const { key } of uses)
    source.line(
      `if (${size} === ${UNUSED}) ${size} = ${key}; else if (${key} !== ${UNUSED} && ${key} !== ${size}) ${fail}`,
    );
  source.line(`if (${size} === ${UNUSED}) ${size} = 0;`);
  emitPatchSize(source, hole, planInteger(field.node, true), size, fail);
}

export const emitNeed: EmitStep<NeedStep> = (step, source, value, fail) => {
  const { use } = step;
  const key = step.key === undefined ? value : source.constant(step.key);
  const found = lookUp(source, use.expr);
  if (!found) source.call(step, value, fail);
  else if ("open" in found) emitUse(source, found, use, key, false);
  else if (use.role === "selector") source.line(`if (!${source.constant(use.meets)}(${found.value}, ${key})) ${fail}`);
  else if (use.role === "size")
    source.line(`if (${found.value} !== ${key} && ${source.constant(toSize)}(${found.value}) !== ${key}) ${fail}`);
  else source.line(`if (${differ(source, found.value, key)}) ${fail}`);
};

/** The condition under which two variables are not equal in content. */
export const differ = (source: Source, left: string, right: string): string =>
  `(${left} !== ${right} || ${left} === 0) && !Object.is(${left}, ${right}) && (typeof ${left} !== "object" || !${source.constant(isEqual)}(${left}, ${right}))`;
