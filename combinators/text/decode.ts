import type { Encoding, TextEncoding } from "../../src/codecs/encoding.js";
import {
  decodedAs,
  isCharset,
  prefixDecoder,
  singleByteTable,
  stringCodec,
  UNMAPPED,
} from "../../src/codecs/encodings.js";
import { codePointAt, utf8Size } from "../../src/core/code-points.js";
import { Cursor, FAIL } from "../../src/core/cursor.js";
import { describe } from "../../src/core/describe.js";
import { ParseError } from "../../src/core/error.js";
import { dataOf, Source } from "../../src/core/source.js";
import { Tracker } from "../../src/core/tracker.js";

const MARKS: readonly [encoding: string, mark: readonly number[]][] = [
  ["utf-32", [0xff, 0xfe, 0, 0]],
  ["utf-32", [0, 0, 0xfe, 0xff]],
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

/** The index where invalid text stops making sense. */
function faultIn(bytes: Uint8Array, start: number, encoding: TextEncoding): number {
  if (typeof encoding !== "string") return encoding.decode(bytes, start, bytes.length).stop;
  let at = start;
  if (encoding === "utf-8") {
    while (at < bytes.length && codePointAt(bytes, at, bytes.length) >= 0)
      at += utf8Size(codePointAt(bytes, at, bytes.length));
    return at;
  }
  const table = singleByteTable(encoding);
  if (table) return bytes.findIndex((byte) => table[byte] === UNMAPPED);
  const own = prefixDecoder(encoding);
  if (own) return own(bytes, start, bytes.length).stop;
  const decoder = new TextDecoder(decodedAs(encoding), { fatal: true, ignoreBOM: true });
  try {
    for (let next = start; next < bytes.length; next++) {
      if (decoder.decode(bytes.subarray(next, next + 1), { stream: true })) at = next + 1;
    }
  } catch {
    // `at` is where the character that failed begins.
  }
  return at;
}

function refuse(bytes: Uint8Array, at: number, expected: string, found?: string): never {
  const failure = new Tracker(undefined as never).failure(new Cursor(new Source(bytes)), expected, at, { found });
  throw ParseError.of("mismatch", failure);
}

/**
 * Turns a whole file into a string. A byte-order mark decides the encoding and is dropped; without one the encoding is
 * `encoding`, or UTF-8. Invalid text throws a `ParseError`.
 *
 * @example
 * text.decode(Uint8Array.of(0xff, 0xfe, 0xe9, 0)); // "é"
 */
export function decode(input: Uint8Array | ArrayBufferLike | DataView, encoding?: string | Encoding): string {
  const bytes = dataOf(input);
  if (!(bytes instanceof Uint8Array)) throw new TypeError(`decode takes bytes, not ${describe(input)}`);
  const [marked, mark = []] = MARKS.find(([, start]) => start.every((byte, index) => bytes[index] === byte)) ?? [];
  const utf32 = marked === "utf-32" && isCharset(encoding) ? encoding.inOrder?.(bytes[0] !== 0) : undefined;
  if (marked === "utf-32" && !utf32)
    refuse(bytes, 0, "text in UTF-8 or UTF-16 (or pass utf32le from nomkit/codecs)", "the byte-order mark of UTF-32");
  // UTF-16 without a mark is often valid UTF-8 too, with a NUL beside each character.
  if (!marked && encoding === undefined && bytes.length > 1 && (bytes[0] === 0) !== (bytes[1] === 0)) {
    const likely = bytes[0] === 0 ? "utf-16be" : "utf-16le";
    refuse(
      bytes,
      bytes.indexOf(0),
      `utf-8 text (if it is UTF-16, name that, as in decode(bytes, "${likely}"))`,
      "a NUL",
    );
  }
  const codec = stringCodec(utf32 ?? marked ?? encoding);
  const text = codec.decode(bytes, mark.length, bytes.length);
  if (text !== FAIL) return text as string;
  const advice = marked ? "" : ' (if it is in another encoding, name that, as in decode(bytes, "windows-1252"))';
  return refuse(bytes, faultIn(bytes, mark.length, codec.encoding), codec.label + advice);
}
