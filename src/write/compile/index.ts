// Turns a step into the source of a function. The closure defines what is written, and the source must equal it.

import type { Constants } from "../../compile/constants.js";
import { load } from "../../compile/load.js";
import type { PlanStep } from "../steps.js";
import type { Write } from "../writer.js";
import { emitInUnit } from "./bits.js";
import { emitBranch, emitNamedBranch } from "./branches.js";
import { emitChecksum } from "./checksum.js";
import { Code, type EmitStep } from "./code.js";
import { emitConstant, emitSolved } from "./constants.js";
import { emitGroup } from "./groups.js";
import { emitLoop } from "./lists.js";
import { emitPut } from "./numbers.js";
import { emitPadded, emitPadding } from "./padding.js";
import { emitPointer } from "./pointers.js";
import { emitRegion } from "./regions.js";
import { emitBytes, emitCopy } from "./runs.js";
import { NeedsClosure } from "./scopes.js";
import { emitNeed } from "./settle.js";
import { emitState } from "./state.js";
import { emitConvert, emitGuard, emitOnly, emitRecursion, emitUnless, emitWrap } from "./wrappers.js";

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
  unless: emitUnless,
  convert: emitConvert,
  only: emitOnly,
  wrap: emitWrap,
  guard: emitGuard,
  solved: emitSolved,
  copy: emitCopy,
  padded: emitPadded,
  padding: emitPadding,
  checksum: emitChecksum,
  state: emitState,
  pointer: emitPointer,
  recursion: emitRecursion,
  call: (step, code, value, fail) => code.call(step, value, fail),
};

const emitOwn: EmitStep = (step, code, value, fail) => EMITTERS[step.op](step as never, code, value, fail);

/** The source of a step's function among bytes, or `undefined` if its closure is to stay. */
export function sourceOfStep(step: PlanStep): { source: string; constants: Constants } | undefined {
  const code = new Code(emitOwn, step);
  code.line("(w, value) => { let o = w.out, b = o.buffer, d = o.view, p = o.pos, e = o.limit;");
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
export function compileStep(step: PlanStep): Write | undefined {
  const emitted = sourceOfStep(step);
  if (!emitted) return undefined;
  const { source, constants } = emitted;
  const text = (): string => ['"use strict";', ...constants.declarations(), `return ${source};`].join("\n");
  return load(text, {}, () => [...constants.names.keys()]) as Write | undefined;
}

export { compileCountEqual } from "./runs-of-equals.js";
