// The code for numbers, varints, bit fields and ids.

import { boundsOf, type IntegerRange } from "../../codecs/integers.js";
import { nearestFloat, numberWriter } from "../../codecs/numbers.js";
import { isUuid, uuidWriter } from "../../codecs/uuid.js";
import { varintWriter } from "../../codecs/varints.js";
import type { NumberNode } from "../../kinds/number.js";
import type { VarintNode } from "../../kinds/varint.js";
import { rangeFor } from "../constructs/number.js";
import type { PutStep } from "../steps.js";
import type { Code, Phase } from "./code.js";
import { NeedsClosure } from "./scopes.js";

/** The condition under which a value is not in a range. Negative zero is not, since it would read back as zero. */
export function outsideRange(value: string, { bits, signed, big }: IntegerRange): string {
  if (big)
    return `typeof ${value} !== "bigint" || BigInt.${signed ? "asIntN" : "asUintN"}(${bits}, ${value}) !== ${value}`;
  if (bits > 32) {
    const [least, most] = boundsOf({ bits, signed, big });
    return `!Number.isInteger(${value}) || ${value} < ${least} || ${value} > ${most} || Object.is(${value}, -0)`;
  }
  const spare = 32 - bits;
  const wrapped = bits === 0 ? "0" : `${value} << ${spare} ${signed ? ">>" : ">>>"} ${spare}`;
  return `typeof ${value} !== "number" || !Object.is(${wrapped}, ${value})`;
}

/** Outside a trial -0 passes, and every store writes it as 0. */
function emitRangeCheck(code: Code, { node, asSize }: PutStep, value: string, fail: string): void {
  const range = rangeFor(node, asSize);
  const mayBeZero = !asSize && !range.big && !code.around.tentative;
  const refusal = mayBeZero
    ? `{ if (${value} !== 0 || w.tentative > 0) ${fail} w.clues.hasBentZero = w.unsure = true; }`
    : fail;
  code.line(`if (${asSize ? `${value} > ${boundsOf(range)[1]}` : outsideRange(value, range)}) ${refusal}`);
}

/** Puts the low `width` bits of a value, at most 32. With `isPatch`, the bits after them are kept too. */
export function emitBits(code: Code, value: string, width: number, isPatch = false): void {
  const phase = code.phase as Phase;
  let { used } = phase;
  for (let done = 0; done < width; ) {
    const count = Math.min(8 - used, width - done);
    const [mask, shift] = [(1 << count) - 1, phase.msb ? 8 - used - count : used];
    const piece = `(${value} >>> ${phase.msb ? width - done - count : done} & ${mask}) << ${shift}`;
    const kept = isPatch ? 255 ^ (mask << shift) : phase.msb ? 255 ^ (255 >> used) : (1 << used) - 1;
    [done, used] = [done + count, (used + count) % 8];
    code.line(`b[p] = ${kept === 0 ? "" : `b[p] & ${kept} | `}${piece};${used === 0 ? " p++;" : ""}`);
  }
  code.phase = { ...phase, used };
  if (!isPatch) code.wrote(Math.ceil(width / 8));
}

function emitVarint(code: Code, { form, bits }: VarintNode, value: string, isNumber: boolean): void {
  const write = code.constant(code.made(varintWriter, form, isNumber ? 32 : bits));
  if (!isNumber || form === "signed" || form === "vlq") code.line(`p = ${write}(b, p, ${value});`);
  else {
    const short = form === "zigzag" ? `${value} >= -8192 && ${value} < 8192` : `${value} < 16384`;
    code.line(`if (${short}) {`);
    const stored = form === "zigzag" ? code.declare(`${value} << 1 ^ ${value} >> 31`) : value;
    code.line(
      `if (${stored} < 128) b[p++] = ${stored}; else { b[p] = ${stored} | 128; b[p + 1] = ${stored} >> 7; p += 2; }`,
    );
    code.line(`} else p = ${write}(b, p, ${value});`);
  }
  code.wrote(Math.ceil(bits / 7));
}

function storeOf(code: Code, node: NumberNode, value: string): string {
  const { type, size, little } = node;
  const setters: Record<number, string> =
    type === "float" ? { 4: "setFloat32", 8: "setFloat64" } : { 2: "setUint16", 4: "setUint32", 8: "setBigUint64" };
  if (size === 1) return `b[p] = ${value};`;
  return setters[size]
    ? `d.${setters[size]}(p, ${value}, ${little});`
    : `${code.constant(code.made(numberWriter, node))}(d, p, ${value});`;
}

function emitFloatCheck(code: Code, { size }: NumberNode, round: boolean, value: string, fail: string): void {
  code.line(`if (typeof ${value} !== "number") ${fail}`);
  if (size === 8) return;
  const stored = code.declare(size === 4 ? `Math.fround(${value})` : `${code.constant(nearestFloat)}(${value}, 2)`);
  code.line(
    `if (${stored} !== ${value} && ${value} === ${value}${round ? ` && !Number.isFinite(${stored})` : ""}) ${fail}`,
  );
}

/** With `isPatch` it writes over a hole, so nothing is added to the output. */
export function emitPut(step: PutStep, code: Code, value: string, fail: string, isPatch = false): void {
  const { node, asSize, round } = step;
  if (node.kind === "bitField" && (node.width > 32 || (node.type === "big" && !asSize)))
    throw new NeedsClosure((code.phase as Phase).owner);
  if (node.kind === "number" && (node.type === "uuid" || node.type === "guid")) {
    code.line(
      `if (!${code.constant(code.made(uuidWriter, node))}(b, p, ${value})) { if (${code.constant(isUuid)}(${value})) ${code.giveUp} ${fail} }`,
    );
  } else if (node.kind === "number" && node.type === "float") {
    emitFloatCheck(code, node, round, value, fail);
    code.line(storeOf(code, node, value));
  } else {
    emitRangeCheck(code, step, value, fail);
    if (node.kind === "bitField") emitBits(code, value, node.width, isPatch);
    else if (node.kind === "varint") emitVarint(code, node, value, asSize || node.bits <= 32);
    else code.line(storeOf(code, node, asSize && node.size >= 8 ? `BigInt(${value})` : value));
  }
  if (node.kind !== "number") return;
  code.line(`p += ${node.size};`);
  if (!isPatch) code.wrote(node.size);
}
