import { boundsOf } from "../../codecs/integers.js";
import { varintWriter } from "../../codecs/varints.js";
import { BYTES, MSB_BITS } from "../../core/cursor.js";
import type { Node } from "../../kinds/node.js";
import { fixedSize } from "../../kinds/support/analysis.js";
import { rangeFor } from "../constructs/number.js";
import type { PutStep } from "../steps.js";
import { NeedsClosure, type Phase, type Source } from "./code.js";
import { patchVarint } from "./helpers.js";
import { emitBits, emitPut } from "./numbers.js";

/** Room that generated code has left for a field. */
export interface SourceHole {
  /** The variable that holds its position, and among bits where in that byte it starts. */
  readonly at: string;
  readonly phase: Phase | undefined;
  /** Its size, if the field always has that. Otherwise one byte is left. */
  readonly fixed: number | undefined;
}

const LONGEST_HOLE = 64;

/** Leaves room for a node. `owner` is the step that must run as a closure if that cannot be done here. */
export function emitReserve(source: Source, node: Node, owner: object): SourceHole {
  const { phase } = source;
  const fixed = fixedSize(node, phase ? MSB_BITS : BYTES);
  if ((phase && fixed === undefined) || (fixed ?? 0) > (phase ? 32 : LONGEST_HOLE))
    throw new NeedsClosure(phase?.owner ?? owner);
  const at = source.declare("p");
  if (phase) emitBits(source, "0", fixed as number);
  else {
    source.line(`p += ${fixed ?? 1};`);
    source.wrote(fixed ?? 1);
  }
  return { at, phase, fixed };
}

/** Emits `body` with the position at a hole. */
function atHole(source: Source, { at, phase }: SourceHole, body: () => void): void {
  const [end, { phase: outer }] = [source.declare("p"), source];
  source.line(`p = ${at};`);
  source.phase = phase;
  body();
  source.phase = outer;
  source.line(`p = ${end};`);
}

/** Puts a size into a hole of `reserved` bytes. */
export function emitPatchSize(
  source: Source,
  hole: SourceHole,
  step: PutStep,
  size: string,
  fail: string,
  reserved = "1",
): void {
  const { node } = step;
  if (node.kind !== "varint") {
    atHole(source, hole, () => emitPut(step, source, size, fail, true));
    return;
  }
  const isZigzag = node.form === "zigzag";
  source.check();
  source.line(
    `if (${size} < ${isZigzag || node.form === "signed" ? 64 : 128} && ${reserved} === 1) b[${hole.at}] = ${size}${isZigzag ? " << 1" : ""};`,
  );
  source.line(`else if (${size} > ${boundsOf(rangeFor(node, true))[1]}) ${fail} else {`);
  const write = source.constant(source.made(varintWriter, node.form, 32));
  source.line(
    `if (!${source.callOut(`${source.constant(patchVarint)}(w, ${write}, ${hole.at}, ${reserved}, ${size})`)}) return false; }`,
  );
}

/** Puts the piece that a variable holds into a hole. */
export function emitPatchPiece(source: Source, hole: SourceHole, piece: string): void {
  const { at, phase, fixed } = hole;
  if (fixed === undefined) {
    source.line(`if (!${source.callOut(`w.patch({ mark: ${at}, size: 1, id: 0 }, ${piece})`)}) return false;`);
  } else if (phase) {
    const bits = Array.from({ length: fixed }, (_, i) => `${piece}[${i}] << ${phase.msb ? fixed - 1 - i : i}`);
    const word = source.declare(bits.join(" | ") || "0");
    atHole(source, hole, () => emitBits(source, word, fixed, true));
  } else source.line(Array.from({ length: fixed }, (_, i) => `b[${at} + ${i}] = ${piece}[${i}];`).join(" "));
}
