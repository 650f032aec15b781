// The code for `.computed`. A rule is one more use of its field, and a visible field is only checked.

import { factsOf } from "../../analysis/facts.js";
import { fixedSize } from "../../analysis/size.js";
import { BYTES } from "../../core/cursor.js";
import type { FieldExpr, Scope } from "../../core/refs.js";
import type { Node } from "../../kinds/node.js";
import type { Rule } from "../constructs/computed.js";
import type { StructLayout } from "../constructs/fields.js";
import type { HiddenField } from "../hidden-field.js";
import type { Code } from "./code.js";
import { emitUse, misses } from "./locals.js";
import { type LocalStruct, localOf, NeedsClosure } from "./scopes.js";
import { emitResolve } from "./settle.js";

/** Whether generated code can apply a struct's rules in one round. Sums that cover each other take several. */
export function holdInOneRound({ rules, open, node }: StructLayout, code: Code): boolean {
  const first = rules.findIndex(({ bytes }) => bytes);
  if (first < 0) return true;
  const isFixed = (field: HiddenField | undefined): boolean =>
    !field || fixedSize(node.items[field.index], BYTES) !== undefined;
  const isLast = rules.slice(first + 1).every(({ bytes, index }) => !bytes && !open[index]);
  return isLast && !code.phase && open.every(isFixed);
}

/** Emits what a sum covers. A `rest` in it may be a heap, which must then be there when the sum is taken. */
export function emitSummed(code: Code, node: Node, fail: string, body: (fail: string) => void): void {
  if (factsOf(node).place === 0) body(fail);
  else {
    code.line("w.layout.summing++;");
    code.enclosed(fail, "w.layout.summing--;", body);
  }
}

export function emitRule(code: Code, struct: LocalStruct, { expr, use }: Rule, fail: string): void {
  const wanted = emitResolve(code, expr, fail);
  if (wanted === undefined) throw new NeedsClosure(struct);
  const own = localOf(code, use.expr as FieldExpr);
  if (typeof own === "object") emitUse(code, own, use, wanted);
  else code.line(`if (${own} !== ${wanted} && ${misses(code, use, own as string, wanted)}) ${fail}`);
}

/** Emits a rule over the struct's own bytes. `starts` has the buffer position and then the length before each field. */
export function emitSumRule(
  code: Code,
  struct: LocalStruct,
  rule: Rule,
  [mark, ...starts]: readonly string[],
  fail: string,
): void {
  const offsetOf = (index: number): string => `${starts[index]} - ${starts[0]}`;
  const bytes = code.callOut(`o.since(${mark})`);
  code.line(`if (${bytes}.length > ${offsetOf(rule.after)}) ${bytes} = ${bytes}.slice(0, ${offsetOf(rule.after)});`);
  code.line(`for (let i = ${offsetOf(rule.index)}; i < ${offsetOf(rule.index + 1)}; i++) ${bytes}[i] = 0;`);
  const scope = { scopes: [rule.bytes as Scope], fields: [bytes], path: code.around.path };
  code.inside({ structs: [...code.around.structs, scope] }, () => emitRule(code, struct, rule, fail));
}
