import { CHARS, Cursor } from "../core/cursor.js";
import { describe } from "../core/describe.js";
import { type Location, locate } from "../core/location.js";
import { checkAttached, dataOf, type Limits, limited, NO_BYTES, Source, viewOf } from "../core/source.js";
import type { Failure } from "../core/tracker.js";
import { cursorAcross } from "./gaps.js";

/**
 * One piece of a stream. All pieces of one stream are bytes, or all are strings.
 *
 * @example
 * const chunks: Chunk[] = [Uint8Array.of(1), Uint8Array.of(2, 3)];
 */
export type Chunk = Uint8Array | ArrayBufferLike | DataView | string;

const LEAST_CAPACITY = 16 * 1024;

/** What a record that waits for input has asked for. */
export interface Demand {
  /** The offset that the input must reach before it is worth going on. */
  readonly wakeAt: number;
  /** Above 0 while it waits among bits, whose way back is an index in the buffer. */
  readonly bitsDepth: number;
  /** If nothing will read the input from some offset to `wakeAt`, that offset. */
  readonly unreadFrom: number | undefined;
}

/** This much of a skipped stretch is kept all the same, for an error to show. */
const KEPT_OF_GAP = 256;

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
  hasEnded = false;
  /** Whether errors may need a line and a column, which must be counted before input is dropped. */
  countsLines = false;
  /** The parts of the present record that lie before bytes that were not kept. */
  partsBeforeGaps: Source[] = [];
  /** Whether more has arrived than the present record may see. */
  #isCut = false;
  #isText: boolean | undefined;
  #pieces: string[] = [];
  /** The offset of the first piece. */
  #piecesStart = 0;
  /** The last piece that lines have been counted up to, and a source for it alone. */
  #counted: { index: number; piece: Source } | undefined;
  #located: Source | undefined;

  constructor(
    limits: Limits,
    /** How far from its start a record may see, however much has arrived. */
    private readonly sight: number,
  ) {
    this.source = limited(new Source(NO_BYTES), limits);
    this.source.partial = true;
    this.source.located = () => this.#locatedWindow();
  }

  /** The offset after all that the present record may see. */
  get visible(): number {
    return this.#isCut ? this.source.floor + this.sight : this.received;
  }

  /** Begins a record. Whether that has changed the end of the source. */
  beginRecord(start: number): boolean {
    this.source.floor = start;
    if (!this.#isCut) return false;
    this.#fitSource();
    return true;
  }

  /** Whether the present record has asked for input up to an offset that it may not see. */
  isOutOfSight(offset: number): boolean {
    return offset - this.source.floor > this.sight;
  }

  #fitSource(): void {
    const { source } = this;
    this.#isCut = this.received - source.floor >= this.sight;
    source.end = this.visible - source.base;
    // A string window is brought up to date only when it is read.
    if (this.#isText) source.end = Math.min(source.end, source.data.length);
    source.partial = !this.hasEnded || this.#isCut;
  }

  /** Adds a chunk. Input before `recordStart` is no longer needed. */
  append(chunk: Chunk, recordStart: number, demand: Demand | undefined): void {
    const data = dataOf(chunk);
    if (data === undefined) throw new TypeError(`a chunk is bytes or a string, not ${describe(chunk)}`);
    if (data.length === 0) return;
    this.#isText ??= typeof data === "string";
    if (this.#isText !== (typeof data === "string"))
      throw new TypeError("a stream's chunks must be all bytes or all strings");
    checkAttached(this.source);
    if (typeof data === "string") this.#appendText(data, recordStart);
    else this.#appendBytes(data, recordStart, demand);
    this.#fitSource();
  }

  end(): void {
    this.hasEnded = true;
    this.#fitSource();
  }

  /** Lets go of the buffer, once all of it has been read. A small one is kept for the next chunk. */
  trim(): void {
    const held = this.#isText ? this.received - this.#piecesStart : this.source.data.length;
    if (!this.hasEnded && held <= LEAST_CAPACITY) return;
    if (this.source.data.length >= this.source.end) this.#moveOrigin(this.received);
    this.release();
  }

  /** Lets go of all input. */
  release(): void {
    this.#pieces = [];
    this.#counted = this.#located = undefined;
    this.#piecesStart = this.received;
    this.partsBeforeGaps = [];
    Object.assign(this.source, {
      data: this.#isText ? "" : NO_BYTES,
      base: this.received,
      end: 0,
      lookahead: undefined,
    });
  }

  /** Counts lines up to an offset, so that the input before it can go. */
  #moveOrigin(offset: number): void {
    const { source } = this;
    if (this.#isText) this.reveal(this.#piecesStart);
    source.origin = this.#isText || this.countsLines ? locate(source, offset) : undefined;
    source.landmarks = undefined;
  }

  /** The source with the line and column of its window's start, for an error that is made in the middle of a record. */
  #locatedWindow(): Source {
    const { source } = this;
    if (!this.#isText || source.base === this.#piecesStart) return source;
    if (this.#located?.base === source.base && this.#located.end === source.end) return this.#located;
    const pieceAt = (index: number, base: number, origin: Location | undefined) => ({
      index,
      piece: Object.assign(new Source(this.#pieces[index]), { base, origin }),
    });
    let counted = this.#counted;
    if (!counted || counted.piece.base > source.base) counted = pieceAt(0, this.#piecesStart, source.origin);
    for (let end = counted.piece.base + counted.piece.end; end < source.base; end += counted.piece.end)
      counted = pieceAt(counted.index + 1, end, this.#originAt(counted, end));
    this.#counted = counted;
    this.#located = Object.assign(source.copy(), { origin: this.#originAt(counted, source.base), landmarks: [] });
    return this.#located;
  }

  /** The origin for text that starts in a piece or at its end. A character that is cut there will be counted again. */
  #originAt({ index, piece }: { index: number; piece: Source }, offset: number): Location {
    const origin = locate(piece, offset);
    const across = this.#pieces[index].slice(-1) + this.#pieces[index + 1]?.[0];
    const isCut = offset === piece.base + piece.end && (across.codePointAt(0) as number) > 0xffff;
    return isCut ? { ...origin, column: origin.column - 1 } : origin;
  }

  #appendBytes(whole: Uint8Array, recordStart: number, demand: Demand | undefined): void {
    const { source } = this;
    const isFull = this.received + whole.length > source.base + source.data.length;
    const chunk = isFull && demand ? this.#passOver(whole, demand) : whole;
    if (isFull && chunk.length > 0) {
      const start = demand?.bitsDepth ? source.base : Math.max(source.base, recordStart);
      const kept = viewOf(source.data as Uint8Array, start - source.base, this.received - source.base);
      const declared = demand && demand.unreadFrom === undefined ? demand.wakeAt - start : 0;
      const buffer = new Uint8Array(capacityFor(kept.length, chunk.length, declared));
      buffer.set(kept);
      this.#moveOrigin(start);
      Object.assign(source, { data: buffer, base: start });
    }
    if (chunk.length > 0) (source.data as Uint8Array).set(chunk, this.received - source.base);
    this.received += chunk.length;
  }

  /** Drops as much of a chunk as nothing will read, and gives the rest. */
  #passOver(chunk: Uint8Array, { unreadFrom, wakeAt }: Demand): Uint8Array {
    const { source } = this;
    const size = Math.min(chunk.length, wakeAt - this.received);
    if (unreadFrom === undefined || size <= 0 || this.received < unreadFrom + KEPT_OF_GAP) return chunk;
    if (source.end > 0) this.partsBeforeGaps.push(source.copy());
    this.#moveOrigin(this.received);
    Object.assign(source, { data: chunk, base: this.received });
    this.received += size;
    this.#moveOrigin(this.received);
    Object.assign(source, { data: NO_BYTES, base: this.received, end: 0 });
    return chunk.subarray(size);
  }

  #appendText(chunk: string, recordStart: number): void {
    const { source } = this;
    if (recordStart > this.#piecesStart) {
      this.#moveOrigin(recordStart);
      this.#pieces = [(source.data as string).slice(recordStart - source.base)];
      this.#piecesStart = recordStart;
      this.#counted = undefined;
    }
    this.#pieces.push(chunk);
    this.received += chunk.length;
  }

  /** Makes a string window hold all that has arrived from `offset` on. */
  reveal(offset: number): void {
    const { source } = this;
    const isCurrent = source.base + source.data.length === this.received;
    if (!this.#isText || (isCurrent && offset >= source.base)) return;
    let base = this.received;
    let first = this.#pieces.length;
    while (base > offset) base -= this.#pieces[--first].length;
    const pieces = this.#pieces.slice(first);
    // A window that is widened takes whole pieces, since the next look back may go a little further.
    if (!isCurrent && base < offset) [pieces[0], base] = [pieces[0].slice(offset - base), offset];
    // Unlike +, join gives a flat string, which is faster to index.
    Object.assign(source, { data: pieces.join(""), base, lookahead: undefined });
    this.#fitSource();
  }

  /** Puts a cursor at an offset (among bits, a position), with all that its record may see in front of it. */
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
    this.reveal(offset);
    const cursor = new Cursor(this.source);
    this.place(cursor, offset);
    return cursor;
  }

  /** A cursor from which errors can be located and shown. */
  cursorForError(offset: number): Cursor {
    this.reveal(this.#piecesStart);
    const parts = this.partsBeforeGaps;
    return parts.length > 0 ? cursorAcross([...parts, this.source], offset) : this.cursorAt(offset);
  }

  /** The same failure, on input without the zeros of `cursorForError`. */
  withoutGaps(failure: Failure): Failure {
    if (this.partsBeforeGaps.length === 0) return failure;
    const source = [...this.partsBeforeGaps, this.source].findLast(({ base }) => base <= failure.offset) as Source;
    return { ...failure, source };
  }
}
