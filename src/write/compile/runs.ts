import { packBits } from "../../codecs/bit-fields.js";
import { utf8Length, writeUtf8 } from "../../codecs/utf8.js";
import { copy } from "../output.js";
import type { BytesStep, ConstantStep, LoopStep, PlanStep } from "../steps.js";
import { type EmitStep, NeedsClosure, type Source } from "./code.js";
import { answerFor } from "./helpers.js";
import { emitPatchSize } from "./holes.js";
import { emitBits } from "./numbers.js";

/** A longer constant is copied by its step. */
const LONGEST_CONSTANT = 64;

export const emitConstant: EmitStep<ConstantStep> = (step, source, value, fail) => {
  const answer = answerFor(step, source.scratch());
  const piece = answer?.piece;
  if (!piece || piece.length > LONGEST_CONSTANT) return source.call(step, value, fail);
  if (answer?.unsure) source.line("w.unsure = true;");
  if (!source.phase) {
    source.line(`${Array.from(piece, (byte, index) => `b[p + ${index}] = ${byte};`).join(" ")} p += ${piece.length};`);
    return source.wrote(piece.length);
  }
  for (let at = 0; at < piece.length; at += 8) {
    const bits = piece.subarray(at, at + 8);
    const [byte] = packBits(bits, source.phase.msb, source.phase.msb ? 8 - bits.length : 0);
    emitBits(source, String(byte), bits.length);
  }
};

/** Emits the UTF-8 of a string. */
function emitText(source: Source, text: string, fail: string): void {
  source.line(`if (p + 3 * ${text}.length > e) {`);
  source.line(`${source.room(source.declare(`Math.max(0, ${source.constant(utf8Length)}(${text}))`))} }`);
  const end = source.declare(`${source.constant(writeUtf8)}(b, p, ${text})`);
  source.line(`if (${end} < 0) ${fail} p = ${end};`);
  source.unchecked = 0;
}

function emitString(source: Source, size: PlanStep, text: string, fail: string): void {
  source.line(`if (typeof ${text} !== "string") ${fail}`);
  if (size.op !== "put") {
    const length = source.declare(`${source.constant(utf8Length)}(${text})`);
    source.line(`if (${length} < 0) ${fail}`);
    source.emit(size, length, fail);
    emitText(source, text, fail);
    return;
  }
  // Most text is ASCII, so the size is first taken to be its length, which saves a pass over it.
  const [at, length] = [source.declare("p"), source.declare(`${text}.length`)];
  source.emit(size, length, fail);
  const start = source.declare("p");
  emitText(source, text, fail);
  source.line(`if (p - ${start} !== ${length}) {`);
  emitPatchSize(
    source,
    { at, phase: undefined, fixed: undefined },
    size,
    source.declare(`p - ${start}`),
    fail,
    `${start} - ${at}`,
  );
  source.line("}");
}

export const emitBytes: EmitStep<BytesStep> = ({ size, text }, source, value, fail) => {
  if (text) return emitString(source, size, value, fail);
  source.line(`if (!(${value} instanceof Uint8Array)) ${fail}`);
  source.line(`if (${value}.constructor !== Uint8Array) w.sawOtherBytes = true;`);
  const length = source.declare(`${value}.length`);
  source.emit(size, length, fail);
  source.line(`${source.room(length)} ${source.constant(copy)}(${value}, 0, ${length}, b, p); p += ${length};`);
  source.unchecked = 0;
};

export const emitLoop: EmitStep<LoopStep> = ({ size, item, separator, min, max }, source, list, fail) => {
  source.line(`if (!Array.isArray(${list})) ${fail}`);
  const length = source.declare(`${list}.length`);
  if (min > 0 || max < Number.POSITIVE_INFINITY) source.line(`if (${length} < ${min} || ${length} > ${max}) ${fail}`);
  if (size) source.emit(size, length, fail);
  source.check();
  const [index, { phase }] = [source.name("i"), source];
  const staysInPhase = (): void => {
    if (phase && source.phase?.used !== phase.used) throw new NeedsClosure(phase.owner);
  };
  source.line(`for (let ${index} = 0; ${index} < ${length}; ${index}++) {`);
  source.inside({ loops: source.around.loops + 1 }, () => {
    if (separator) {
      source.line(`if (${index} > 0) {`);
      source.paths([() => source.emit(separator, "undefined", fail), () => {}]);
      source.line("}");
    }
    source.emit(item, source.declare(`${list}[${index}]`), fail);
    staysInPhase();
  });
  source.check();
  source.line("}");
};
