// The steps for runs of bytes and text.

import { factsOf } from "../../analysis/facts.js";
import type { Codec } from "../../codecs/codec.js";
import type { TextEncoding } from "../../codecs/encoding.js";
import { endOfText, nulSize, singleByteTable } from "../../codecs/encodings.js";
import type { NumberFormat } from "../../codecs/numbers.js";
import { utf8Length, writeUtf8 } from "../../codecs/utf8.js";
import { FAIL } from "../../core/cursor.js";
import { describe, hexOf } from "../../core/describe.js";
import { isEqual } from "../../core/difference.js";
import type { EchoNode } from "../../kinds/echo.js";
import type { LiteralNode } from "../../kinds/literal.js";
import type { Node } from "../../kinds/node.js";
import { numberNode } from "../../kinds/number.js";
import type { RegexNode } from "../../kinds/regex.js";
import type { ScanNode } from "../../kinds/scan.js";
import type { SpanNode } from "../../kinds/span.js";
import type { TakeNode } from "../../kinds/take.js";
import type { UntilNode } from "../../kinds/until.js";
import { bytesFor, writeBeforeEnd, writeRaw } from "../layout/runs.js";
import { readBack, startOf } from "../read-back.js";
import { demanding, VALUE } from "../solve/demands.js";
import type { Fields } from "../solve/records.js";
import { knownSize } from "../solve/slots.js";
import type { Write, Writer } from "../writer.js";
import { planFill, planSize } from "./hidden.js";
import { type BytesStep, call, doubting, type Planner, type PlanStep } from "./steps.js";

/** In other encodings a text may not come back as it went in. */
const isLossless = (encoding: TextEncoding | undefined): boolean =>
  typeof encoding !== "string" ||
  /^utf-(8|16le|16be)$|^latin1$/.test(encoding) ||
  singleByteTable(encoding) !== undefined;

const doubtingUnless = (isSure: boolean, step: PlanStep): PlanStep => (isSure ? step : doubting(step));

export function planLiteral(node: LiteralNode): PlanStep {
  const { bytes, text, label } = node;
  return call(node, (writer, value) =>
    isEqual(text ?? bytes, value) ? writer.out.append(bytes) : writer.expect(label, value),
  );
}

export function planEcho(node: EchoNode): PlanStep {
  const { ref, textual, bytesOf } = node;
  const { run } = demanding(ref, { ...VALUE, meets: (held, value) => isEqual(bytesOf(held), bytesOf(value)) });
  return call(node, (writer, value) => writeRaw(writer, value, textual) && run(writer, value));
}

function planUtf8(node: TakeNode, size: PlanStep): BytesStep {
  const run: Write = (writer, value) => {
    if (typeof value !== "string") return writer.expect("a string", value);
    const { out } = writer;
    const length = utf8Length(value);
    if (length < 0) return writer.expect("text that utf-8 can hold", value);
    return size.run(writer, length) && out.room(length) && out.advance(writeUtf8(out.buffer, out.pos, value));
  };
  return { op: "bytes", node, size, text: true, run };
}

function planElements(node: TakeNode, codec: Codec, size: PlanStep, planner: Planner): PlanStep {
  const element = planner.step(numberNode(codec.label, codec.element as NumberFormat, () => undefined));
  return call(node, (writer, value) => {
    if (!(ArrayBuffer.isView(value) && "length" in value)) return writer.expect("a typed array", value);
    const list = value as Uint8Array;
    if (!size.run(writer, list.length)) return false;
    const bytes = codec.encode?.(value);
    if (bytes) return writer.out.append(bytes);
    for (let index = 0; index < list.length; index++) if (!element.run(writer, list[index])) return writer.under(index);
    return writer.doubt();
  });
}

function planPadded(node: TakeNode, encoding: TextEncoding, fill: number, size: PlanStep): PlanStep {
  const stride = nulSize(encoding);
  const wanted = fill === 0 ? "text without a NUL" : `text that does not end in its fill <${hexOf([fill])}>`;
  const step = call(node, (writer, value) => {
    const bytes = bytesFor(writer, value, encoding);
    if (!bytes) return false;
    if (endOfText(bytes, 0, bytes.length, stride, fill) < bytes.length) return writer.expect(wanted, value);
    const length = Math.max(bytes.length, knownSize(writer, node.size));
    return size.run(writer, length) && writer.out.append(bytes) && writer.out.pad(length - bytes.length, fill);
  });
  return doubtingUnless(isLossless(encoding) && stride === 1, step);
}

