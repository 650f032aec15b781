// Strings in any encoding.

import { encodeText, keepsAscii } from "../../codecs/encoders.js";
import { nameOf, type TextEncoding } from "../../codecs/encoding.js";
import { endOfText, isSingleByte, nulSize } from "../../codecs/encodings.js";
import { utf8Length, writeUtf8 } from "../../codecs/utf8.js";
import { BYTES } from "../../core/cursor.js";
import { hexOf } from "../../core/describe.js";
import type { TakeNode } from "../../kinds/take.js";
import { call, copying, doubtingUnless, writtenRow } from "../planner.js";
import { knownSize } from "../slots.js";
import type { BytesStep, PlanStep } from "../steps.js";
import type { Write, Writer } from "../writer.js";

/** The bytes of a value that must be text in `encoding`, or bytes if there is none. `undefined` after a refusal. */
export function bytesFor(writer: Writer, value: unknown, encoding: TextEncoding | undefined): Uint8Array | undefined {
  if (!encoding) {
    if (!(value instanceof Uint8Array)) return void writer.expect("a Uint8Array", value);
    writer.clues.sawLooseValue ||= value.constructor !== Uint8Array;
    return value;
  }
  if (typeof value !== "string") return void writer.expect("a string", value);
  if (writer.layout.pass && !isLossless(encoding))
    writer.suspect(value, {
      advice: `check that ${nameOf(encoding)} can tell its characters from others`,
      isLocal: true,
    });
  return encodeText(value, encoding) ?? void writer.expect(`text that ${nameOf(encoding)} can hold`, value);
}

/** Writes bytes, or text as UTF-8, just as they are. */
export function writeRaw(writer: Writer, value: unknown, text: boolean): boolean {
  const { out } = writer;
  const length = text && typeof value === "string" && out.unit === BYTES ? utf8Length(value) : -1;
  if (length >= 0) return out.room(length) && out.advance(writeUtf8(out.buffer, out.pos, value as string));
  const bytes = bytesFor(writer, value, text ? "utf-8" : undefined);
  return bytes !== undefined && out.append(bytes);
}

/** In other encodings a text may not come back as it went in. */
export const isLossless = (encoding: TextEncoding | undefined): boolean =>
  typeof encoding !== "string" || /^utf-(8|16le|16be)$|^latin1$/.test(encoding) || isSingleByte(encoding);

export function planUtf8(node: TakeNode, size: PlanStep): BytesStep {
  const run: Write = (writer, value) => {
    if (typeof value !== "string") return writer.expect("a string", value);
    const { out } = writer;
    const length = utf8Length(value);
    if (length < 0) return writer.expect("text that utf-8 can hold", value);
    return size.run(writer, length) && out.room(length) && out.advance(writeUtf8(out.buffer, out.pos, value));
  };
  return { op: "bytes", node, size, run };
}

export function planPadded(node: TakeNode, encoding: TextEncoding, fill: number, size: PlanStep): PlanStep {
  const stride = nulSize(encoding);
  const wanted = fill === 0 ? "text without a NUL" : `text that does not end in its fill <${hexOf([fill])}>`;
  function bytesOf(writer: Writer, value: unknown): Uint8Array | undefined {
    const bytes = bytesFor(writer, value, encoding);
    const endsEarly = bytes && endOfText(bytes, 0, bytes.length, stride, fill) < bytes.length;
    return endsEarly ? void writer.expect(wanted, value) : bytes;
  }
  const run: Write = (writer, value) => {
    const bytes = bytesOf(writer, value);
    if (!bytes) return false;
    const length = Math.max(bytes.length, knownSize(writer, node.size));
    return size.run(writer, length) && writer.out.append(bytes) && writer.out.pad(length - bytes.length, fill);
  };
  // The text alone reads no ref, so it stands for a node of its own.
  const general = call(writtenRow([]), (writer, value) => {
    const bytes = bytesOf(writer, value);
    return bytes !== undefined && writer.out.append(bytes);
  });
  const text = keepsAscii(encoding) ? copying(general, true, fill) : general;
  return doubtingUnless(isLossless(encoding) && stride === 1, { op: "padded", node, text, run });
}
