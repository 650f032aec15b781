import { encodeUtf8 } from "../../codecs/utf8.js";
import { viewAt } from "../../core/backing.js";
import { BYTES, CHARS, type Cursor, MSB_BITS } from "../../core/cursor.js";
import { type Expr, evaluate, type Frame, newFrame, type Scope } from "../../core/refs.js";
import { viewOf } from "../../core/source.js";

/** Says that a field of a struct must equal an expression over the struct's fields and bytes. */
export interface Computed {
  /** The field's index. */
  readonly index: number;
  readonly expr: Expr;
  /** How many fields the struct had when this was declared. The check follows those, and `bytes` covers those. */
  readonly after: number;
  /** The scope of the ref to the struct's bytes, if the expression reads that. */
  readonly bytes?: Scope;
}

/** Equal content. A number equals the bigint of the same size, since a length is one and its field may be the other. */
export function isSameValue(left: unknown, right: unknown): boolean {
  if (typeof left !== "object" || typeof right !== "object" || !left || !right) {
    const isMixed =
      typeof left === "bigint" ? typeof right === "number" : typeof left === "number" && typeof right === "bigint";
    return isMixed ? String(left) === String(right) : left === right || Object.is(left, right);
  }
  const [ours, theirs] = [left, right].map((value) =>
    value instanceof Date ? [["time", +value]] : Object.entries(value),
  );
  const other = Object.fromEntries(theirs);
  return ours.length === theirs.length && ours.every(([key, value]) => isSameValue(value, other[key]));
}

function ownBits({ bytes, bitOrigin, unit }: Cursor, start: number, end: number, from: number, to: number): Uint8Array {
  const own = new Uint8Array(Math.ceil((end - start) / 8));
  const shift = (at: number): number => (unit === MSB_BITS ? 7 - (at % 8) : at % 8);
  const isAligned = start % 8 === 0 && end % 8 === 0;
  if (isAligned) own.set(viewOf(bytes, bitOrigin + start / 8, bitOrigin + end / 8));
  for (let at = start; !isAligned && at < end; at++) {
    own[Math.floor((at - start) / 8)] |=
      ((bytes[bitOrigin + Math.floor(at / 8)] >> shift(at)) & 1) << shift(at - start);
  }
  for (let at = from - start; at < to - start; at++) own[Math.floor(at / 8)] &= ~(1 << shift(at));
  return own;
}

/** A copy of the input from `start` to `end`, with zeros from `from` to `to`. A string gives its UTF-8. */
export function ownBytes(cursor: Cursor, start: number, end: number, from: number, to: number): Uint8Array {
  if (cursor.unit > CHARS) return ownBits(cursor, start, end, from, to);
  if (cursor.unit === BYTES)
    return viewAt(cursor, start, end)
      .slice()
      .fill(0, from - start, to - start);
  const upTo = (pos: number): Uint8Array => encodeUtf8(cursor.text.slice(start, pos));
  return upTo(end).fill(0, upTo(from).length, upTo(to).length);
}

/**
 * Checks one computed field in the frame of its struct. `starts` holds the position of each field and of what follows the
 * last. Gives what the field should hold if it differs, and otherwise `undefined`.
 */
export function faultOfComputed(
  cursor: Cursor,
  rule: Computed,
  starts: readonly number[],
): { wanted: unknown } | undefined {
  const { index, expr, after, bytes } = rule;
  const frame = cursor.frame as Frame;
  const own = bytes && ownBytes(cursor, starts[0], starts[after], starts[index], starts[index + 1]);
  const wanted = evaluate(expr, bytes ? newFrame([bytes], [own], frame) : frame);
  return isSameValue(frame.values[index], wanted) ? undefined : { wanted };
}
