import { evaluate } from "../../core/refs.js";
import { Rejection } from "../../core/tracker.js";
import type { LoopStep, StateStep } from "../steps.js";
import type { Code, EmitStep } from "./code.js";
import { type LocalStruct, localOf, NeedsClosure } from "./scopes.js";
import { emitResolve } from "./settle.js";
import { emitCallback, plainIn } from "./wrappers.js";

export const emitLoop: EmitStep<LoopStep> = ({ size, item, separator, min, max, isLast }, code, list, fail) => {
  code.line(`if (!Array.isArray(${list})) ${fail}`);
  const length = code.declare(`${list}.length`);
  if (min > 0 || max < Number.POSITIVE_INFINITY) code.line(`if (${length} < ${min} || ${length} > ${max}) ${fail}`);
  if (size) code.emit(size, length, fail);
  code.check();
  const [index, { phase }] = [code.name("i"), code];
  code.line(`for (let ${index} = 0; ${index} < ${length}; ${index}++) {`);
  code.inside({ path: [...code.around.path, { fork: item }] }, () => {
    if (separator) {
      code.line(`if (${index} > 0) {`);
      code.branches([() => code.emit(separator, "undefined", fail), () => {}]);
      code.line("}");
    }
    const value = code.declare(`${list}[${index}]`);
    code.emit(item, value, fail);
    if (isLast) {
      const verdict = emitCallback(code, isLast, plainIn(code, item.node, value), code.doubt());
      code.line(`if (!${verdict} === (${index} === ${length} - 1)) ${code.doubt()}`);
    }
    // Every item must start at the same bit of a byte.
    if (phase && code.phase?.used !== phase.used) throw new NeedsClosure(phase.owner);
  });
  code.check();
  code.line("}");
};

/** Emits `body` where the one ref of a scope gives a variable. */
function emitInScope(
  step: StateStep,
  code: Code,
  variable: () => string,
  value: string,
  fail: string,
  after?: (variable: string) => void,
): void {
  const scope: LocalStruct = { scopes: [step.node.scope], fields: [], path: code.around.path };
  code.orCall(scope, step, value, fail, () => {
    const held = variable();
    scope.fields.push(held);
    code.inside({ structs: [...code.around.structs, scope] }, () => code.emit(step.inner, value, fail));
    after?.(held);
  });
}

export const emitState: EmitStep<StateStep> = (step, code, value, fail) => {
  const { node } = step;
  if (node.kind === "stateLoop") {
    const start = emitResolve(code, node.start.expr, fail);
    if (start === undefined) code.call(step, value, fail);
    else emitInScope(step, code, () => code.declare(`{ state: ${start} }`), value, fail);
    return;
  }
  const cell =
    localOf(code, node.cell) ?? code.declare(`${code.constant(evaluate)}(${code.constant(node.cell)}, w.frame)`);
  // A refusal after this ends the whole loop, and its cell with it, so the state needs no undo.
  emitInScope(
    step,
    code,
    () => code.declare(`${cell}.state`),
    value,
    fail,
    (state) => {
      const next = emitCallback(code, node.next, `${state}, ${plainIn(code, node.inner, value)}`, fail);
      code.line(`if (${next} instanceof ${code.constant(Rejection)}) ${fail} ${cell}.state = ${next};`);
    },
  );
};
