import { factsOf } from "../../analysis/facts.js";
import { BYTES, MSB_BITS } from "../../core/cursor.js";
import { toSize } from "../../kinds/support/size.js";
import { mayPadDigits } from "../constructs/region.js";
import type { BitsStep, PutStep, RegionStep } from "../steps.js";
import type { EmitStep, Phase, Source } from "./code.js";
import { emitPatchSize, emitReserve } from "./holes.js";
import { lookUp } from "./locals.js";
import { emitBits } from "./numbers.js";

const LENGTH = "p + o.spliced";

function emitToFit({ node, body }: RegionStep, source: Source, size: string, value: string, fail: string): void {
  const start = source.declare(LENGTH);
  source.inside({ region: { start, end: `${start} + ${size}` } }, () => source.emit(body, value, fail));
  source.check();
  const left = source.declare(`${size} - (${LENGTH} - ${start})`);
  source.line(`if (${left} !== 0) { if (${left} < 0) ${fail}`);
  if (node.fill === undefined && mayPadDigits(node.inner, BYTES))
    source.line(`if (typeof ${value} === "number" || typeof ${value} === "bigint") ${source.giveUp}`);
  if (node.exact) source.line(fail);
  else
    source.line(
      `if (!${source.callOut(`o.pad(${left}, ${node.fill ?? 0})`)}) return false; ${factsOf(node.inner).stops === 0n ? "" : "w.unsure = true;"}`,
    );
  source.line("}");
}

export const emitRegion: EmitStep<RegionStep> = (step, source, value, fail) => {
  const { node, size, body } = step;
  const found = size.op === "need" && !source.phase ? lookUp(source, size.use.expr) : undefined;
  if (found && "value" in found) {
    const known = source.declare(`${source.constant(toSize)}(${found.value})`);
    source.line(`if (${known} < 0) ${fail}`);
    return emitToFit(step, source, known, value, fail);
  }
  if (source.phase || (!found && size.op !== "put")) return source.call(step, value, fail);
  const hole = size.op === "put" ? emitReserve(source, node.size, step) : undefined;
  const start = source.declare(LENGTH);
  source.inside({ region: { start } }, () => source.emit(body, value, fail));
  const used = source.declare(`${LENGTH} - ${start}`);
  if (hole) emitPatchSize(source, hole, size as PutStep, used, fail);
  else source.emit(size, used, fail);
};

/** Fills the rest of a byte with zeros. An alternative that was given up may have left bits there. */
function emitToBoundary(source: Source): void {
  const used = source.phase?.used ?? 0;
  if (used > 0) emitBits(source, "0", 8 - used);
}

export const emitInUnit: EmitStep<BitsStep> = (step, source, value, fail) => {
  const { node, body } = step;
  const { phase, around } = source;
  if (node.unit === BYTES) {
    emitToBoundary(source);
    source.phase = undefined;
    source.inside({ region: { start: around.bitsStart as string } }, () => source.emit(body, value, fail));
    source.phase = { ...(phase as Phase), used: 0 };
    return;
  }
  const owner = {};
  source.orCall(owner, step, value, fail, () => {
    const bitsStart = source.declare(LENGTH);
    source.phase = { msb: node.unit === MSB_BITS, used: 0, owner };
    source.inside({ bitsStart }, () => source.emit(body, value, fail));
    if (source.phase.used > 0 && factsOf(node.inner).stops !== 0n) source.line("w.unsure = true;");
    emitToBoundary(source);
    source.phase = undefined;
  });
};
