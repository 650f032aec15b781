// The code for tuples and structs.

import { factsOf } from "../../analysis/facts.js";
import { fieldsOf } from "../../core/refs.js";
import type { StructNode } from "../../kinds/struct.js";
import { isHidden, keepsItem } from "../../kinds/support/rows.js";
import { asRead } from "../as-read.js";
import type { StructLayout } from "../constructs/fields.js";
import { checkKeys, visibleNames } from "../constructs/row.js";
import type { GroupStep, PlanStep } from "../steps.js";
import { type Code, type EmitStep, LENGTH } from "./code.js";
import { emitRule, emitSummed, emitSumRule, holdInOneRound } from "./computed.js";
import { emitReserve } from "./holes.js";
import { declarationsOf } from "./locals.js";
import { type LocalStruct, localOf, NeedsClosure, opensOf } from "./scopes.js";
import { emitResolve, emitSettle } from "./settle.js";

/** With more items than this, even their calls would make one function too long. */
const MOST_ITEMS = 400;

/** Whether a step is sure to refuse `undefined`, so that its field need not be looked for. */
const needsValue = ({ op }: PlanStep): boolean => op === "put" || op === "bytes" || op === "copy" || op === "loop";

/**
 * Counts the keys of a value that is not nullish. It is looked at closely only if it is no plain object with `present`
 * keys.
 */
export function emitKeyCheck(
  code: Code,
  record: string,
  present: string,
  visible: readonly string[],
  fail: string,
  known?: readonly string[],
): void {
  const count = code.declare("0");
  const knownKeys = !known
    ? "undefined"
    : `${code.around.tentative ? "" : "w.tentative === 0 ? undefined : "}${code.constant(known)}`;
  const isNoRecord = known ? `typeof ${record} !== "object" || Array.isArray(${record}) || ` : "";
  // A string or a list has a key for each item, so its keys are not counted.
  code.line(`if (${record}.constructor === Object) for (const key in ${record}) ${count}++; else ${count} = -1;`);
  code.line(`if (${count} < 0 || ${count} !== ${present}) {`);
  code.line(
    `if (${isNoRecord}!${code.constant(checkKeys)}(w, ${record}, ${code.constant(visible)}, ${knownKeys})) ${fail}`,
  );
  code.line("}");
}

/** Reads the fields of an object into variables. */
function emitFields({ parts }: GroupStep, node: StructNode, code: Code, record: string, fail: string): string[] {
  code.line(`if (${record} === undefined || ${record} === null) ${fail}`);
  const keys = node.names.map((name) => JSON.stringify(name));
  const has = (index: number): string =>
    node.names[index] in Object.prototype ? `Object.hasOwn(${record}, ${keys[index]})` : `${keys[index]} in ${record}`;
  const values = node.names.map((name, index) => {
    if (isHidden(name)) return "undefined";
    const field = `${record}[${keys[index]}]`;
    return code.declare(name in Object.prototype ? `${has(index)} ? ${field} : undefined` : field);
  });
  // Among alternatives, a field such as `type: success("section")` rules an object out before its keys are counted.
  for (const [index, part] of parts.entries())
    if (code.around.tentative && part.op === "need" && part.use.expr.op === "constant")
      code.emit(part, values[index], fail);
  const shown = [...parts.keys()].filter((index) => keepsItem(node, index));
  const optional = shown.filter((index) => !needsValue(parts[index]));
  const present = [
    shown.length - optional.length,
    ...optional.map((i) => `(${values[i]} !== undefined || ${has(i)} ? 1 : 0)`),
  ];
  emitKeyCheck(code, record, present.join(" + "), code.made(visibleNames, node), fail, node.names);
  return values;
}

/** Whether some field of a struct reads the one at an index, and not only a rule. */
const isReadByField = ({ items, scopes = [] }: StructNode, index: number): boolean =>
  items.some((item) => factsOf(item).fields.some((field) => field.index === index && scopes.includes(field.scope)));

