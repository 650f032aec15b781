import { CHARS, Cursor } from "../core/cursor.js";
import { describe } from "../core/describe.js";
import { type Location, locate } from "../core/location.js";
import { dataOf, type Limits, NO_BYTES, Source, viewOf } from "../core/source.js";

/**
 * One piece of a stream. All pieces of one stream are bytes, or all are strings.
 *
 * @example
 * const chunks: Chunk[] = [Uint8Array.of(1), Uint8Array.of(2, 3)];
 */
export type Chunk = Uint8Array | ArrayBufferLike | DataView | string;

const LEAST_CAPACITY = 16 * 1024;

/**
 * A buffer at least doubles. Towards a declared size it grows eightfold, in steps that end on that size, so that little
 * is copied and yet a header alone reserves nothing.
 */
function capacityFor(kept: number, added: number, declared: number): number {
  let step = Math.min(declared, 2 ** 31);
  while (step > 16 * kept + LEAST_CAPACITY) step = Math.ceil(step / 8);
  return Math.max(LEAST_CAPACITY, Math.max(kept * 2, step) + added);
}

/**
 * The input that has arrived and is still needed, as a `Source` that grows. Bytes are copied into a buffer that is only
 * ever added to, and is replaced when full, so views of it stay true. Strings are kept as they came, and the source
 * holds a window on them, because joining a long record anew for each chunk would be quadratic.
 */
export class Feed {
  readonly source: Source;
  /** The offset after the last chunk. */
  received = 0;
  /** Whether errors may need a line and a column, which must be counted before input is dropped. */
  countsLines = false;
  #isText: boolean | undefined;
  #pieces: string[] = [];
  /** The offset of the first piece. */
  #piecesStart = 0;

  constructor(limits: Limits) {
    this.source = new Source(NO_BYTES).limit(limits);
    this.source.partial = true;
  }

  /**
   * Adds a chunk. Input before `recordStart` is no longer needed, and a string window may start at `windowStart`.
   * `keepsPositions` is for a parse that waits among bits, whose way back is an index in the buffer. `awaited` is the
   * offset that a waiting record has asked for.
   */
  append(chunk: Chunk, recordStart: number, windowStart: number, keepsPositions: boolean, awaited: number): void {
    const data = dataOf(chunk);
    if (data === undefined) throw new TypeError(`a chunk is bytes or a string, not ${describe(chunk)}`);
    if (data.length === 0) return;
    this.#isText ??= typeof data === "string";
    if (this.#isText !== (typeof data === "string"))
      throw new TypeError("a stream's chunks must be all bytes or all strings");
    if (typeof data === "string") this.#appendText(data, recordStart, windowStart);
    else this.#appendBytes(data, keepsPositions ? this.source.base : recordStart, awaited);
    this.received += data.length;
  }

  #appendBytes(chunk: Uint8Array, recordStart: number, awaited: number): void {
    const { source } = this;
    if (source.end + chunk.length > source.data.length) {
      const kept = viewOf(source.data as Uint8Array, recordStart - source.base, source.end);
      const buffer = new Uint8Array(capacityFor(kept.length, chunk.length, awaited - recordStart));
      buffer.set(kept);
      if (this.countsLines) source.origin = locate(source, recordStart);
      Object.assign(source, { data: buffer, base: recordStart, end: kept.length });
    }
    (source.data as Uint8Array).set(chunk, source.end);
    source.end += chunk.length;
  }

  #appendText(chunk: string, recordStart: number, windowStart: number): void {
    const { source } = this;
    if (recordStart > this.#piecesStart) {
      const origin = this.#locateInPieces(recordStart);
      this.#pieces = [(source.data as string).slice(recordStart - source.base)];
      this.#piecesStart = recordStart;
      source.origin = origin;
    }
    this.#pieces.push(chunk);
    const base = Math.max(source.base, Math.min(windowStart, this.received));
    const kept = typeof source.data === "string" ? source.data.slice(base - source.base) : "";
    // Unlike +, join gives a flat string, which is faster to index.
    const data = kept === "" ? chunk : [kept, chunk].join("");
    Object.assign(source, { data, base, end: data.length });
  }

  #locateInPieces(offset: number): Location {
    this.reveal(this.#piecesStart);
    return locate(this.source, offset);
  }

  /** Widens a string window so that it holds `offset`. */
  reveal(offset: number): void {
    const { source } = this;
    if (offset >= source.base) return;
    let base = this.received;
    let first = this.#pieces.length;
    while (base > offset) base -= this.#pieces[--first].length;
    const data = this.#pieces.slice(first).join("");
    Object.assign(source, { data, base, end: data.length });
  }

  /** Puts a cursor at an offset (among bits, a position), with all that has arrived in front of it. */
  place(cursor: Cursor, offset: number): void {
    const { source } = this;
    const inBits = cursor.unit > CHARS;
    if (!inBits) this.reveal(offset);
    if (typeof source.data === "string") cursor.text = source.data;
    else cursor.bytes = source.data;
    cursor.pos = inBits ? offset : offset - source.base;
    cursor.end = inBits ? (source.end - cursor.bitOrigin) * 8 : source.end;
    cursor.partial = source.partial;
  }

  cursorAt(offset: number): Cursor {
    const cursor = new Cursor(this.source);
    this.place(cursor, offset);
    return cursor;
  }

  /** A cursor from which errors can be located and shown. */
  cursorForError(offset: number): Cursor {
    if (this.#isText) this.reveal(this.#piecesStart);
    return this.cursorAt(offset);
  }
}
