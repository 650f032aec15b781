import { factsOf } from "../../analysis/facts.js";
import type { StructNode } from "../../kinds/struct.js";
import { isHidden, keepsItem } from "../../kinds/support/rows.js";
import { asRead } from "../as-read.js";
import type { StructLayout } from "../constructs/fields.js";
import { checkKeys, visibleNames } from "../constructs/row.js";
import type { GroupStep, PlanStep } from "../steps.js";
import { type EmitStep, NeedsClosure, type Source } from "./code.js";
import { emitReserve } from "./holes.js";
import { declarationsOf, emitSettle, type LocalStruct, type OpenLocal } from "./locals.js";

/** With more items than this, even their calls would make one function too long. */
const MOST_ITEMS = 400;

/** Whether a step is sure to refuse `undefined`, so that its field need not be looked for. */
const needsValue = ({ op }: PlanStep): boolean => op === "put" || op === "bytes" || op === "loop";

/** Counts an object's keys, and has them looked at only if they are not just those that `present` counts. */
export function emitKeyCheck(
  source: Source,
  record: string,
  present: string,
  visible: readonly string[],
  fail: string,
  known?: readonly string[],
): void {
  const count = source.declare("0");
  const knownKeys = !known
    ? "undefined"
    : `${source.around.tentative ? "" : "w.tentative === 0 ? undefined : "}${source.constant(known)}`;
  source.line(`for (const key in ${record}) ${count}++;`);
  source.line(
    `if ((${count} !== ${present} || ${record}.constructor !== Object) && !${source.constant(checkKeys)}(w, ${record}, ${source.constant(visible)}, ${knownKeys})) ${fail}`,
  );
}

/** Reads the fields of an object into variables. */
function emitFields({ parts }: GroupStep, node: StructNode, source: Source, record: string, fail: string): string[] {
  source.line(`if (typeof ${record} !== "object" || ${record} === null || Array.isArray(${record})) ${fail}`);
  const keys = node.names.map((name) => JSON.stringify(name));
  const values = node.names.map((name, index) =>
    isHidden(name) ? "undefined" : source.declare(`${record}[${keys[index]}]`),
  );
  const shown = [...parts.keys()].filter((index) => keepsItem(node, index));
  const optional = shown.filter((index) => !needsValue(parts[index]));
  const present = [
    shown.length - optional.length,
    ...optional.map((i) => `(${values[i]} !== undefined || ${keys[i]} in ${record} ? 1 : 0)`),
  ];
  emitKeyCheck(source, record, present.join(" + "), source.made(visibleNames, node), fail, node.names);
  return values;
}

function emitScoped(
  step: GroupStep,
  layout: StructLayout,
  struct: LocalStruct,
  source: Source,
  values: string[],
  fail: string,
): void {
  const { node, open, isRead } = layout;
  const declare = source.later();
  const opens: OpenLocal[] = [];
  const { needs } = source;
  source.block((done) => {
    source.block((failed) => {
      for (const [index, part] of step.parts.entries()) {
        const field = open[index];
        if (field) {
          opens.push({ field, hole: emitReserve(source, part.node, struct), uses: [] });
          struct.fields[index] = opens.at(-1);
          continue;
        }
        source.emit(part, values[index], failed);
        if (!isRead[index] || !keepsItem(node, index)) continue;
        const item = node.items[index];
        struct.fields[index] = factsOf(item).givesBytes
          ? source.declare(`${source.constant(asRead)}(w, ${source.constant(item)}, ${values[index]})`)
          : values[index];
      }
      for (const one of opens.toReversed()) emitSettle(source, one, struct, failed);
      source.line(done);
    });
    // Where a field has selected twice, another case for it may yet succeed, which the closures try.
    source.line(opens.some(({ uses }) => uses.filter(({ selects }) => selects).length > 1) ? source.giveUp : fail);
  });
  declare(declarationsOf(opens));
  const own = new Set(opens.flatMap(({ uses }) => uses.map(({ key }) => key)));
  needs.splice(0, needs.length, ...needs.filter((variable) => !own.has(variable)));
}

export const emitGroup: EmitStep<GroupStep> = (step, source, value, fail) => {
  const { node, parts, layout } = step;
  const struct: LocalStruct = { scopes: layout?.node.scopes ?? [], fields: [], loops: source.around.loops };
  source.orCall(struct, step, value, fail, () => {
    if (parts.length > MOST_ITEMS || layout?.rules.length) throw new NeedsClosure(struct);
    if (node.kind === "sequence") {
      if (node.pick === undefined)
        source.line(`if (!Array.isArray(${value}) || ${value}.length !== ${parts.length}) ${fail}`);
      for (const [index, part] of parts.entries())
        source.emit(part, node.pick === undefined ? source.declare(`${value}[${index}]`) : value, fail);
      return;
    }
    const values = emitFields(step, node, source, value, fail);
    if (!layout) for (const [index, part] of parts.entries()) source.emit(part, values[index], fail);
    else
      source.inside({ structs: [...source.around.structs, struct] }, () =>
        emitScoped(step, layout, struct, source, values, fail),
      );
  });
};
