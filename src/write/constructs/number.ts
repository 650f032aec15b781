// Numbers, varints, bit fields and ids: a range check, and then a store.

import { describeRange, type IntegerRange, integerTest } from "../../codecs/integers.js";
import { nearestFloat, numberWriter } from "../../codecs/numbers.js";
import { isUuid, uuidWriter } from "../../codecs/uuid.js";
import { varintWriter } from "../../codecs/varints.js";
import { MSB_BITS } from "../../core/cursor.js";
import type { Node } from "../../kinds/node.js";
import type { NumberNode } from "../../kinds/number.js";
import { someNode } from "../../kinds/support/analysis.js";
import { type IntegerNode, rangeOf } from "../../kinds/support/integers.js";
import type { Output } from "../output.js";
import type { MakeUp, Planner } from "../planner.js";
import { doesNotFit } from "../refusal.js";
import { sampleBytes, sampleFloat, sampleInteger } from "../samples.js";
import type { PutStep } from "../steps.js";
import type { Write, Writer } from "../writer.js";

/** Stores a value that has passed its test. */
type Store = (out: Output, value: never) => boolean;

function storeBits(out: Output, value: number | bigint, width: number): boolean {
  if (typeof value === "number") return out.bits(value < 0 ? value + 2 ** width : value, width);
  for (let done = 0; done < width; done += 48) {
    const count = Math.min(48, width - done);
    const below = out.unit === MSB_BITS ? width - done - count : done;
    if (!out.bits(Number(BigInt.asUintN(count, value >> BigInt(below))), count)) return false;
  }
  return true;
}

function storeFor(node: IntegerNode, takesNumbers: boolean): Store {
  if (node.kind === "bitField")
    return (out, value) => storeBits(out, takesNumbers && node.width > 53 ? BigInt(value) : value, node.width);
  if (node.kind === "varint") {
    const write = varintWriter(node.form, takesNumbers ? 32 : node.bits);
    return (out, value) => out.advance(write(out.buffer, out.pos, value));
  }
  const [write, { size }] = [numberWriter(node), node];
  const widens = takesNumbers && size >= 8 && node.type !== "float";
  return (out, value) => {
    write(out.view, out.pos, widens ? (BigInt(value) as never) : value);
    return out.advance(out.pos + size);
  };
}

/** The values that an integer node takes: its own, or as a size any number that it can hold. */
export function rangeFor(node: IntegerNode, asSize: boolean): IntegerRange {
  const range = rangeOf(node);
  return asSize && range.big ? { ...range, bits: Math.min(range.bits, 52), big: false } : range;
}

/** Whether a value is -0, as `Math.round(-0.2)` is, and may be written as 0 here. */
export function isBentZero(writer: Writer, value: unknown): boolean {
  if (!Object.is(value, -0) || !writer.mayBend()) return false;
  writer.clues.hasBentZero = true;
  // A function of the grammar may tell the two zeros apart.
  return writer.doubt();
}

/** Has a step for integers in another notation take -0 as 0, if it refuses it as it is. */
export const orAsZero =
  (run: Write): Write =>
  (writer, value) => {
    if (value !== 0 || Object.is(value, 0)) return run(writer, value);
    const checkpoint = writer.checkpoint();
    if (run(writer, value)) return true;
    writer.rollback(checkpoint);
    return isBentZero(writer, value) && run(writer, 0);
  };

export function planInteger(node: IntegerNode, asSize = false): PutStep {
  const range = rangeFor(node, asSize);
  const [fits, store] = [integerTest(range), storeFor(node, !range.big)];
  const run: Write = (writer, value) => {
    if (fits(value)) return store(writer.out, value as never);
    if (!range.big && isBentZero(writer, value)) return store(writer.out, 0 as never);
    writer.expect(describeRange(range), value);
    return asSize && writer.reword((reason) => doesNotFit(value, reason));
  };
  return { op: "put", node, asSize, round: false, run };
}

/** Backpatches a length or an offset, or gives false if its field cannot hold it. */
export type StoreSize = (view: DataView, at: number, size: number) => boolean;

/** The function that backpatches an integer field of a fixed width. */
export function sizeStore(node: NumberNode): StoreSize {
  const [write, fits] = [numberWriter(node), integerTest(rangeFor(node, true))];
  return (view, at, size) => {
    if (!fits(size)) return false;
    write(view, at, (node.size >= 8 ? BigInt(size) : size) as never);
    return true;
  };
}

function planFloat(node: NumberNode, round: boolean): PutStep {
  const store = storeFor(node, true);
  const run: Write = (writer, value) => {
    if (typeof value !== "number") return writer.expect("a number", value);
    const stored = nearestFloat(value, node.size);
    if (Object.is(stored, value) || (round && Number.isFinite(stored))) return store(writer.out, value as never);
    if (!Number.isFinite(stored))
      return writer.refuse(() => `${value} is too large for a float of ${node.size * 8} bits`);
    const remedy = `pass { round: true }, or round it ${node.size === 4 ? "with Math.fround " : ""}first`;
    return writer.refuse(() => `${value} would read back as ${stored}; ${remedy}`);
  };
  return { op: "put", node, asSize: false, round, run };
}

const UPPER_CASE = { advice: "write it in lower case", isLocal: true };

function planUuid(node: NumberNode): PutStep {
  const write = uuidWriter(node);
  const run: Write = (writer, value) => {
    const { out } = writer;
    if (write(out.buffer, out.pos, value)) return out.advance(out.pos + 16);
    if (!isUuid(value)) return writer.expect("a UUID", value);
    // It reads back in lower case, which is right only if a map around it says so.
    return writer.doubt() && writer.suspect(value, UPPER_CASE) && run(writer, value.toLowerCase());
  };
  return { op: "put", node, asSize: false, round: false, run };
}

export function planNumber(node: NumberNode, { round }: Planner): PutStep {
  if (node.type === "float") return planFloat(node, round);
  return node.type === "uuid" || node.type === "guid" ? planUuid(node) : planInteger(node);
}

const rounds = (node: Node): boolean =>
  node.kind === "map" ? node.nearest !== undefined : node.kind === "number" && node.type === "float" && node.size < 8;

/** Whether rounding can change the value of a node. */
export const mayRound = (node: Node, { round }: Planner): boolean => round && someNode(node, rounds);

export function makeUpInteger(node: IntegerNode, planner: Planner): MakeUp {
  const { bits, signed, big } = rangeOf(node);
  const { write } = planner.solvable(node);
  return (writer) => {
    const { dice, numberBound } = writer.choices;
    const sample = numberBound
      ? dice(Math.min(numberBound, 2 ** (signed ? bits - 1 : bits)))
      : sampleInteger(dice, bits, signed);
    return write(writer, big ? BigInt(sample) : Number(sample));
  };
}

export function makeUpNumber(node: NumberNode, planner: Planner): MakeUp {
  const { type, size } = node;
  if (type === "uint" || type === "int") return makeUpInteger(node, planner);
  const { write } = planner.solvable(node);
  return (writer) => {
    const { dice } = writer.choices;
    const float = type === "float" ? sampleFloat(dice, size) : undefined;
    return float === undefined ? writer.out.append(sampleBytes(dice, size)) : write(writer, float);
  };
}
