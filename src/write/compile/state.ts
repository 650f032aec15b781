// The code for `stateful`. The state is a variable, like a field of a struct.

import { evaluate } from "../../core/refs.js";
import { Rejection } from "../../core/tracker.js";
import type { StateStep } from "../steps.js";
import type { Code, EmitStep } from "./code.js";
import { type LocalStruct, localOf } from "./scopes.js";
import { emitResolve } from "./settle.js";
import { emitCallback, plainIn } from "./wrappers.js";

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
