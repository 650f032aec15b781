// The code for runs of bytes and text.

import { keepsAscii } from "../../codecs/encoders.js";
import type { TextEncoding } from "../../codecs/encoding.js";
import { utf8Length, writeUtf8 } from "../../codecs/utf8.js";
import { bytesFor } from "../constructs/text.js";
import type { BytesStep, CopyStep, PlanStep } from "../steps.js";
import type { Code, EmitStep } from "./code.js";
import { emitAppend } from "./constants.js";
import { emitPatchSize } from "./holes.js";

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
  code.line(`if (${value}.constructor !== Uint8Array) w.clues.sawLooseValue = true;`);
}

/**
 * Emits a loop that copies code units until one meets a condition, and gives the variable that says how many it copied.
 */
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
