// Reads a part of the output with the interpreter, for the solver and for the follow sets.

import { type ByteSet, setOf } from "../analysis/edges.js";
import { factsOf } from "../analysis/facts.js";
import { packBits } from "../codecs/bit-fields.js";
import { decodeWith } from "../codecs/utf8.js";
import { BYTES, CHARS, Cursor, FAIL, MSB_BITS } from "../core/cursor.js";
import type { Frame } from "../core/refs.js";
import { Source } from "../core/source.js";
import type { Node } from "../kinds/node.js";
import { someNode } from "../kinds/support/analysis.js";
import { interpret } from "../kinds/support/interpret.js";
import { execute } from "../run/execute.js";
import { resolve } from "./slots.js";
import type { Writer } from "./writer.js";

/** Where a part of the output begins. */
export interface Start {
  readonly mark: number;
  readonly length: number;
}

export const startOf = ({ out }: Writer): Start => ({ mark: out.mark, length: out.length });

/** The value that a node gives for what was written since `start`, or `FAIL` unless it reads exactly that. */
export function readBack(writer: Writer, node: Node, start: Start): unknown {
  const { value, left } = readWritten(writer, node, start);
  return left === 0 ? value : FAIL;
}

const NOT_READ = { value: FAIL, left: -1 };

/** The value that a node gives from `start` on, or `FAIL`, and how much of what was written it leaves. */
export function readWritten(writer: Writer, node: Node, { mark, length }: Start): { value: unknown; left: number } {
  // A field that is still open must be decided now, or the grammar's callbacks would be handed its slot.
  if (writer.frame && factsOf(node).fields.some((field) => resolve(writer, field) === FAIL)) return NOT_READ;
  const { out } = writer;
  const { regionStart } = writer.place;
  const { unit } = out;
  const written = out.since(mark);
  // Bits keep their place in the byte, on which `bit.bytes` depends.
  const phase = unit > CHARS ? mark % 8 : 0;
  const bytes = unit > CHARS ? packBits(written, unit === MSB_BITS, phase) : written;
  const data = writer.onString ? textOf(bytes) : bytes;
  if (data === FAIL) return NOT_READ;
  const cursor = new Cursor(new Source(data));
  cursor.frame = writer.frame;
  if (unit > CHARS)
    Object.assign(cursor, { unit, pos: phase, end: phase + written.length, regionStart: phase + regionStart - length });
  else
    [cursor.source.base, cursor.source.floor, cursor.regionStart] = [length, length, regionStart].map(
      (at) => at + writer.place.origin,
    );
  const value = execute(interpret(node, cursor.unit), cursor);
  return value === FAIL ? NOT_READ : { value, left: cursor.end - cursor.pos };
}

/** What `readAhead` gives where the node mismatches, and where it needs more input, cuts or throws. */
export const MISMATCH = -1;
const UNDECIDED = -2;

/**
 * Where a node that reads no offset ends, on bytes that more input may follow. What it finds holds whatever that is,
 * but under `complete`, which takes the end of these bytes for the end of the input.
 */
export function readAhead(node: Node, bytes: Uint8Array, frame?: Frame): number {
  const cursor = new Cursor(Object.assign(new Source(bytes), { partial: true }));
  cursor.frame = frame;
  try {
    if (someNode(node, ({ kind }) => kind === "complete")) return UNDECIDED;
    const value = execute(interpret(node, BYTES), cursor);
    return value !== FAIL ? cursor.pos : cursor.stop ? UNDECIDED : MISMATCH;
  } catch {
    return UNDECIDED;
  }
}

/** The members of a set that pass a test. */
export const membersWhere = (set: ByteSet, test: (byte: number) => boolean): ByteSet =>
  setOf(Array.from({ length: 256 }, (_, byte) => byte).filter((byte) => (set >> BigInt(byte)) & 1n && test(byte)));

let decoder: TextDecoder | undefined;

/**
 * Written bytes as text, or `FAIL` if they are not UTF-8. The quicker loops of `decodeUtf8` are not worth their size
 * here.
 */
export function textOf(bytes: Uint8Array): string | typeof FAIL {
  decoder ??= new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  return decodeWith(decoder, bytes, 0, bytes.length);
}
