import type { DispatchNode } from "../../kinds/dispatch.js";
import { VARIANT_KEYS } from "../constructs/dispatch.js";
import type { Arm, BranchStep, NamedBranchStep, NeedStep, PlanStep } from "../steps.js";
import { type Code, type EmitStep, NeedsClosure, type Phase } from "./code.js";
import { emitKeyCheck } from "./groups.js";
import { indexesOf } from "./helpers.js";
import { emitUse, lookUp } from "./locals.js";

/** Emits one alternative on trial. After a refusal it goes back to where it began, and on to the code after it. */
function emitTrial(code: Code, start: string, done: string, write: (fail: string) => void): void {
  const save = code.later();
  const { effects, needs } = code;
  const [earlierNeeds, undos] = [needs.length, code.name()];
  code.block((next) => {
    code.inside({ tentative: true }, () => write(next));
    code.line(done);
  });
  const changed = needs.slice(earlierNeeds).map((variable) => [variable, code.name()]);
  const hasEffects = code.effects > effects;
  save(
    changed.map(([variable, old]) => `const ${old} = ${variable};`).join(" ") +
      (hasEffects ? ` const ${undos} = w.undos.length;` : ""),
  );
  code.line(`${code.room()} p = ${start}; ${changed.map(([variable, old]) => `${variable} = ${old};`).join(" ")}`);
  if (hasEffects) code.line(`if (w.hopeless) return false; w.rollback({ mark: p, undos: ${undos} });`);
}

function emitTrials(
  code: Code,
  arms: readonly Arm[],
  value: string,
  fail: string,
  emitTag: (tag: PlanStep, index: number, fail: string) => void,
): void {
  const start = code.declare("p");
  code.block((done) => {
    const trial =
      ({ tag, body, rivals }: Arm, index: number) =>
      (): void =>
        emitTrial(code, start, done, (next) => {
          if (tag) emitTag(tag, index, next);
          code.emit(body, value, next);
          if (rivals === true) code.line("w.unsure = true;");
          else if (rivals)
            code.line(`if (p > ${start} && ${code.constant(rivals)}[b[${start}]] === 1) w.unsure = true;`);
        });
    code.paths(arms.map(trial));
    code.line(fail);
  });
}

/** Emits a `switch` with a case for each path, and `other` for the rest. */
function emitSwitch(
  code: Code,
  subject: string,
  cases: readonly [label: string, body: () => void][],
  other: () => void,
): void {
  const path =
    ([label, body]: [string, () => void]) =>
    (): void => {
      code.line(`${label} {`);
      body();
      code.line("break; }");
    };
  code.line(`switch (${subject}) {`);
  code.paths([...cases, ["default:", other] as [string, () => void]].map(path));
  code.line("}");
}

/** A path that only refuses ends wherever the others do. */
function emitRefusal(code: Code, statement: string, phase: Phase | undefined): void {
  code.line(statement);
  code.phase = phase;
}

export const emitBranch: EmitStep<BranchStep> = (step, code, value, fail) => {
  const { node, arms } = step;
  const found =
    node.kind === "dispatch" && node.selector.kind === "value"
      ? (lookUp(code, node.selector.expr) ?? "elsewhere")
      : undefined;
  if (found === "elsewhere") code.call(step, value, fail);
  else if (!found) emitTrials(code, arms, value, fail, (tag, _, next) => code.emit(tag, "undefined", next));
  else if ("open" in found) {
    const { use } = (arms[0]?.tag ?? {}) as Partial<NeedStep>;
    if (!use) throw new NeedsClosure(found.struct);
    const key = emitUse(code, found, use, "0", true);
    emitTrials(code, arms, value, fail, (tag) => code.line(`${key} = ${(tag as NeedStep).key};`));
  } else {
    const { cases, indexOf, otherwise } = node as DispatchNode;
    let end = code.phase;
    const emitArm = (index: number) => (): void => {
      code.emit(arms[index].body, value, fail);
      end = code.phase;
    };
    const other = otherwise ? emitArm(cases.length) : () => emitRefusal(code, fail, end);
    emitSwitch(
      code,
      `${code.constant(indexOf)}(${found.value})`,
      cases.map((_, index) => [`case ${index}:`, emitArm(index)]),
      other,
    );
  }
};

/** Up to this many names are compared one by one. More are looked up. */
const MOST_COMPARED = 12;

export const emitNamedBranch: EmitStep<NamedBranchStep> = (step, code, value, fail) => {
  const { node, arms, other } = step;
  const isTagged = node.shape === "tagged";
  const name = isTagged ? code.declare(`${value}?.type`) : value;
  const names = [...arms.keys()];
  const isLookedUp = names.length > MOST_COMPARED;
  const subject = isLookedUp ? `${code.constant(code.made(indexesOf, names))}.get(${name})` : name;
  let end = code.phase;
  const emitArm =
    ({ tag, body }: Arm) =>
    (): void => {
      const inner = isTagged ? code.declare(`${value}.value`) : "undefined";
      if (isTagged)
        emitKeyCheck(code, value, `(${inner} !== undefined || "value" in ${value} ? 2 : 1)`, VARIANT_KEYS, fail);
      if (tag) code.emit(tag, "undefined", fail);
      code.emit(body, inner, fail);
      end = code.phase;
    };
  const cases = [...arms.values()].map((arm, index): [string, () => void] => [
    `case ${isLookedUp ? index : code.constant(names[index])}:`,
    emitArm(arm),
  ]);
  emitSwitch(code, subject, cases, () => {
    if (!node.otherwise) emitRefusal(code, fail, end);
    else if (code.phase || code.structReadBy(other)) emitRefusal(code, code.giveUp, end);
    else code.call(other, value, fail);
  });
};
