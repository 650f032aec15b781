// The code for `checksummed`.

import type { NumberNode } from "../../kinds/number.js";
import { holdsSize } from "../../kinds/support/integers.js";
import { planInteger } from "../constructs/number.js";
import type { ChecksumStep } from "../steps.js";
import type { EmitStep } from "./code.js";
import { emitSummed } from "./computed.js";
import { emitPatchInteger, emitReserve } from "./holes.js";

export const emitChecksum: EmitStep<ChecksumStep> = (step, code, value, fail) => {
  const { node, body, stored } = step;
  const isNumber = node.stored.kind === "number" && holdsSize(node.stored) && node.stored.size < 8;
  if (code.phase || (node.before && !isNumber)) return code.call(step, value, fail);
  const hole = node.before ? emitReserve(code, node.stored, step) : undefined;
  const mark = code.declare("p");
  emitSummed(code, node.body, fail, (onRefusal) => code.emit(body, value, onRefusal));
  const sum = code.callOut(`${code.constant(node.compute)}(o.since(${mark}))`);
  if (!isNumber) return code.call(stored, sum, fail);
  // The closure also takes a sum of another type, such as a bigint.
  const put = planInteger(node.stored as NumberNode);
  if (hole) emitPatchInteger(code, hole, put, sum, code.giveUp);
  else code.emit(put, sum, code.giveUp);
};
