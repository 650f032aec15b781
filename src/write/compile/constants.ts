// The code for bytes that the solver has found: once for a tag or a fill, or once for each size.

import { packBits } from "../../codecs/bit-fields.js";
import { copy } from "../copy.js";
import type { ConstantStep, SolvedStep } from "../steps.js";
import type { Code, EmitStep } from "./code.js";
import { emitBits } from "./numbers.js";

/** A longer constant is copied by its step. */
const LONGEST_CONSTANT = 64;

export const emitConstant: EmitStep<ConstantStep> = (step, code, value, fail) => {
  const answer = step.answer();
  const piece = answer?.piece;
  if (!piece || piece.length > LONGEST_CONSTANT) return code.call(step, value, fail);
  if (answer?.unsure) code.line(code.doubt());
  if (!code.phase) {
    code.line(`${Array.from(piece, (byte, index) => `b[p + ${index}] = ${byte};`).join(" ")} p += ${piece.length};`);
    return code.wrote(piece.length);
  }
  for (let at = 0; at < piece.length; at += 8) {
    const bits = piece.subarray(at, at + 8);
    const [byte] = packBits(bits, code.phase.msb, code.phase.msb ? 8 - bits.length : 0);
    emitBits(code, String(byte), bits.length);
  }
};

/** The variable for the answer that a memo has for a size. */
export function emitMemoLookup(code: Code, { memo }: SolvedStep, size: string, fail: string): string {
  const answer = code.declare(`${code.constant(memo.answers)}.root.and(${size}).answer`);
  code.check();
  code.line(`if (${answer} === undefined) {`);
  code.line(`${answer} = ${code.callOut(`${code.constant(memo.find)}(w, ${size})`)}; }`);
  code.line(`if (${answer}.piece === undefined) ${fail} if (${answer}.unsure) ${code.doubt()}`);
  return code.declare(`${answer}.piece`);
}

/** Emits a copy of all of an array. */
export function emitAppend(code: Code, bytes: string): void {
  const length = code.declare(`${bytes}.length`);
  code.line(`${code.room(length)} ${code.constant(copy)}(${bytes}, 0, ${length}, b, p); p += ${length};`);
  code.unchecked = 0;
}

export const emitSolved: EmitStep<SolvedStep> = (step, code, size, fail) =>
  code.phase ? code.call(step, size, fail) : emitAppend(code, emitMemoLookup(code, step, size, fail));
