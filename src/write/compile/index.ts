import { factsOf } from "../../analysis/facts.js";
import type { Constants } from "../../compile/constants.js";
import { load } from "../../compile/load.js";
import { isStackOverflow } from "../../core/active.js";
import { Rejection } from "../../core/tracker.js";
import { asRead } from "../as-read.js";
import type { ConvertStep, PlanStep } from "../steps.js";
import type { Write, Writer } from "../writer.js";
import { emitBranch, emitNamedBranch } from "./branches.js";
import { Code, type EmitStep, NeedsClosure } from "./code.js";
import { emitGroup } from "./groups.js";
import { differ, emitNeed } from "./locals.js";
import { emitPut } from "./numbers.js";
import { emitInUnit, emitRegion } from "./regions.js";
import { emitBytes, emitConstant, emitLoop } from "./runs.js";

/** Calls a user's function. What it throws is a refusal, since the value may not be meant for it. */
function emitCallback(code: Code, callback: unknown, argument: string, onThrow: string): string {
  const result = code.declare("undefined");
  code.line(`try { ${result} = ${code.constant(callback)}(${argument}); }`);
  code.line(`catch (error) { if (${code.constant(isStackOverflow)}(error)) throw error; ${onThrow} }`);
  return result;
}

const emitConvert: EmitStep<ConvertStep> = ({ node, inner }, code, value, fail) => {
  // The callback runs after the inner step, which has by then seen whether any bytes need to be made plain.
  const plain = (input: string): string =>
    factsOf(node.inner).givesBytes
      ? `w.clues.sawOtherBytes ? ${code.constant(asRead)}(w, ${code.constant(node.inner)}, ${input}) : ${input}`
      : input;
  if (!node.inverse) {
    code.emit(inner, value, fail);
    const verdict = emitCallback(code, node.apply, plain(value), fail);
    return code.line(`if (${verdict} instanceof ${code.constant(Rejection)}) ${fail}`);
  }
  const input = emitCallback(code, node.inverse, value, fail);
  // A scaled value's inner parser may have a user's inverse, which must not be handed a refusal.
  if (node.nearest) code.line(`if (${input} instanceof ${code.constant(Rejection)}) ${fail}`);
  code.emit(inner, input, fail);
  const differs = code.around.tentative ? fail : `{ if (w.tentative > 0) ${fail} w.unsure = true; }`;
  const again = emitCallback(code, node.apply, plain(input), differs);
  code.line(`if (${differ(code, again, value)}) ${differs}`);
};

const EMITTERS: { readonly [Op in PlanStep["op"]]: EmitStep<Extract<PlanStep, { op: Op }>> } = {
  put: emitPut,
  constant: emitConstant,
  bytes: emitBytes,
  need: emitNeed,
  group: emitGroup,
  region: emitRegion,
  bits: emitInUnit,
  branch: emitBranch,
  "named branch": emitNamedBranch,
  loop: emitLoop,
  unless({ absent, inner }, code, value, fail) {
    const other = code.constant(absent);
    const needsCare = typeof absent === "object" || typeof absent === "number";
    code.line(`if (${needsCare ? differ(code, value, other) : `${value} !== ${other}`}) {`);
    code.paths([() => code.emit(inner, value, fail), () => {}]);
    code.line("}");
  },
  convert: emitConvert,
  wrap({ inner, doubts }, code, value, fail) {
    if (doubts) code.line("w.unsure = true;");
    code.emit(inner, value, fail);
  },
  call: (step, code, value, fail) => code.call(step, value, fail),
};

const emitOwn: EmitStep = (step, code, value, fail) => EMITTERS[step.op](step as never, code, value, fail);

/** The source of a step's function among bytes, or `undefined` if its closure is to stay. */
export function sourceOfStep(
  step: PlanStep,
  scratch: () => Writer,
): { source: string; constants: Constants } | undefined {
  const code = new Code(emitOwn, step, scratch);
  code.line("(w, value) => { const o = w.out; let b = o.buffer, d = o.view, p = o.pos, e = o.limit;");
  try {
    emitOwn(step, code, "value", "return false;");
  } catch (error) {
    if (error instanceof NeedsClosure) return undefined;
    throw error;
  }
  code.check();
  code.line("o.pos = p; return true; }");
  return { source: code.text, constants: code.constants };
}

/** Generated code for a step among bytes, or `undefined` if its closure is to stay. */
export function compileStep(step: PlanStep, scratch: () => Writer): Write | undefined {
  const emitted = sourceOfStep(step, scratch);
  if (!emitted) return undefined;
  const { source, constants } = emitted;
  const text = (): string => ['"use strict";', ...constants.declarations(), `return ${source};`].join("\n");
  return load(text, {}, () => [...constants.names.keys()]) as Write | undefined;
}