/** Emits the fields of a struct with refs, and then its rules and the values of its hidden fields. */
function emitScopedFields(step: GroupStep, struct: LocalStruct, code: Code, values: string[], fail: string): void {
  const { node, open, isRead, rules } = step.layout as StructLayout;
  for (const [index, item] of node.items.entries()) {
    if (!isRead[index] || !keepsItem(node, index)) continue;
    struct.fields[index] = factsOf(item).takesLooseValues
      ? code.declare(
          `${values[index]}?.constructor === Uint8Array ? ${values[index]} : ${code.constant(asRead)}(w, ${code.constant(item)}, ${values[index]})`,
        )
      : values[index];
  }
  // An early rule may select the branches after it. Any other waits until the fields that it reads have been checked.
  const early = rules.filter(({ isEarly, index }) => isEarly && isReadByField(node, index));
  const sum = rules.find(({ bytes }) => bytes);
  const starts = sum ? [code.declare("p"), code.declare(LENGTH)] : [];
  for (const [index, part] of step.parts.entries()) {
    const field = open[index];
    if (field)
      struct.fields[index] = { field, struct, hole: emitReserve(code, part.node, struct), uses: [], solved: [] };
    else code.emit(part, values[index], fail);
    if (sum) starts.push(code.declare(LENGTH));
    const rule = early.find((one) => one.index === index);
    if (rule && fieldsOf(rule.expr).some((input) => typeof localOf(code, input) !== "string"))
      throw new NeedsClosure(struct);
    if (rule) emitRule(code, struct, rule, fail);
    if (rule?.isUnchecked) emitResolve(code, rule.use.expr, fail);
  }
  const unpatched = opensOf(struct).reverse();
  const patchAllBut = (index?: number): void => {
    for (const one of unpatched.splice(0))
      one.field.index === index ? unpatched.push(one) : emitSettle(code, one, fail);
  };
  for (const rule of rules.filter((one) => !early.includes(one))) {
    if (rule === sum) {
      patchAllBut(rule.index);
      emitSumRule(code, struct, rule, starts, fail);
    } else emitRule(code, struct, rule, fail);
  }
  patchAllBut();
}

function emitScoped(step: GroupStep, struct: LocalStruct, code: Code, values: string[], fail: string): void {
  const declare = code.later();
  code.block((done) => {
    code.block((failed) => {
      const emitAll = (onRefusal: string): void => emitScopedFields(step, struct, code, values, onRefusal);
      if (step.layout?.rules.some(({ bytes }) => bytes)) emitSummed(code, step.node, failed, emitAll);
      else emitAll(failed);
      code.line(done);
    });
    // Where a field has selected twice, another case for it may yet succeed, which the closures try.
    code.line(opensOf(struct).some(({ selectsTwice }) => selectsTwice) ? code.giveUp : fail);
  });
  declare(declarationsOf(code, opensOf(struct)));
  const own = new Set(opensOf(struct).flatMap(({ uses }) => uses.map(({ key }) => key)));
  code.needs.splice(0, code.needs.length, ...code.needs.filter((variable) => !own.has(variable)));
}

export const emitGroup: EmitStep<GroupStep> = (step, code, value, fail) => {
  const { node, parts, layout } = step;
  const struct: LocalStruct = { scopes: layout?.node.scopes ?? [], fields: [], path: code.around.path };
  code.orCall(struct, step, value, fail, () => {
    if (parts.length > MOST_ITEMS || (layout && !holdInOneRound(layout, code))) throw new NeedsClosure(struct);
    if (node.kind === "sequence") {
      if (node.pick === undefined)
        code.line(`if (!Array.isArray(${value}) || ${value}.length !== ${parts.length}) ${fail}`);
      for (const [index, part] of parts.entries())
        code.emit(part, node.pick === undefined ? code.declare(`${value}[${index}]`) : value, fail);
      return;
    }
    const values = emitFields(step, node, code, value, fail);
    if (!layout) for (const [index, part] of parts.entries()) code.emit(part, values[index], fail);
    else code.inside({ structs: [...code.around.structs, struct] }, () => emitScoped(step, struct, code, values, fail));
  });
};
