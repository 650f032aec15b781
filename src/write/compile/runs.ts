import { packBits } from "../../codecs/bit-fields.js";
import { keepsAscii } from "../../codecs/encoders.js";
import type { TextEncoding } from "../../codecs/encoding.js";
import { utf8Length, writeUtf8 } from "../../codecs/utf8.js";
import type { MeasureNode } from "../../kinds/measure.js";
import { toSize } from "../../kinds/support/size.js";
import { answerFor } from "../constructs/fill.js";
import { LARGEST_MADE_UP } from "../constructs/size.js";
import { bytesFor } from "../constructs/text.js";
import { copy } from "../output.js";
import type { Use } from "../slots.js";
import type { BytesStep, ConstantStep, CopyStep, PaddedStep, PaddingStep, PlanStep, SolvedStep } from "../steps.js";
import { type Code, type EmitStep, LENGTH } from "./code.js";
import { emitPatchSize } from "./holes.js";
import { emitUse, lookUp } from "./locals.js";
import { emitBits } from "./numbers.js";
import { emitResolve } from "./settle.js";

/** A longer constant is copied by its step. */
const LONGEST_CONSTANT = 64;

export const emitConstant: EmitStep<ConstantStep> = (step, code, value, fail) => {
  const answer = answerFor(step);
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

/** Emits the UTF-8 of a string. */
function emitText(code: Code, text: string, fail: string): void {
  code.line(`if (p + 3 * ${text}.length > e) {`);
  code.line(`${code.room(code.declare(`Math.max(0, ${code.constant(utf8Length)}(${text}))`))} }`);
  const end = code.declare(`${code.constant(writeUtf8)}(b, p, ${text})`);
  code.line(`if (${end} < 0) ${fail} p = ${end};`);
  code.unchecked = 0;
}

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
function emitAppend(code: Code, bytes: string): void {
  const length = code.declare(`${bytes}.length`);
  code.line(`${code.room(length)} ${code.constant(copy)}(${bytes}, 0, ${length}, b, p); p += ${length};`);
  code.unchecked = 0;
}

export const emitSolved: EmitStep<SolvedStep> = (step, code, size, fail) =>
  code.phase ? code.call(step, size, fail) : emitAppend(code, emitMemoLookup(code, step, size, fail));

function emitString(code: Code, size: PlanStep, text: string, fail: string): void {
  code.line(`if (typeof ${text} !== "string") ${fail}`);
  if (size.op === "need") {
    // A ref takes no room, so it can be told the size afterwards, which saves a pass over the text.
    const start = code.declare("p");
    emitText(code, text, fail);
    code.emit(size, code.declare(`p - ${start}`), fail);
    return;
  }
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

/** The check that a value is bytes. */
function emitBytesCheck(code: Code, value: string, fail: string): void {
  code.line(`if (!(${value} instanceof Uint8Array)) ${fail}`);
  code.line(`if (${value}.constructor !== Uint8Array) w.clues.sawOtherBytes = true;`);
}

/** Emits a loop that copies code units until one meets a condition, and gives the variable that says how many it copied. */
function emitCopyLoop(
  code: Code,
  length: string,
  unitAt: (index: string) => string,
  ends: (unit: string) => string,
): string {
  const index = code.declare("0");
  code.line(code.room(length));
  code.unchecked = 0;
  code.line(`for (; ${index} < ${length}; ${index}++) {`);
  const unit = code.declare(unitAt(index));
  code.line(`if (${ends(unit)}) break; b[p + ${index}] = ${unit}; }`);
  return index;
}

/** Emits text in an encoding with one byte for each character. */
function emitSingleBytes(code: Code, size: PlanStep, encoding: TextEncoding, text: string, fail: string): void {
  code.line(`if (typeof ${text} !== "string") ${fail}`);
  const length = code.declare(`${text}.length`);
  code.emit(size, length, fail);
  const copied = emitCopyLoop(
    code,
    length,
    (at) => `${text}.charCodeAt(${at})`,
    (unit) => `${unit} > 127`,
  );
  code.line(`if (${copied} < ${length}) {`);
  const bytes = code.declare(`${code.constant(bytesFor)}(w, ${text}, ${code.constant(encoding)})`);
  code.line(`if (${bytes} === undefined) ${fail} b.set(${bytes}, p); } p += ${length};`);
}

export const emitBytes: EmitStep<BytesStep> = ({ node: { codec }, size }, code, value, fail) => {
  if (codec?.encoding === "utf-8") return emitString(code, size, value, fail);
  if (codec?.encoding && keepsAscii(codec.encoding)) return emitSingleBytes(code, size, codec.encoding, value, fail);
  let bytes = value;
  if (codec?.element) {
    code.line(`if (!ArrayBuffer.isView(${value})) ${fail}`);
    // An array of another element type is written item by item.
    bytes = code.declare(`${code.constant(codec.encode)}?.(${value})`);
    code.line(`if (${bytes} === undefined) ${code.giveUp}`);
  } else if (codec) {
    bytes = code.declare(`${code.constant(bytesFor)}(w, ${value}, ${code.constant(codec.encoding)})`);
    code.line(`if (${bytes} === undefined) ${fail}`);
  } else emitBytesCheck(code, value, fail);
  code.emit(size, code.declare(`${codec?.element ? value : bytes}.length`), fail);
  emitAppend(code, bytes);
};

export const emitCopy: EmitStep<CopyStep> = ({ text, members, min, max, general }, code, value, fail) => {
  if (text) code.line(`if (typeof ${value} !== "string") ${fail}`);
  else emitBytesCheck(code, value, fail);
  const length = code.declare(`${value}.length`);
  const isOther = (unit: string): string =>
    typeof members === "number" ? `${unit} === ${members}` : `${code.constant(members)}[${unit}] !== 1`;
  const index = text
    ? emitCopyLoop(
        code,
        length,
        (at) => `${value}.charCodeAt(${at})`,
        (unit) => `${unit} > 127 || ${isOther(unit)}`,
      )
    : emitCopyLoop(code, length, (at) => `${value}[${at}]`, isOther);
  code.line(`if (${index} === ${length} && ${length} >= ${min} && ${length} <= ${max}) p += ${length}; else {`);
  code.call(general, value, fail);
  code.line("}");
};

/** Emits `size` bytes of a fill. */
function emitFill(code: Code, size: string, fill = 0): void {
  code.line(code.room(size));
  code.line(
    `if (${size} > 16) b.fill(${fill}, p, p + ${size}); else for (let i = 0; i < ${size}; i++) b[p + i] = ${fill};`,
  );
  code.line(`p += ${size};`);
  code.unchecked = 0;
}

export const emitPadded: EmitStep<PaddedStep> = (step, code, value, fail) => {
  const { size, codec } = step.node;
  const found = size.kind === "value" ? lookUp(code, size.expr) : undefined;
  if (!found || "open" in found) return code.call(step, value, fail);
  const end = code.declare(`p + ${code.constant(toSize)}(${found.value})`);
  code.emit(step.text, value, fail);
  code.line(`if (p > ${end}) ${fail}`);
  emitFill(code, code.declare(`${end} - p`), codec?.fill);
};

/** Emits the size of padding that a ref gives, or gives `undefined` if the ref lies outside the function. */
function emitPaddingSize(code: Code, use: Use, fail: string): string | undefined {
  const found = lookUp(code, use.expr);
  if (found && "open" in found) emitUse(code, found.open, use, `${LARGEST_MADE_UP}`);
  const value = found && ("value" in found ? found.value : emitResolve(code, use.expr, fail));
  return value && code.declare(`${code.constant(toSize)}(${value})`);
}

function emitAlignment(code: Code, multiple: number): string {
  code.line("w.place.offsetUsedAt = p;");
  const used = `${LENGTH} - ${code.around.region?.start ?? "w.place.regionStart"}`;
  return code.declare(`(${multiple} - (${used}) % ${multiple}) % ${multiple}`);
}

export const emitPadding: EmitStep<PaddingStep> = (step, code, value, fail) => {
  const { node, use } = step;
  if (code.phase) return code.call(step, value, fail);
  const size = use ? emitPaddingSize(code, use, fail) : emitAlignment(code, (node.size as MeasureNode).multiple);
  if (size === undefined) return code.call(step, value, fail);
  code.line(`if (${size} < 0) ${fail}`);
  emitFill(code, code.declare(`${size} * ${node.codec?.itemSize ?? 1}`), node.codec?.fill);
};
