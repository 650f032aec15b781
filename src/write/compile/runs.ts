import { packBits } from "../../codecs/bit-fields.js";
import { utf8Length, writeUtf8 } from "../../codecs/utf8.js";
import { copy } from "../output.js";
import type { BytesStep, ConstantStep, LoopStep, PlanStep } from "../steps.js";
import { type Code, type EmitStep, NeedsClosure } from "./code.js";
import { answerFor } from "./helpers.js";
import { emitPatchSize } from "./holes.js";
import { emitBits } from "./numbers.js";

/** A longer constant is copied by its step. */
const LONGEST_CONSTANT = 64;

export const emitConstant: EmitStep<ConstantStep> = (step, code, value, fail) => {
  const answer = answerFor(step, code.scratch());
  const piece = answer?.piece;
  if (!piece || piece.length > LONGEST_CONSTANT) return code.call(step, value, fail);
  if (answer?.unsure) code.line("w.unsure = true;");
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

/** Emits the UTF-8 of a string. */
function emitText(code: Code, text: string, fail: string): void {
  code.line(`if (p + 3 * ${text}.length > e) {`);
  code.line(`${code.room(code.declare(`Math.max(0, ${code.constant(utf8Length)}(${text}))`))} }`);
  const end = code.declare(`${code.constant(writeUtf8)}(b, p, ${text})`);
  code.line(`if (${end} < 0) ${fail} p = ${end};`);
  code.unchecked = 0;
}

function emitString(code: Code, size: PlanStep, text: string, fail: string): void {
  code.line(`if (typeof ${text} !== "string") ${fail}`);
  if (size.op !== "put") {
    const length = code.declare(`${code.constant(utf8Length)}(${text})`);
    code.line(`if (${length} < 0) ${fail}`);
    code.emit(size, length, fail);
    emitText(code, text, fail);
    return;
  }
  // Most text is ASCII, so the size is first taken to be its length, which saves a pass over it.
  const [at, length] = [code.declare("p"), code.declare(`${text}.length`)];
  code.emit(size, length, fail);
  const start = code.declare("p");
  emitText(code, text, fail);
  code.line(`if (p - ${start} !== ${length}) {`);
  emitPatchSize(
    code,
    { at, phase: undefined, fixed: undefined },
    size,
    code.declare(`p - ${start}`),
    fail,
    `${start} - ${at}`,
  );
  code.line("}");
}

export const emitBytes: EmitStep<BytesStep> = ({ size, text }, code, value, fail) => {
  if (text) return emitString(code, size, value, fail);
  code.line(`if (!(${value} instanceof Uint8Array)) ${fail}`);
  code.line(`if (${value}.constructor !== Uint8Array) w.clues.sawOtherBytes = true;`);
  const length = code.declare(`${value}.length`);
  code.emit(size, length, fail);
  code.line(`${code.room(length)} ${code.constant(copy)}(${value}, 0, ${length}, b, p); p += ${length};`);
  code.unchecked = 0;
};

export const emitLoop: EmitStep<LoopStep> = ({ size, item, separator, min, max }, code, list, fail) => {
  code.line(`if (!Array.isArray(${list})) ${fail}`);
  const length = code.declare(`${list}.length`);
  if (min > 0 || max < Number.POSITIVE_INFINITY) code.line(`if (${length} < ${min} || ${length} > ${max}) ${fail}`);
  if (size) code.emit(size, length, fail);
  code.check();
  const [index, { phase }] = [code.name("i"), code];
  const staysInPhase = (): void => {
    if (phase && code.phase?.used !== phase.used) throw new NeedsClosure(phase.owner);
  };
  code.line(`for (let ${index} = 0; ${index} < ${length}; ${index}++) {`);
  code.inside({ loops: code.around.loops + 1 }, () => {
    if (separator) {
      code.line(`if (${index} > 0) {`);
      code.paths([() => code.emit(separator, "undefined", fail), () => {}]);
      code.line("}");
    }
    code.emit(item, code.declare(`${list}[${index}]`), fail);
    staysInPhase();
  });
  code.check();
  code.line("}");
};