function planBcd(node: TakeNode, codec: Codec, size: PlanStep): PlanStep {
  return call(node, (writer, value) => {
    const bytes = codec.encode?.(value);
    if (!bytes) return writer.expect("an integer of 0 or more", value);
    const known = knownSize(writer, node.size);
    const length = known < 0 ? Math.max(bytes.length, 1) : known;
    if (bytes.length > length) return writer.expect(`an integer of at most ${2 * length} digits`, value);
    return size.run(writer, length) && writer.out.pad(length - bytes.length) && writer.out.append(bytes);
  });
}

export function planTake(node: TakeNode, planner: Planner): PlanStep {
  const { codec } = node;
  if (codec?.type === "skip") {
    const fill = planFill(node, planner);
    return call(node, (writer, value) =>
      value === undefined ? fill.run(writer, value) : writer.expect("undefined", value),
    );
  }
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
  return encoding
    ? doubtingUnless(isLossless(encoding), call(node, run))
    : { op: "bytes", node, size, text: false, run };
}

export function planScan(node: ScanNode, planner: Planner): PlanStep {
  const { text, set, min, max } = node;
  const size = node.size && planSize(node.size, planner);
  return call(node, (writer, value) => {
    const bytes = bytesFor(writer, value, text ? "utf-8" : undefined);
    if (!bytes) return false;
    let count = 0;
    for (const member of value as Iterable<string | number>) {
      if (!set.has(typeof member === "string" ? (member.codePointAt(0) as number) : member)) {
        return writer.refuse(() => `expected ${set.label}, got ${describe(member)} in ${describe(value)}`);
      }
      count++;
    }
    if (count < min || count > max)
      return writer.expect(`a length of ${count < min ? `at least ${min}` : `at most ${max}`}`, value);
    return (!size || size.run(writer, count)) && writer.out.append(bytes);
  });
}

export function planUntil(node: UntilNode): PlanStep {
  const encoding = node.text ? "utf-8" : node.codec?.encoding;
  const step = call(node, (writer, value) => {
    const bytes = bytesFor(writer, value, encoding);
    return bytes !== undefined && writeBeforeEnd(writer, node, bytes, value);
  });
  return doubtingUnless(isLossless(encoding), step);
}

/** Writes input as it stands. On trial it is read at once, so that an alternative that would not read it gives way. */
function writeMatched(writer: Writer, node: Node, input: unknown, text: boolean, value: unknown): boolean {
  const start = startOf(writer);
  if (!writeRaw(writer, input, text)) return false;
  return (
    writer.tentative === 0 || readBack(writer, node, start) !== FAIL || writer.expect("what this parser matches", value)
  );
}

export const planRegex = (node: RegexNode): PlanStep =>
  call(node, (writer, value) => writeMatched(writer, node, value, true, value));

export function planSpan(node: SpanNode, planner: Planner): PlanStep {
  const { gives, text } = node;
  // Going through the parser derives the hidden fields that it refers to, which the raw input cannot.
  const isParsed =
    gives === "offsets" || (factsOf(node).fields.length > 0 && (gives === "both" || node.inner.kind === "take"));
  const inner = isParsed ? planner.step(node.inner) : undefined;
  const step = call(node, (writer, value) => {
    if (gives === "offsets") {
      if (typeof value !== "object" || value === null) return writer.expect("{ start, end, value }", value);
      return (inner as PlanStep).run(writer, (value as Fields).value) || writer.under("value");
    }
    if (gives === "both" && !Array.isArray(value)) return writer.expect("[input, value]", value);
    const [input, parsed] = gives === "both" ? (value as unknown[]) : [value, value];
    const raw = (): boolean => writeMatched(writer, node, input, text, value);
    return inner ? writer.firstOf(2, (attempt) => (attempt === 0 ? inner.run(writer, parsed) : raw())) : raw();
  });
  return doubting(step);
}
