import { factsOf } from "../../analysis/facts.js";
import type { Constants } from "../../compile/constants.js";
import { load } from "../../compile/load.js";
import { isStackOverflow } from "../../core/active.js";
import { Rejection } from "../../core/tracker.js";
import { asRead } from "../as-read.js";
import type { ConvertStep, PlanStep } from "../steps.js";
import type { Write, Writer } from "../writer.js";
import { emitBranch, emitNamedBranch } from "./branches.js";
import { type EmitStep, NeedsClosure, Source } from "./code.js";
import { emitGroup } from "./groups.js";
import { differ, emitNeed } from "./locals.js";
import { emitPut } from "./numbers.js";
import { emitInUnit, emitRegion } from "./regions.js";
import { emitBytes, emitConstant, emitLoop } from "./runs.js";

/** Calls a user's function. What it throws is a refusal, since the value may not be meant for it. */
function emitCallback(source: Source, callback: unknown, argument: string, onThrow: string): string {
  const result = source.declare("undefined");
  source.line(`try { ${result} = ${source.constant(callback)}(${argument}); }`);
  source.line(`catch (error) { if (${source.constant(isStackOverflow)}(error)) throw error; ${onThrow} }`);
  return result;
}

const emitConvert: EmitStep<ConvertStep> = ({ node, inner }, source, value, fail) => {
  // The callback runs after the inner step, which has by then seen whether any bytes need to be made plain.
  const plain = (input: string): string =>
    factsOf(node.inner).givesBytes
      ? `w.sawOtherBytes ? ${source.constant(asRead)}(w, ${source.constant(node.inner)}, ${input}) : ${input}`
      : input;
  if (!node.inverse) {
    source.emit(inner, value, fail);
    const verdict = emitCallback(source, node.apply, plain(value), fail);
    return source.line(`if (${verdict} instanceof ${source.constant(Rejection)}) ${fail}`);
  }
  const input = emitCallback(source, node.inverse, value, fail);
  // A scaled value's inner parser may have a user's inverse, which must not be handed a refusal.
  if (node.nearest) source.line(`if (${input} instanceof ${source.constant(Rejection)}) ${fail}`);
  source.emit(inner, input, fail);
  const differs = source.around.tentative ? fail : `{ if (w.tentative > 0) ${fail} w.unsure = true; }`;
  const again = emitCallback(source, node.apply, plain(input), differs);
  source.line(`if (${differ(source, again, value)}) ${differs}`);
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
  unless({ absent, inner }, source, value, fail) {
    const other = source.constant(absent);
    const needsCare = typeof absent === "object" || typeof absent === "number";
    source.line(`if (${needsCare ? differ(source, value, other) : `${value} !== ${other}`}) {`);
    source.paths([() => source.emit(inner, value, fail), () => {}]);
    source.line("}");
  },
  convert: emitConvert,
  wrap({ inner, doubts }, source, value, fail) {
    if (doubts) source.line("w.unsure = true;");
    source.emit(inner, value, fail);
  },
  call: (step, source, value, fail) => source.call(step, value, fail),
};

const emitOwn: EmitStep = (step, source, value, fail) => EMITTERS[step.op](step as never, source, value, fail);

/** The source of a step's function among bytes, or `undefined` if its closure is to stay. */
export function sourceOfStep(
  step: PlanStep,
  scratch: () => Writer,
): { code: string; constants: Constants } | undefined {
  const source = new Source(emitOwn, step, scratch);
  source.line("(w, value) => { const o = w.out; let b = o.buffer, d = o.view, p = o.pos, e = o.limit;");
  try {
    emitOwn(step, source, "value", "return false;");
  } catch (error) {
    if (error instanceof NeedsClosure) return undefined;
    throw error;
  }
  source.check();
  source.line("o.pos = p; return true; }");
  return { code: source.text, constants: source.constants };
}

/** Generated code for a step among bytes, or `undefined` if its closure is to stay. */
export function compileStep(step: PlanStep, scratch: () => Writer): Write | undefined {
  const source = sourceOfStep(step, scratch);
  if (!source) return undefined;
  const { code, constants } = source;
  const text = (): string => ['"use strict";', ...constants.declarations(), `return ${code};`].join("\n");
  return load(text, {}, () => [...constants.names.keys()]) as Write | undefined;
}
