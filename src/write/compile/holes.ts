// The code that leaves room for a field, and backpatches it.

import { fixedSize } from "../../analysis/size.js";
import { boundsOf } from "../../codecs/integers.js";
import { varintWriter } from "../../codecs/varints.js";
import { BYTES, MSB_BITS } from "../../core/cursor.js";
import type { Node } from "../../kinds/node.js";
import { rangeFor } from "../constructs/number.js";
import type { PutStep } from "../steps.js";
import type { Code, Phase } from "./code.js";
import { patchVarint } from "./helpers.js";
import { emitBits, emitPut } from "./numbers.js";
import { NeedsClosure } from "./scopes.js";

/** Room that generated code has left for a field. */
export interface CodeHole {
  /** The variable that holds its position, and among bits where in that byte it starts. */
  readonly at: string;
  readonly phase: Phase | undefined;
  /** Its size, if the field always has that. Otherwise one byte is left. */
  readonly fixed: number | undefined;
}

const LONGEST_HOLE = 64;

/** Leaves room for a node. `owner` is the step that must run as a closure if that cannot be done here. */
export function emitReserve(code: Code, node: Node, owner: object): CodeHole {
  const { phase } = code;
  const fixed = fixedSize(node, phase ? MSB_BITS : BYTES);
  if ((phase && fixed === undefined) || (fixed ?? 0) > (phase ? 32 : LONGEST_HOLE))
    throw new NeedsClosure(phase?.owner ?? owner);
  const at = code.declare("p");
  if (phase) emitBits(code, "0", fixed as number);
  else {
    code.line(`p += ${fixed ?? 1};`);
    code.wrote(fixed ?? 1);
  }
  return { at, phase, fixed };
}

/** Emits `body` with the position at a hole. */
function atHole(code: Code, { at, phase }: CodeHole, body: () => void): void {
  const [end, { phase: outer }] = [code.declare("p"), code];
  code.line(`p = ${at};`);
  code.phase = phase;
  body();
  code.phase = outer;
  code.line(`p = ${end};`);
}

/** Puts a size into a hole of `reserved` bytes. */
export function emitPatchSize(
  code: Code,
  hole: CodeHole,
  step: PutStep,
  size: string,
  fail: string,
  reserved = "1",
): void {
  const { node } = step;
  if (node.kind !== "varint") {
    atHole(code, hole, () => emitPut(step, code, size, fail, true));
    return;
  }
  const isZigzag = node.form === "zigzag";
  code.check();
  code.line(
    `if (${size} < ${isZigzag || node.form === "signed" ? 64 : 128} && ${reserved} === 1) b[${hole.at}] = ${size}${isZigzag ? " << 1" : ""};`,
  );
  code.line(`else if (${size} > ${boundsOf(rangeFor(node, true))[1]}) ${fail} else {`);
  const write = code.constant(code.made(varintWriter, node.form, 32));
  code.line(
    `if (!${code.callOut(`${code.constant(patchVarint)}(w, ${write}, ${hole.at}, ${reserved}, ${size})`)}) return false; }`,
  );
}

/** Puts a value of an integer field into its hole. A varint's must be known to be in its range. */
export function emitPatchInteger(code: Code, hole: CodeHole, step: PutStep, value: string, fail: string): void {
  const { node } = step;
  if (node.kind === "varint") {
    const write = code.constant(code.made(varintWriter, node.form, node.bits));
    const patched = code.callOut(`${code.constant(patchVarint)}(w, ${write}, ${hole.at}, 1, ${value})`);
    code.line(`if (!${patched}) return false;`);
  } else atHole(code, hole, () => emitPut(step, code, value, fail, true));
}

/** Puts the piece that a variable holds into a hole. */
export function emitPatchPiece(code: Code, hole: CodeHole, piece: string): void {
  const { at, phase, fixed } = hole;
  if (fixed === undefined) {
    code.check();
    code.line(`if (${piece}.length === 1) b[${at}] = ${piece}[0]; else {`);
    code.line(`if (!${code.callOut(`w.patch({ mark: ${at}, size: 1, id: -1 }, ${piece})`)}) return false; }`);
  } else if (phase) {
    const bits = Array.from({ length: fixed }, (_, i) => `${piece}[${i}] << ${phase.msb ? fixed - 1 - i : i}`);
    const word = code.declare(bits.join(" | ") || "0");
    atHole(code, hole, () => emitBits(code, word, fixed, true));
  } else code.line(Array.from({ length: fixed }, (_, i) => `b[${at} + ${i}] = ${piece}[${i}];`).join(" "));
}
