import { boundsOf, type IntegerRange } from "../../codecs/integers.js";
import { nearestFloat, numberWriter } from "../../codecs/numbers.js";
import { isUuid, uuidWriter } from "../../codecs/uuid.js";
import { varintWriter } from "../../codecs/varints.js";
import type { NumberNode } from "../../kinds/number.js";
import type { VarintNode } from "../../kinds/varint.js";
import { rangeFor } from "../constructs/number.js";
import type { PutStep } from "../steps.js";
import { NeedsClosure, type Phase, type Source } from "./code.js";

/** The condition under which a value is not an integer of at most 32 bits. Negative zero is not one. */
function isOutside(value: string, { bits, signed }: IntegerRange): string {
  const spare = 32 - bits;
  const wrapped = bits === 0 ? "0" : `${value} << ${spare} ${signed ? ">>" : ">>>"} ${spare}`;
  return `typeof ${value} !== "number" || (${wrapped}) !== ${value} || (${value} === 0 && 1 / ${value} < 0)`;
}

function emitRangeCheck(source: Source, { node, asSize }: PutStep, value: string, fail: string): void {
  const range = rangeFor(node, asSize);
  const { bits, signed, big } = range;
  if (asSize) source.line(`if (${value} > ${boundsOf(range)[1]}) ${fail}`);
  else if (big)
    source.line(
      `if (typeof ${value} !== "bigint" || BigInt.${signed ? "asIntN" : "asUintN"}(${bits}, ${value}) !== ${value}) ${fail}`,
    );
  else source.line(`if (${isOutside(value, range)}) ${fail}`);
}

/** Puts the low `width` bits of a value, at most 32. With `isPatch`, the bits after them are kept too. */
export function emitBits(source: Source, value: string, width: number, isPatch = false): void {
  const phase = source.phase as Phase;
  let { used } = phase;
  for (let done = 0; done < width; ) {
    const count = Math.min(8 - used, width - done);
    const [mask, shift] = [(1 << count) - 1, phase.msb ? 8 - used - count : used];
    const piece = `(${value} >>> ${phase.msb ? width - done - count : done} & ${mask}) << ${shift}`;
    const kept = isPatch ? 255 ^ (mask << shift) : phase.msb ? 255 ^ (255 >> used) : (1 << used) - 1;
    [done, used] = [done + count, (used + count) % 8];
    source.line(`b[p] = ${kept === 0 ? "" : `b[p] & ${kept} | `}${piece};${used === 0 ? " p++;" : ""}`);
  }
  source.phase = { ...phase, used };
  if (!isPatch) source.wrote(Math.ceil(width / 8));
}

function emitVarint(source: Source, { form, bits }: VarintNode, value: string, isNumber: boolean): void {
  const write = source.constant(source.made(varintWriter, form, isNumber ? 32 : bits));
  if (!isNumber || form === "signed" || form === "vlq") source.line(`p = ${write}(b, p, ${value});`);
  else {
    const short = form === "zigzag" ? `${value} >= -8192 && ${value} < 8192` : `${value} < 16384`;
    source.line(`if (${short}) {`);
    const stored = form === "zigzag" ? source.declare(`${value} << 1 ^ ${value} >> 31`) : value;
    source.line(
      `if (${stored} < 128) b[p++] = ${stored}; else { b[p] = ${stored} | 128; b[p + 1] = ${stored} >> 7; p += 2; }`,
    );
    source.line(`} else p = ${write}(b, p, ${value});`);
  }
  source.wrote(Math.ceil(bits / 7));
}

function storeOf(source: Source, node: NumberNode, value: string): string {
  const { type, size, little } = node;
  const setters: Record<number, string> =
    type === "float" ? { 4: "setFloat32", 8: "setFloat64" } : { 2: "setUint16", 4: "setUint32", 8: "setBigUint64" };
  if (size === 1) return `b[p] = ${value};`;
  return setters[size]
    ? `d.${setters[size]}(p, ${value}, ${little});`
    : `${source.constant(source.made(numberWriter, node))}(d, p, ${value});`;
}

function emitFloatCheck(source: Source, { size }: NumberNode, round: boolean, value: string, fail: string): void {
  source.line(`if (typeof ${value} !== "number") ${fail}`);
  if (size === 8) return;
  const stored = source.declare(size === 4 ? `Math.fround(${value})` : `${source.constant(nearestFloat)}(${value}, 2)`);
  source.line(
    `if (${stored} !== ${value} && ${value} === ${value}${round ? ` && !Number.isFinite(${stored})` : ""}) ${fail}`,
  );
}

/** With `isPatch` it writes over a hole, so nothing is added to the output. */
export function emitPut(step: PutStep, source: Source, value: string, fail: string, isPatch = false): void {
  const { node, asSize, round } = step;
  if (node.kind === "bitField" && (node.width > 32 || (node.type === "big" && !asSize)))
    throw new NeedsClosure((source.phase as Phase).owner);
  if (node.kind === "number" && (node.type === "uuid" || node.type === "guid")) {
    source.line(
      `if (!${source.constant(source.made(uuidWriter, node))}(b, p, ${value})) { if (${source.constant(isUuid)}(${value})) ${source.giveUp} ${fail} }`,
    );
  } else if (node.kind === "number" && node.type === "float") {
    emitFloatCheck(source, node, round, value, fail);
    source.line(storeOf(source, node, value));
  } else {
    emitRangeCheck(source, step, value, fail);
    if (node.kind === "bitField") emitBits(source, value, node.width, isPatch);
    else if (node.kind === "varint") emitVarint(source, node, value, asSize || node.bits <= 32);
    else source.line(storeOf(source, node, asSize && node.size >= 8 ? `BigInt(${value})` : value));
  }
  if (node.kind !== "number") return;
  source.line(`p += ${node.size};`);
  if (!isPatch) source.wrote(node.size);
}
