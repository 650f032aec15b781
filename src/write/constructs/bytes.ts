// Literals, and `take` with each of its codecs: the size, and then the data.

import { LONGEST_BCD } from "../../codecs/bcd.js";
import type { Codec } from "../../codecs/codec.js";
import { nameOf, type TextEncoding } from "../../codecs/encoding.js";
import { nulSize } from "../../codecs/encodings.js";
import type { NumberFormat } from "../../codecs/numbers.js";
import { isEqual } from "../../core/difference.js";
import type { Expr } from "../../core/refs.js";
import { NO_BYTES } from "../../core/source.js";
import type { LiteralNode } from "../../kinds/literal.js";
import { numberNode } from "../../kinds/number.js";
import type { TakeNode } from "../../kinds/take.js";
import { sizing } from "../demands.js";
import { copyFrom, mayDrop, type Rewrite, rewriteAnew, rewriteGuided } from "../original/editor.js";
import { movesOf } from "../original/moves.js";
import type { Original } from "../original/original.js";
import { keepingSize } from "../original/stored.js";
import { call, doubtingUnless, type MakeUp, type Planner } from "../planner.js";
import { sampleBytes, sampleText } from "../samples.js";
import { knownSize } from "../slots.js";
import { attempting } from "../solve/goal.js";
import type { ConstantStep, OnlyStep, PlanStep } from "../steps.js";
import type { Write, Writer } from "../writer.js";
import { planFill } from "./fill.js";
import { keepRest, passOverRest } from "./heap.js";
import { makeUpItems } from "./list.js";
import { orAsZero } from "./number.js";
import { chooseSize, planSize, sizeNow } from "./size.js";
import { bytesFor, isLossless, planPadded, planUtf8 } from "./text.js";

function only(expected: unknown, label: string, inner: PlanStep): OnlyStep {
  const run: Write = (writer, value) => {
    writer.clues.sawLooseValue = true;
    return isEqual(expected, value) ? inner.run(writer, value) : writer.expect(label, value);
  };
  return { op: "only", node: inner.node, expected, inner, run };
}

export function planLiteral(node: LiteralNode): OnlyStep {
  const { bytes, text, label } = node;
  const answer = { value: undefined, piece: bytes, refusal: undefined, unsure: false };
  const inner: ConstantStep = { op: "constant", node, answer: () => answer, run: ({ out }) => out.append(bytes) };
  return only(text ?? bytes, label, inner);
}

const OTHER_ARRAY = { advice: "give the kind of typed array that the parser does", isLocal: true };

function planElements(node: TakeNode, codec: Codec, size: PlanStep, planner: Planner): PlanStep {
  const element = planner.step(numberNode(codec.label, codec.element as NumberFormat, () => undefined));
  const run: Write = (writer, value) => {
    if (!(ArrayBuffer.isView(value) && "length" in value)) return writer.expect("a typed array", value);
    const list = value as Uint8Array;
    if (!size.run(writer, list.length)) return false;
    const bytes = codec.encode?.(value);
    if (bytes) return writer.out.append(bytes);
    for (let index = 0; index < list.length; index++) if (!element.run(writer, list[index])) return writer.under(index);
    return writer.doubt() && writer.suspect(value, OTHER_ARRAY);
  };
  return { op: "bytes", node, size, run };
}

function planBcd(node: TakeNode, codec: Codec, size: PlanStep): PlanStep {
  const run: Write = (writer, value) => {
    const bytes = codec.encode?.(value);
    if (!bytes) return writer.expect("an integer of 0 or more", value);
    const known = knownSize(writer, node.size);
    const length = known < 0 ? Math.max(bytes.length, 1) : known;
    if (bytes.length > length) return writer.expect(`an integer of at most ${2 * length} digits`, value);
    return size.run(writer, length) && writer.out.pad(length - bytes.length) && writer.out.append(bytes);
  };
  return call(node, orAsZero(run));
}

export function planTake(node: TakeNode, planner: Planner): PlanStep {
  const { codec } = node;
  if (codec?.type === "skip") return only(undefined, "undefined", planFill(node, planner));
  const size = planSize(node.size, planner);
  if (codec?.element) return planElements(node, codec, size, planner);
  if (codec?.type === "bcd") return planBcd(node, codec, size);
  const encoding = codec?.encoding;
  if (codec?.type === "padded") return planPadded(node, encoding as TextEncoding, codec.fill ?? 0, size);
  if (encoding === "utf-8") return planUtf8(node, size);
  const run: Write = (writer, value) => {
    const bytes = bytesFor(writer, value, encoding);
    return bytes !== undefined && size.run(writer, bytes.length) && writer.out.append(bytes);
  };
  return doubtingUnless(isLossless(encoding), { op: "bytes", node, size, run });
}

