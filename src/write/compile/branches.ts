import type { DispatchNode } from "../../kinds/dispatch.js";
import { VARIANT_KEYS } from "../constructs/dispatch.js";
import type { Arm, BranchStep, NamedBranchStep, NeedStep, PlanStep } from "../steps.js";
import { type EmitStep, NeedsClosure, type Phase, type Source } from "./code.js";
import { emitKeyCheck } from "./groups.js";
import { indexesOf } from "./helpers.js";
import { emitUse, lookUp } from "./locals.js";

/** Emits one alternative on trial. After a refusal it goes back to where it began, and on to the code after it. */
function emitTrial(source: Source, start: string, done: string, write: (fail: string) => void): void {
  const save = source.later();
  const { effects, needs } = source;
  const [earlierNeeds, undos] = [needs.length, source.name()];
  source.block((next) => {
    source.inside({ tentative: true }, () => write(next));
    source.line(done);
  });
  const changed = needs.slice(earlierNeeds).map((variable) => [variable, source.name()]);
  const hasEffects = source.effects > effects;
  save(
    changed.map(([variable, old]) => `const ${old} = ${variable};`).join(" ") +
      (hasEffects ? ` const ${undos} = w.undos.length;` : ""),
  );
  source.line(`${source.room()} p = ${start}; ${changed.map(([variable, old]) => `${variable} = ${old};`).join(" ")}`);
  if (hasEffects) source.line(`if (w.hopeless) return false; w.rollback({ mark: p, undos: ${undos} });`);
}

function emitTrials(
  source: Source,
  arms: readonly Arm[],
  value: string,
  fail: string,
  emitTag: (tag: PlanStep, index: number, fail: string) => void,
): void {
  const start = source.declare("p");
  source.block((done) => {
    const trial =
      ({ tag, body, rivals }: Arm, index: number) =>
      (): void =>
        emitTrial(source, start, done, (next) => {
          if (tag) emitTag(tag, index, next);
          source.emit(body, value, next);
          if (rivals === true) source.line("w.unsure = true;");
          else if (rivals)
            source.line(`if (p > ${start} && ${source.constant(rivals)}[b[${start}]] === 1) w.unsure = true;`);
        });
    source.paths(arms.map(trial));
    source.line(fail);
  });
}

/** Emits a `switch` with a case for each path, and `other` for the rest. */
function emitSwitch(
  source: Source,
  subject: string,
  cases: readonly [label: string, body: () => void][],
  other: () => void,
): void {
  const path =
    ([label, body]: [string, () => void]) =>
    (): void => {
      source.line(`${label} {`);
      body();
      source.line("break; }");
    };
  source.line(`switch (${subject}) {`);
  source.paths([...cases, ["default:", other] as [string, () => void]].map(path));
  source.line("}");
}

/** A path that only refuses ends wherever the others do. */
function emitRefusal(source: Source, statement: string, phase: Phase | undefined): void {
  source.line(statement);
  source.phase = phase;
}

export const emitBranch: EmitStep<BranchStep> = (step, source, value, fail) => {
  const { node, arms } = step;
  const found =
    node.kind === "dispatch" && node.selector.kind === "value"
      ? (lookUp(source, node.selector.expr) ?? "elsewhere")
      : undefined;
  if (found === "elsewhere") source.call(step, value, fail);
  else if (!found) emitTrials(source, arms, value, fail, (tag, _, next) => source.emit(tag, "undefined", next));
  else if ("open" in found) {
    const { use } = (arms[0]?.tag ?? {}) as Partial<NeedStep>;
    if (!use) throw new NeedsClosure(found.struct);
    const key = emitUse(source, found, use, "0", true);
    emitTrials(source, arms, value, fail, (tag) => source.line(`${key} = ${(tag as NeedStep).key};`));
  } else {
    const { cases, indexOf, otherwise } = node as DispatchNode;
    let end = source.phase;
    const emitArm = (index: number) => (): void => {
      source.emit(arms[index].body, value, fail);
      end = source.phase;
    };
    const other = otherwise ? emitArm(cases.length) : () => emitRefusal(source, fail, end);
    emitSwitch(
      source,
      `${source.constant(indexOf)}(${found.value})`,
      cases.map((_, index) => [`case ${index}:`, emitArm(index)]),
      other,
    );
  }
};

/** Up to this many names are compared one by one. More are looked up. */
const MOST_COMPARED = 12;

export const emitNamedBranch: EmitStep<NamedBranchStep> = (step, source, value, fail) => {
  const { node, arms, other } = step;
  const isTagged = node.shape === "tagged";
  const name = isTagged ? source.declare(`${value}?.type`) : value;
  const names = [...arms.keys()];
  const isLookedUp = names.length > MOST_COMPARED;
  const subject = isLookedUp ? `${source.constant(source.made(indexesOf, names))}.get(${name})` : name;
  let end = source.phase;
  const emitArm =
    ({ tag, body }: Arm) =>
    (): void => {
      const inner = isTagged ? source.declare(`${value}.value`) : "undefined";
      if (isTagged)
        emitKeyCheck(source, value, `(${inner} !== undefined || "value" in ${value} ? 2 : 1)`, VARIANT_KEYS, fail);
      if (tag) source.emit(tag, "undefined", fail);
      source.emit(body, inner, fail);
      end = source.phase;
    };
  const cases = [...arms.values()].map((arm, index): [string, () => void] => [
    `case ${isLookedUp ? index : source.constant(names[index])}:`,
    emitArm(arm),
  ]);
  emitSwitch(source, subject, cases, () => {
    if (!node.otherwise) emitRefusal(source, fail, end);
    else if (source.phase || source.structReadBy(other)) emitRefusal(source, source.giveUp, end);
    else source.call(other, value, fail);
  });
};
