// The code for `bits`. The position within a byte is followed statically, so each field is a few shifts and masks.

import { factsOf } from "../../analysis/facts.js";
import { BYTES, MSB_BITS } from "../../core/cursor.js";
import type { BitsStep } from "../steps.js";
import { type Code, type EmitStep, LENGTH, type Phase } from "./code.js";
import { emitBits } from "./numbers.js";

/** Fills the rest of a byte with zeros. An alternative that was given up may have left bits there. */
function emitToBoundary(code: Code): void {
  const used = code.phase?.used ?? 0;
  if (used > 0) emitBits(code, "0", 8 - used);
}

export const emitInUnit: EmitStep<BitsStep> = (step, code, value, fail) => {
  const { node, body } = step;
  const { phase, around } = code;
  if (node.unit === BYTES) {
    emitToBoundary(code);
    code.phase = undefined;
    code.inside({ region: { start: around.bitsStart as string } }, () => code.emit(body, value, fail));
    code.phase = { ...(phase as Phase), used: 0 };
    return;
  }
  const owner = {};
  code.orCall(owner, step, value, fail, () => {
    const bitsStart = code.declare(LENGTH);
    code.phase = { msb: node.unit === MSB_BITS, used: 0, owner };
    code.inside({ bitsStart }, () => code.emit(body, value, fail));
    if (code.phase.used > 0 && factsOf(node.inner).stops !== 0n) code.line(code.doubt());
    emitToBoundary(code);
    code.phase = undefined;
  });
};
