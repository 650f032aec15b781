// The code for `alt`, `dispatch`, `tagged` and `enumOf`.

import { fieldsOf } from "../../core/refs.js";
import type { DispatchNode } from "../../kinds/dispatch.js";
import { VARIANT_KEYS } from "../constructs/dispatch.js";
import { isInvertible } from "../solve/goal.js";
import type { Arm, BranchStep, NamedBranchStep, NeedStep, PlanStep } from "../steps.js";
import type { Code, EmitStep, Phase } from "./code.js";
import { emitKeyCheck } from "./groups.js";
import { indexesOf, UNUSED } from "./helpers.js";
import { addUse, lookUp, usesBefore } from "./locals.js";
import {
  dominates,
  isRepeated,
  type LocalUse,
  NeedsClosure,
  type OpenLocal,
  readsOpenField,
  structOf,
} from "./scopes.js";
import { emitResolve } from "./settle.js";

/** Emits one alternative on trial. After a refusal it backtracks, and goes on to the code after it. */
function emitTrial(code: Code, start: string, done: string, write: (fail: string) => void): void {
  const save = code.later();
  const { effects, needs } = code;
  const [earlierNeeds, undos, unsure] = [needs.length, code.name(), code.name()];
  code.block((next) => {
    code.inside({ tentative: true }, () => write(next));
    code.line(done);
  });
  const changed = needs.slice(earlierNeeds).map((variable) => [variable, code.name()]);
  const hasEffects = code.effects > effects;
  save(
    changed.map(([variable, old]) => `const ${old} = ${variable};`).join(" ") +
      (hasEffects ? ` const ${undos} = w.undos.length, ${unsure} = w.unsure;` : ""),
  );
  code.line(`${code.room()} p = ${start}; ${changed.map(([variable, old]) => `${variable} = ${old};`).join(" ")}`);
  if (!hasEffects) return;
  code.line(`if (w.hopeless) return false; w.unsure = ${unsure};`);
  code.line(`if (w.undos.length > ${undos} || !o.isPlain || o.pinned >= p) w.rollback({ mark: p, undos: ${undos} });`);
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
      ({ tag, body }: Arm, index: number) =>
      (): void =>
        emitTrial(code, start, done, (next) => {
          if (tag) emitTag(tag, index, next);
          code.emit(body, value, next);
        });
    code.branches(arms.map(trial));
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
  code.branches([...cases, ["default:", other] as [string, () => void]].map(path));
  code.line("}");
}

/** A path that only refuses ends wherever the others do. */
function emitRefusal(code: Code, statement: string, phase: Phase | undefined): void {
  code.line(statement);
  code.phase = phase;
}

/** Whether a use fixes the value of its field, so that a dispatch after it finds its selector decided. */
const fixesField = ({ use }: LocalUse): boolean => isInvertible(use.expr) && use.role !== "made-up size";

/**
 * Emits a dispatch on an open field, which takes the first case that fits. If an earlier dispatch on the same ref has
 * taken a case, only the case with the same key is tried.
 */
function emitSelecting(step: BranchStep, open: OpenLocal, code: Code, value: string, fail: string): void {
  const { use } = (step.arms[0]?.tag ?? {}) as Partial<NeedStep>;
  if (!use) throw new NeedsClosure(open.struct);
  const before = usesBefore(code, open);
  const isOwn = fieldsOf(use.expr).every((field) => structOf(code, field) === open.struct);
  const alike = before.filter((one) => one.use.expr === use.expr);
  if (before.some((one) => (alike.includes(one) ? !one.selects || !isOwn : fixesField(one))))
    throw new NeedsClosure(open.struct);
  const own = addUse(code, open, use, true);
  if (isRepeated(own.path, open.struct)) alike.push(own);
  open.selectsTwice ||= alike.length > 0 || before.some(({ selects }) => selects);
  const decided = code.declare(`${UNUSED}`);
  const indexOf = code.constant((step.node as DispatchNode).indexOf);
  for (const { key, use: earlier } of alike.toReversed()) {
    // After `otherwise` the closures try each case anew.
    code.line(`if (${key} === -1) ${code.giveUp}`);
    code.line(
      `if (${key} !== ${UNUSED}) ${decided} = ${earlier === use ? key : `${indexOf}(${code.constant(earlier.wanted)}(${key})[0])`};`,
    );
  }
  emitTrials(code, step.arms, value, fail, (tag, _, next) => {
    const { key } = tag as NeedStep;
    code.line(`if (${decided} === ${UNUSED}) ${own.key} = ${key}; else if (${decided} !== ${key}) ${next}`);
  });
}

/** Emits a dispatch whose selector is known. */
function emitDecided({ node, arms }: BranchStep, selected: string, code: Code, value: string, fail: string): void {
  const { cases, indexOf, otherwise } = node as DispatchNode;
  let end = code.phase;
  const emitArm = (index: number) => (): void => {
    code.emit(arms[index].body, value, fail);
    end = code.phase;
  };
  const other = otherwise ? emitArm(cases.length) : () => emitRefusal(code, fail, end);
  emitSwitch(
    code,
    `${code.constant(indexOf)}(${selected})`,
    cases.map((_, index) => [`case ${index}:`, emitArm(index)]),
    other,
  );
}

export const emitBranch: EmitStep<BranchStep> = (step, code, value, fail) => {
  const { node, arms } = step;
  if (node.kind !== "dispatch" || node.selector.kind !== "value")
    return emitTrials(code, arms, value, fail, (tag, _, next) => code.emit(tag, "undefined", next));
  const { expr } = node.selector;
  const found = lookUp(code, expr);
  if (!found) return code.call(step, value, fail);
  if ("value" in found) return emitDecided(step, found.value, code, value, fail);
  const { open } = found;
  const before = usesBefore(code, open);
  // An earlier size or value decides the selector: by its key if it is of the same ref, or else by settling the field.
  const alike = before.find(({ use }) => use.expr === expr);
  const decides = ({ use, path }: LocalUse): boolean =>
    use.expr.op === "field" && (use.role === "size" || use.role === "value") && dominates(path, code.around.path);
  if (alike ? !decides(alike) : !before.some(decides)) return emitSelecting(step, open, code, value, fail);
  open.selectsTwice ||= before.some(({ selects }) => selects);
  emitDecided(step, alike?.key ?? (emitResolve(code, expr, code.giveUp) as string), code, value, fail);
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
    else if (code.phase || readsOpenField(code, other.node)) emitRefusal(code, code.giveUp, end);
    else code.call(other, value, fail);
  });
};
