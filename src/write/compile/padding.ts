// The code for fills: `paddedString`, `align`, and `skip` of a ref.

import type { MeasureNode } from "../../kinds/measure.js";
import { toSize } from "../../kinds/support/size.js";
import { LARGEST_MADE_UP } from "../constructs/size.js";
import type { Use } from "../slots.js";
import type { PaddedStep, PaddingStep } from "../steps.js";
import { type Code, type EmitStep, LENGTH } from "./code.js";
import { emitUse, lookUp } from "./locals.js";
import { emitResolve } from "./settle.js";

/** Emits `size` bytes of a fill. */
function emitFill(code: Code, size: string, fill = 0): void {
  code.line(code.room(size));
  code.line(
    `if (${size} > 16) b.fill(${fill}, p, p + ${size}); else for (let i = 0; i < ${size}; i++) b[p + i] = ${fill};`,
  );
  code.line(`p += ${size};`);
  code.unchecked = 0;
}

export const emitPadded: EmitStep<PaddedStep> = (step, code, value, fail) => {
  const { size, codec } = step.node;
  const found = size.kind === "value" ? lookUp(code, size.expr) : undefined;
  if (!found || "open" in found) return code.call(step, value, fail);
  const end = code.declare(`p + ${code.constant(toSize)}(${found.value})`);
  code.emit(step.text, value, fail);
  code.line(`if (p > ${end}) ${fail}`);
  emitFill(code, code.declare(`${end} - p`), codec?.fill);
};

/** Emits the size of padding that a ref gives, or gives `undefined` if the ref lies outside the function. */
function emitPaddingSize(code: Code, use: Use, fail: string): string | undefined {
  const found = lookUp(code, use.expr);
  if (found && "open" in found) emitUse(code, found.open, use, `${LARGEST_MADE_UP}`);
  const value = found && ("value" in found ? found.value : emitResolve(code, use.expr, fail));
  return value && code.declare(`${code.constant(toSize)}(${value})`);
}

function emitAlignment(code: Code, multiple: number): string {
  code.line("w.place.offsetUsedAt = p;");
  const used = `${LENGTH} - ${code.around.region?.start ?? "w.place.regionStart"}`;
  return code.declare(`(${multiple} - (${used}) % ${multiple}) % ${multiple}`);
}

export const emitPadding: EmitStep<PaddingStep> = (step, code, value, fail) => {
  const { node, use } = step;
  if (code.phase) return code.call(step, value, fail);
  const size = use ? emitPaddingSize(code, use, fail) : emitAlignment(code, (node.size as MeasureNode).multiple);
  if (size === undefined) return code.call(step, value, fail);
  code.line(`if (${size} < 0) ${fail}`);
  emitFill(code, code.declare(`${size} * ${node.codec?.itemSize ?? 1}`), node.codec?.fill);
};
