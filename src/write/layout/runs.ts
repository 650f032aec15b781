import { encodeText } from "../../codecs/encoders.js";
import { nameOf, type TextEncoding } from "../../codecs/encoding.js";
import { FAIL } from "../../core/cursor.js";
import { describe } from "../../core/describe.js";
import type { UntilNode } from "../../kinds/until.js";
import type { WritableNode } from "../../kinds/writable.js";
import type { Writer } from "../writer.js";

/** The bytes of a value that must be text in `encoding`, or bytes if there is none. `undefined` after a refusal. */
export function bytesFor(writer: Writer, value: unknown, encoding: TextEncoding | undefined): Uint8Array | undefined {
  if (!encoding) return value instanceof Uint8Array ? value : void writer.expect("a Uint8Array", value);
  if (typeof value !== "string") return void writer.expect("a string", value);
  return encodeText(value, encoding) ?? void writer.expect(`text that ${nameOf(encoding)} can hold`, value);
}

/** Writes bytes, or text as UTF-8, just as they are. */
export function writeRaw(writer: Writer, value: unknown, text: boolean): boolean {
  const bytes = bytesFor(writer, value, text ? "utf-8" : undefined);
  return bytes !== undefined && writer.out.append(bytes);
}

/** Writes what a function of the user's gives for a value. */
export function writeTaught(writer: Writer, { write }: WritableNode, value: unknown): boolean {
  const written = writer.call(write, value);
  return written !== FAIL && writeRaw(writer, written, typeof written === "string");
}

function contains(bytes: Uint8Array, part: Uint8Array, stride: number): boolean {
  for (let at = bytes.indexOf(part[0]); at >= 0; at = bytes.indexOf(part[0], at + 1)) {
    if (at % stride === 0 && part.every((byte, index) => bytes[at + index] === byte)) return true;
  }
  return false;
}

/** Writes the bytes of a value that an end marker will follow. */
export function writeBeforeEnd(writer: Writer, node: UntilNode, bytes: Uint8Array, value: unknown): boolean {
  const { end, label, max, stride, nonEmpty } = node;
  if (end.kind === "literal" && contains(bytes, end.bytes, stride)) {
    return writer.refuse(() => `${describe(value)} holds ${label}, which would end it early; remove or escape that`);
  }
  if (bytes.length > max) return writer.expect(`at most ${max} bytes`, value);
  if (nonEmpty && bytes.length === 0) return writer.expect(`something before ${label}`, value);
  return writer.out.append(bytes);
}

/** The remedy for a part that cannot be reversed. */
export const WRAP_IT = "wrap it in writable(parser, write)";
