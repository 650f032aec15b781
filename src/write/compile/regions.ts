// The code for `within` and `lengthValue`.

import { factsOf } from "../../analysis/facts.js";
import { BYTES } from "../../core/cursor.js";
import { toSize } from "../../kinds/support/size.js";
import { endsInHeap } from "../constructs/heap.js";
import { mayPadDigits } from "../constructs/region.js";
import type { PutStep, RegionStep } from "../steps.js";
import { type Code, type EmitStep, LENGTH, type Region } from "./code.js";
import { emitMemoLookup } from "./constants.js";
import { emitPatchPiece, emitPatchSize, emitReserve } from "./holes.js";
import { lookUp } from "./locals.js";
import { emitWithHeap } from "./pointers.js";
import { emitPartnerSettle } from "./settle.js";

/** Emits the body of a region, and then its heap if pointers count from it. */
function emitInside(step: RegionStep, region: Region, code: Code, value: string, fail: string): void {
  const { node, body } = step;
  // Padding that counts from the region's start does not care where the region ends up.
  const keepsOffset = factsOf(node).place === 0 && factsOf(node.inner).place !== 0;
  const offsetUsedAt = keepsOffset ? code.declare("w.place.offsetUsedAt") : undefined;
  const emitBody = (onRefusal: string): void => code.inside({ region }, () => code.emit(body, value, onRefusal));
  // The heap goes where a hidden `rest` stands, or after a parser that leaves the rest of its region alone.
  const hasRoom = endsInHeap(body) || (!node.exact && step.isSelfEnding && factsOf(node.inner).place === 0);
  if (factsOf(node.inner).points) emitWithHeap(code, region, hasRoom, node.inner, fail, emitBody);
  else emitBody(fail);
  if (offsetUsedAt) code.line(`w.place.offsetUsedAt = ${offsetUsedAt};`);
}

function emitToFit(step: RegionStep, code: Code, size: string, value: string, fail: string): void {
  const { node } = step;
  const start = code.declare(LENGTH);
  emitInside(step, { start, end: `${start} + ${size}` }, code, value, fail);
  code.check();
  const left = code.declare(`${size} - (${LENGTH} - ${start})`);
  code.line(`if (${left} !== 0) { if (${left} < 0) ${fail}`);
  if (node.fill === undefined && mayPadDigits(node.inner, BYTES))
    code.line(`if (typeof ${value} === "number" || typeof ${value} === "bigint") ${code.giveUp}`);
  if (node.exact) code.line(fail);
  else
    code.line(
      `if (!${code.callOut(`o.pad(${left}, ${node.fill ?? 0})`)}) return false; ${factsOf(node.inner).stops === 0n ? "" : code.doubt()}`,
    );
  code.line("}");
}

export const emitRegion: EmitStep<RegionStep> = (step, code, value, fail) => {
  const { node, size } = step;
  if (size.op === "need") emitPartnerSettle(code, size.use);
  const found = size.op === "need" && !code.phase ? lookUp(code, size.use.expr) : undefined;
  if (found && "value" in found) {
    const known = code.declare(`${code.constant(toSize)}(${found.value})`);
    code.line(`if (${known} < 0) ${fail}`);
    return emitToFit(step, code, known, value, fail);
  }
  if (code.phase || (!found && size.op !== "put" && size.op !== "solved")) return code.call(step, value, fail);
  code.orCall(step, step, value, fail, () => {
    const hole = found ? undefined : emitReserve(code, node.size, step);
    const start = code.declare(LENGTH);
    emitInside(step, { start }, code, value, fail);
    const used = code.declare(`${LENGTH} - ${start}`);
    if (!hole) code.emit(size, used, fail);
    else if (size.op === "solved") emitPatchPiece(code, hole, emitMemoLookup(code, size, used, fail));
    else emitPatchSize(code, hole, size as PutStep, used, fail);
  });
};
