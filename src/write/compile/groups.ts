import { factsOf } from "../../analysis/facts.js";
import type { StructNode } from "../../kinds/struct.js";
import { isHidden, keepsItem } from "../../kinds/support/rows.js";
import { asRead } from "../as-read.js";
import type { StructLayout } from "../constructs/fields.js";
import { checkKeys, visibleNames } from "../constructs/row.js";
import type { GroupStep, PlanStep } from "../steps.js";
import { type Code, type EmitStep, NeedsClosure } from "./code.js";
import { emitReserve } from "./holes.js";
import { declarationsOf, emitSettle, type LocalStruct, type OpenLocal } from "./locals.js";

/** With more items than this, even their calls would make one function too long. */
const MOST_ITEMS = 400;

/** Whether a step is sure to refuse `undefined`, so that its field need not be looked for. */
const needsValue = ({ op }: PlanStep): boolean => op === "put" || op === "bytes" || op === "loop";

/** Counts an object's keys, and has them looked at only if they are not just those that `present` counts. */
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
  code.line(`for (const key in ${record}) ${count}++;`);
  code.line(
    `if ((${count} !== ${present} || ${record}.constructor !== Object) && !${code.constant(checkKeys)}(w, ${record}, ${code.constant(visible)}, ${knownKeys})) ${fail}`,
  );
}

/** Reads the fields of an object into variables. */
function emitFields({ parts }: GroupStep, node: StructNode, code: Code, record: string, fail: string): string[] {
  code.line(`if (typeof ${record} !== "object" || ${record} === null || Array.isArray(${record})) ${fail}`);
  const keys = node.names.map((name) => JSON.stringify(name));
  const values = node.names.map((name, index) =>
    isHidden(name) ? "undefined" : code.declare(`${record}[${keys[index]}]`),
  );
  const shown = [...parts.keys()].filter((index) => keepsItem(node, index));
  const optional = shown.filter((index) => !needsValue(parts[index]));
  const present = [
    shown.length - optional.length,
    ...optional.map((i) => `(${values[i]} !== undefined || ${keys[i]} in ${record} ? 1 : 0)`),
  ];
  emitKeyCheck(code, record, present.join(" + "), code.made(visibleNames, node), fail, node.names);
  return values;
}

function emitScoped(
  step: GroupStep,
  layout: StructLayout,
  struct: LocalStruct,
  code: Code,
  values: string[],
  fail: string,
): void {
  const { node, open, isRead } = layout;
  const declare = code.later();
  const opens: OpenLocal[] = [];
  const { needs } = code;
  code.block((done) => {
    code.block((failed) => {
      for (const [index, part] of step.parts.entries()) {
        const field = open[index];
        if (field) {
          opens.push({ field, hole: emitReserve(code, part.node, struct), uses: [] });
          struct.fields[index] = opens.at(-1);
          continue;
        }
        code.emit(part, values[index], failed);
        if (!isRead[index] || !keepsItem(node, index)) continue;
        const item = node.items[index];
        struct.fields[index] = factsOf(item).givesBytes
          ? code.declare(`${code.constant(asRead)}(w, ${code.constant(item)}, ${values[index]})`)
          : values[index];
      }
      for (const one of opens.toReversed()) emitSettle(code, one, struct, failed);
      code.line(done);
    });
    // Where a field has selected twice, another case for it may yet succeed, which the closures try.
    code.line(opens.some(({ uses }) => uses.filter(({ selects }) => selects).length > 1) ? code.giveUp : fail);
  });
  declare(declarationsOf(opens));
  const own = new Set(opens.flatMap(({ uses }) => uses.map(({ key }) => key)));
  needs.splice(0, needs.length, ...needs.filter((variable) => !own.has(variable)));
}

export const emitGroup: EmitStep<GroupStep> = (step, code, value, fail) => {
  const { node, parts, layout } = step;
  const struct: LocalStruct = { scopes: layout?.node.scopes ?? [], fields: [], loops: code.around.loops };
  code.orCall(struct, step, value, fail, () => {
    if (parts.length > MOST_ITEMS || layout?.rules.length) throw new NeedsClosure(struct);
    if (node.kind === "sequence") {
      if (node.pick === undefined)
        code.line(`if (!Array.isArray(${value}) || ${value}.length !== ${parts.length}) ${fail}`);
      for (const [index, part] of parts.entries())
        code.emit(part, node.pick === undefined ? code.declare(`${value}[${index}]`) : value, fail);
      return;
    }
    const values = emitFields(step, node, code, value, fail);
    if (!layout) for (const [index, part] of parts.entries()) code.emit(part, values[index], fail);
    else
      code.inside({ structs: [...code.around.structs, struct] }, () =>
        emitScoped(step, layout, struct, code, values, fail),
      );
  });
};
