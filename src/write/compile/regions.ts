import { factsOf } from "../../analysis/facts.js";
import { BYTES, MSB_BITS } from "../../core/cursor.js";
import { toSize } from "../../kinds/support/size.js";
import { mayPadDigits } from "../constructs/region.js";
import type { BitsStep, PutStep, RegionStep } from "../steps.js";
import type { Code, EmitStep, Phase } from "./code.js";
import { emitPatchSize, emitReserve } from "./holes.js";
import { lookUp } from "./locals.js";
import { emitBits } from "./numbers.js";

const LENGTH = "p + o.spliced";

function emitToFit({ node, body }: RegionStep, code: Code, size: string, value: string, fail: string): void {
  const start = code.declare(LENGTH);
  code.inside({ region: { start, end: `${start} + ${size}` } }, () => code.emit(body, value, fail));
  code.check();
  const left = code.declare(`${size} - (${LENGTH} - ${start})`);
  code.line(`if (${left} !== 0) { if (${left} < 0) ${fail}`);
  if (node.fill === undefined && mayPadDigits(node.inner, BYTES))
    code.line(`if (typeof ${value} === "number" || typeof ${value} === "bigint") ${code.giveUp}`);
  if (node.exact) code.line(fail);
  else
    code.line(
      `if (!${code.callOut(`o.pad(${left}, ${node.fill ?? 0})`)}) return false; ${factsOf(node.inner).stops === 0n ? "" : "w.unsure = true;"}`,
    );
  code.line("}");
}

export const emitRegion: EmitStep<RegionStep> = (step, code, value, fail) => {
  const { node, size, body } = step;
  const found = size.op === "need" && !code.phase ? lookUp(code, size.use.expr) : undefined;
  if (found && "value" in found) {
    const known = code.declare(`${code.constant(toSize)}(${found.value})`);
    code.line(`if (${known} < 0) ${fail}`);
    return emitToFit(step, code, known, value, fail);
  }
  if (code.phase || (!found && size.op !== "put")) return code.call(step, value, fail);
  const hole = size.op === "put" ? emitReserve(code, node.size, step) : undefined;
  const start = code.declare(LENGTH);
  code.inside({ region: { start } }, () => code.emit(body, value, fail));
  const used = code.declare(`${LENGTH} - ${start}`);
  if (hole) emitPatchSize(code, hole, size as PutStep, used, fail);
  else code.emit(size, used, fail);
};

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
    if (code.phase.used > 0 && factsOf(node.inner).stops !== 0n) code.line("w.unsure = true;");
    emitToBoundary(code);
    code.phase = undefined;
  });
};
