// The code for lists.

import type { LoopStep } from "../steps.js";
import type { EmitStep } from "./code.js";
import { NeedsClosure } from "./scopes.js";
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