function makeUpBcd(writer: Writer, codec: Codec, length: number): boolean {
  const { dice, numberBound } = writer.choices;
  const size = Math.min(length, LONGEST_BCD);
  let value = 0;
  if (numberBound) value = dice(Math.min(numberBound, 100 ** size));
  else if (dice(4) === 3) value = 100 ** size - 1;
  else for (let pairs = dice(size + 1); pairs > 0; pairs--) value = value * 100 + dice(100);
  const bytes = codec.encode?.(value) as Uint8Array;
  return writer.out.pad(length - bytes.length) && writer.out.append(bytes);
}

/** Writes `length` bytes that a codec can read: zeros or its fill, or random data in a generated input. */
function makeUpData(writer: Writer, codec: Codec | undefined, length: number): boolean {
  const { dice, generation } = writer.choices;
  if (codec?.type === "bcd") return makeUpBcd(writer, codec, length);
  const encoding = codec?.encoding;
  if (encoding && codec.type === "string" && length % nulSize(encoding) !== 0) {
    return writer.refuse(() => `${nameOf(encoding)} text cannot fill ${length} bytes`);
  }
  let data = NO_BYTES;
  if (generation && !codec) data = sampleBytes(dice, length);
  else if (generation && encoding)
    data = sampleText(dice, codec.type === "padded" ? dice(length + 1) : length, encoding);
  return writer.out.append(data) && writer.out.pad(length - data.length, codec?.fill);
}

export function makeUpTake({ size, codec }: TakeNode, planner: Planner): MakeUp {
  const element = codec?.element && planner.madeUp(numberNode(codec.label, codec.element, () => undefined));
  return (writer) => {
    const { generation } = writer.choices;
    const passed = size.kind === "measure" && size.what === "remaining" ? passOverRest(writer) : undefined;
    if (passed !== undefined) return passed;
    if (element && generation) return makeUpItems(writer, chooseSize(writer, size, planner), () => element);
    // `chooseSize` has a limit of its own, but padding whose size the value gives may be as large as the output may.
    const known = generation ? -1 : knownSize(writer, size);
    const length = (known >= 0 ? known : chooseSize(writer, size, planner)) * (codec?.itemSize ?? 1);
    return length >= 0 && makeUpData(writer, codec, length);
  };
}

/** Whether a size is that of padding, which shrinks at some point as the data before it grows. */
function isPadding({ size, codec }: TakeNode): boolean {
  if (size.kind !== "value" || size.expr.op !== "derived") return size.kind === "measure";
  const withInputs = (expr: Expr, input: unknown): unknown =>
    expr.op === "derived"
      ? expr.compute(...expr.inputs.map((one) => withInputs(one, input)))
      : expr.op === "field"
        ? input
        : expr.value;
  for (const spell of [Number, BigInt, (length: number) => "a".repeat(length)]) {
    const sizes = [0, 1, 2, 3, 4].map((input) =>
      Number(attempting(() => withInputs(size.expr, spell(input)), Number.NaN)),
    );
    if (!sizes.includes(Number.NaN) && new Set(sizes).size > 1)
      return sizes.some((one, index) => one < sizes[index - 1]);
  }
  return codec?.type === "skip";
}

/** Writes a hidden run that must have another size. It keeps its start, unless it is padding. */
function resizeRun(writer: Writer, node: TakeNode, original: Original, size: number, planner: Planner): boolean {
  if (isPadding(node)) return planner.solvable(node).makeUp(writer);
  const length = size * (node.codec?.itemSize ?? 1);
  const end = Math.min(original.to, original.from + length);
  return (
    mayDrop(writer, original, end, original.to, `it must shrink to a size of ${size}`) &&
    copyFrom(writer, original, original.from, end) &&
    writer.out.pad(length - (end - original.from), node.codec?.fill)
  );
}

export const rewriteTake: Rewrite<TakeNode> = (node, editor, writer, edit, value) => {
  const { original, isHidden, isUnchanged } = edit;
  const { size, codec } = node;
  const isDropped = isHidden || codec?.type === "skip";
  if (!isUnchanged) {
    if (!rewriteGuided(node, editor, writer, edit, value)) return false;
    if (!codec && value instanceof Uint8Array) movesOf(writer)?.noteChange(writer, original, value);
    return true;
  }
  if (size.kind === "measure" && size.what === "remaining")
    return isDropped ? keepRest(editor, writer, original, original.from, true) : copyFrom(writer, original);
  const planner = editor.planner(writer);
  const [prefix] = original.parts;
  const length = (original.to - prefix.to) / (codec?.itemSize ?? 1);
  const wanted = isDropped ? sizeNow(writer, size, planner) : codec?.type === "padded" ? knownSize(writer, size) : -1;
  if (wanted >= 0 && wanted !== length)
    return isDropped
      ? resizeRun(writer, node, original, wanted, planner)
      : rewriteAnew(node, editor, writer, edit, value);
  return keepingSize(editor, prefix, sizing(size, planner))(writer, length) && copyFrom(writer, original, prefix.to);
};
