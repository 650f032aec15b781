// Runs that end at a byte which is not theirs: `takeWhile`, `takeUntil` and C strings.

import { keepsAscii } from "../../codecs/encoders.js";
import { encodeUtf8, writeUtf8 } from "../../codecs/utf8.js";
import { describe } from "../../core/describe.js";
import type { ScanNode } from "../../kinds/scan.js";
import type { UntilNode } from "../../kinds/until.js";
import { type Rewrite, rewriteGuided } from "../original/editor.js";
import { call, copying, doubtingUnless, type MakeUp, type Planner } from "../planner.js";
import { sampleBytes, sampleMember, sampleText } from "../samples.js";
import type { PlanStep } from "../steps.js";
import type { Writer } from "../writer.js";
import { chooseSize, planSize, roomLeft } from "./size.js";
import { bytesFor, isLossless } from "./text.js";

export function planScan(node: ScanNode, planner: Planner): PlanStep {
  const { text, set, min, max } = node;
  const size = node.size && planSize(node.size, planner);
  const step = call(node, (writer, value) => {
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
  const { table } = set;
  return table && !size ? copying(step, text, table, min, max) : step;
}

export const makeUpScan =
  (node: ScanNode, planner: Planner): MakeUp =>
  (writer) => {
    const { text, set, min, max, size } = node;
    const { choices, out } = writer;
    const room = max === Number.POSITIVE_INFINITY && choices.dice(2) === 1 ? roomLeft(writer) : undefined;
    const count = size ? chooseSize(writer, size, planner) : Math.max(min, room ?? choices.someLength(node, min, max));
    for (let i = 0; i < count; i++) {
      const code = sampleMember(choices.dice, set, text);
      if (code === undefined) return i >= min || writer.refuse(() => `nothing was found that is ${set.label}`);
      if (!(text && code > 127 ? out.append(encodeUtf8(String.fromCodePoint(code))) : out.pad(1, code))) return false;
    }
    return count >= 0;
  };

function contains(bytes: Uint8Array, start: number, end: number, part: Uint8Array, stride: number): boolean {
  for (let at = start; at + part.length <= end; at += stride)
    if (bytes[at] === part[0] && part.every((byte, index) => bytes[at + index] === byte)) return true;
  return false;
}

/** Checks the bytes of a value that an end marker will follow. */
function fitsBeforeEnd(
  writer: Writer,
  node: UntilNode,
  value: unknown,
  bytes: Uint8Array,
  start = 0,
  stop = bytes.length,
): boolean {
  const { end, label, max, stride, nonEmpty } = node;
  const length = stop - start;
  if (end.kind === "literal" && contains(bytes, start, stop, end.bytes, stride)) {
    return writer.refuse(() => `${describe(value)} holds ${label}, which would end it early; remove or escape that`);
  }
  if (length > max) return writer.expect(`at most ${max} bytes`, value);
  return !nonEmpty || length > 0 || writer.expect(`something before ${label}`, value);
}

export function planUntil(node: UntilNode): PlanStep {
  const encoding = node.text ? "utf-8" : node.codec?.encoding;
  const step = call(node, (writer, value) => {
    const { out } = writer;
    // UTF-8 is checked in the buffer, if it is sure to fit there.
    const fits = encoding === "utf-8" && typeof value === "string" && out.pos + 3 * value.length <= out.limit;
    const stop = fits ? writeUtf8(out.buffer, out.pos, value) : -1;
    if (stop >= 0) return fitsBeforeEnd(writer, node, value, out.buffer, out.pos, stop) && out.advance(stop);
    const bytes = bytesFor(writer, value, encoding);
    return bytes !== undefined && fitsBeforeEnd(writer, node, value, bytes) && out.append(bytes);
  });
  const { end, nonEmpty, max } = node;
  const canCopy = end.kind === "literal" && end.bytes.length > 0 && (!encoding || keepsAscii(encoding));
  if (canCopy) return copying(step, encoding !== undefined, end.bytes[0], Number(nonEmpty), max);
  return doubtingUnless(isLossless(encoding), step);
}

export function makeUpUntil(node: UntilNode): MakeUp {
  const { max, stride, nonEmpty, text, codec } = node;
  const encoding = text ? "utf-8" : codec?.encoding;
  // A sample may hold the end marker, so several are tried.
  return (writer) =>
    writer.firstOf(8, () => {
      const { choices } = writer;
      const size = choices.someLength(node, nonEmpty ? 1 : 0, Math.floor(max / stride)) * stride;
      const bytes =
        encoding || !choices.generation ? sampleText(choices.dice, size, encoding) : sampleBytes(choices.dice, size);
      return fitsBeforeEnd(writer, node, bytes, bytes) && writer.out.append(bytes);
    });
}

/** Hidden white space gives way in a region of a fixed size, as the blanks in front of a number that grows do. */
export const rewriteScan: Rewrite<ScanNode> = (node, editor, writer, edit, value) => {
  const { choices, out } = writer;
  const old = choices.stretch && edit.isHidden && edit.isUnchanged && !node.size ? edit.original.piece() : undefined;
  const blank = old?.[0] ?? 32;
  if (!old?.every((byte) => byte === 32 || byte === 9) || !node.set.has(blank))
    return rewriteGuided(node, editor, writer, edit, value);
  const length = Math.max(node.min, Math.min(node.max, old.length + choices.extra(old.length > 0)));
  return out.append(old.subarray(0, length)) && out.pad(Math.max(0, length - old.length), blank);
};
