import { getBit, setBit, writeBits } from "../codecs/bit-fields.js";
import { BYTES, CHARS, MSB_BITS, type Unit } from "../core/cursor.js";
import { copy, prefixOf, sliceOf } from "./copy.js";
import { type Cover, merged, type Splice } from "./splices.js";

/**
 * The buffer is this much longer than its limit, so that several short writes can share one bounds check after them.
 */
export const SLACK = 512;

/** A field that changes size moves at most this much data. Beyond that its bytes wait in a splice. */
const MOST_MOVED = 512;

/** A larger buffer is not kept for the next value. */
const MOST_KEPT = 2 ** 20;

/** A part of the output on its own. Among bits it has one element for each bit. */
export type Piece = Uint8Array;

/**
 * The bytes being written. A mark is a place in the buffer, in bytes or in bits. Fields that turn out longer than the
 * room reserved for them are spliced in at the end, so that nested prefixes cost linear time. A method that gives false
 * has reached `maxBytes`.
 */
export class Output {
  buffer = new Uint8Array(2 * SLACK);
  view = new DataView(this.buffer.buffer);
  /** `pos` may reach this before `room` must be asked. */
  limit = 0;
  pos = 0;
  /** Among bits, how many of the byte at `pos` are written. */
  bit = 0;
  unit: Unit = BYTES;
  /** What the splices add to the length. */
  spliced = 0;
  maxBytes = 0;
  /** No splice or cover has been made, so the buffer holds the output as it is. */
  isPlain = true;
  /** The last place in the buffer where an offset is still to be backpatched, or -1. */
  pinned = -1;
  /** Bytes up to `pinned` have been dropped, moved or copied, so those offsets would land in the wrong place. */
  isUnpinned = false;
  /** Above 0 while a part is written that will stand elsewhere. */
  asides = 0;
  #prefixes: Uint8Array[] = [];
  #splices: Splice[] = [];
  #covers: Cover[] = [];

  constructor(private readonly onFull: (maxBytes: number) => false) {}

  /** Empties the output for a new value. */
  clear(): void {
    if (this.buffer.length > MOST_KEPT) this.#use(new Uint8Array(2 * SLACK));
    this.pos = 0;
    if (!this.isPlain) [this.#splices, this.#covers, this.spliced, this.isPlain] = [[], [], 0, true];
  }

  #use(buffer: Uint8Array<ArrayBuffer>): void {
    this.buffer = buffer;
    this.view = new DataView(buffer.buffer);
    this.#prefixes = [];
    this.allow(this.maxBytes);
  }

  allow(maxBytes: number): void {
    this.maxBytes = maxBytes;
    this.limit = Math.min(this.buffer.length - SLACK, maxBytes);
  }

  get mark(): number {
    return this.unit > CHARS ? this.pos * 8 + this.bit : this.pos;
  }

  /** How much has been written. Among bits only a difference of two lengths means anything. */
  get length(): number {
    return this.unit > CHARS ? this.mark : this.pos + this.spliced;
  }

  /** Makes sure that `size` more bytes fit. */
  room(size: number): boolean {
    const needed = this.pos + size;
    if (needed <= this.limit) return true;
    if (needed > this.maxBytes) return this.onFull(this.maxBytes);
    let larger: Uint8Array<ArrayBuffer>;
    try {
      larger = new Uint8Array(Math.min(Math.max(needed, this.limit * 4), this.maxBytes) + SLACK);
    } catch {
      return this.onFull(this.limit);
    }
    larger.set(this.buffer.subarray(0, this.pos + 1));
    this.#use(larger);
    return true;
  }

  /** Moves past a short write into the slack that ended at `end`, and checks the limit. */
  advance(end: number): boolean {
    this.pos = end;
    return end <= this.limit || this.room(0);
  }

  /** Adds the low `width` bits, at most 53, of a whole number that is not negative. */
  bits(value: number, width: number): boolean {
    writeBits(this.buffer, this.pos, this.bit, width, this.unit === MSB_BITS, value);
    const end = this.bit + width;
    this.bit = end & 7;
    return this.advance(this.pos + (end >> 3));
  }

  append(piece: Piece): boolean {
    if (this.unit > CHARS) return piece.every((bit) => this.bits(bit, 1));
    return this.appendFrom(piece, 0, piece.length);
  }

  /** Adds a part of an array, among bytes. */
  appendFrom(bytes: Uint8Array, start: number, end: number): boolean {
    if (!this.room(end - start)) return false;
    copy(bytes, start, end, this.buffer, this.pos);
    this.pos += end - start;
    return true;
  }

  /** Adds `size` bytes or bits of padding. Among bits, those are the bits of `fill`, over and over. */
  pad(size: number, fill = 0): boolean {
    let left = size;
    if (this.unit > CHARS) {
      // The fill's bits start where the padding does, so that padding is the same wherever it stands.
      const byte = ((fill * 0x101) >> (this.unit === MSB_BITS ? this.bit : 8 - this.bit)) & 255;
      const padBit = (): boolean => this.bits((byte >> (this.unit === MSB_BITS ? 7 - this.bit : this.bit)) & 1, 1);
      for (; left > 0 && (this.bit > 0 || left < 8); left--) if (!padBit()) return false;
      return left === 0 || (this.#padBytes(Math.floor(left / 8), byte) && this.pad(left % 8, byte));
    }
    return this.#padBytes(left, fill);
  }

  #padBytes(size: number, byte: number): boolean {
    if (!this.room(size)) return false;
    if (size > 16) this.buffer.fill(byte, this.pos, this.pos + size);
    else for (let i = 0; i < size; i++) this.buffer[this.pos + i] = byte;
    this.pos += size;
    return true;
  }

  /** Drops all that was written after a mark. */
  rewind(mark: number): void {
    const inBits = this.unit > CHARS;
    this.pos = inBits ? Math.floor(mark / 8) : mark;
    this.bit = inBits ? mark % 8 : 0;
    this.isUnpinned ||= this.pos <= this.pinned;
    const [splices, covers] = [this.#splices, this.#covers];
    while (!inBits && splices.length > 0 && splices[splices.length - 1].at >= mark) {
      const { bytes, removes } = splices.pop() as Splice;
      this.spliced -= bytes.length - removes;
    }
    while (covers.length > 0 && covers[covers.length - 1].at > mark) covers.pop();
  }

  /**
   * Replaces the `reserved` positions at a mark with the first `size` of a piece. What follows them must be finished.
   */
  patch(mark: number, reserved: number, piece: Piece, size: number = piece.length): boolean {
    const tail = this.mark - mark - reserved;
    if (this.unit > CHARS) return this.#patchBits(mark, reserved, piece);
    const grows = size - reserved;
    const isMoved = grows !== 0 && tail <= MOST_MOVED;
    if (isMoved) {
      this.isUnpinned ||= mark <= this.pinned;
      if (!this.room(grows)) return false;
      this.buffer.copyWithin(mark + size, mark + reserved, this.pos);
      this.pos += grows;
      this.#moveCovers(mark, grows);
    }
    const inPlace = isMoved ? size : Math.min(size, reserved);
    copy(piece, 0, inPlace, this.buffer, mark);
    if (isMoved || grows === 0) return true;
    this.#splices.push({ at: mark + inPlace, removes: reserved - inPlace, bytes: piece.slice(inPlace, size) });
    this.spliced += grows;
    this.isPlain = false;
    return true;
  }

  #patchBits(mark: number, reserved: number, piece: Piece): boolean {
    if (piece.length === reserved) {
      for (let i = 0; i < reserved; i++) setBit(this.buffer, mark + i, this.unit === MSB_BITS, piece[i]);
      return true;
    }
    this.isUnpinned ||= this.pinned >= 0;
    const tail = this.#bitsSince(mark + reserved);
    this.#moveCovers(mark, piece.length - reserved);
    [this.pos, this.bit] = [Math.floor(mark / 8), mark % 8];
    return this.append(piece) && this.append(tail);
  }

  #moveCovers(mark: number, distance: number): void {
    const covers = this.#covers;
    for (let i = covers.length - 1; i >= 0 && covers[i].at > mark; i--) covers[i].at += distance;
  }

  /** Has a piece laid over what comes next. Gives the function that withdraws it. */
  cover(piece: Piece): () => void {
    const covers = this.#covers;
    const count = covers.length;
    covers.push({ at: this.mark, piece });
    this.isPlain = false;
    return () => void covers.splice(count);
  }

  /** Some of the output may differ from what the buffer holds there. */
  get hasCovers(): boolean {
    return this.#covers.length > 0;
  }

  #bitsSince(mark: number): Piece {
    const piece = new Uint8Array(this.mark - mark);
    for (let i = 0; i < piece.length; i++) piece[i] = getBit(this.buffer, mark + i, this.unit === MSB_BITS);
    return piece;
  }

  /** A copy of all that was written after a mark. */
  since(mark: number): Uint8Array<ArrayBuffer> {
    this.isUnpinned ||= mark <= this.pinned;
    return this.isPlain && this.unit === BYTES
      ? sliceOf(this.buffer, mark, this.pos, this.#prefixes)
      : this.#merged(mark);
  }

  #merged(mark: number): Uint8Array<ArrayBuffer> {
    if (this.unit <= CHARS) return merged(this.buffer, mark, this.pos, this.#splices, this.#covers);
    // Bits are never spliced.
    const bits = this.#bitsSince(mark);
    const covers = this.#covers.map(({ at, piece }) => ({ at: at - mark, piece }));
    return merged(bits, 0, bits.length, [], covers);
  }

  /** All that was written, or `undefined` if its splices take it past `maxBytes`. */
  finish(): Uint8Array<ArrayBuffer> | undefined {
    if (this.length <= this.maxBytes) return this.since(0);
    this.onFull(this.maxBytes);
    return undefined;
  }

  /** Copies the output to a target and gives its length, or -1 if it does not fit or has yet to be put together. */
  copyTo(target: Uint8Array, offset: number): number {
    const { buffer, pos } = this;
    if (!this.isPlain || pos > this.maxBytes || pos > target.length - offset) return -1;
    if (pos <= 16) copy(buffer, 0, pos, target, offset);
    else target.set(prefixOf(buffer, pos, this.#prefixes), offset);
    return pos;
  }

  /** Removes and gives all that was written after a mark. */
  cut(mark: number): Piece {
    const piece = this.since(mark);
    this.rewind(mark);
    return piece;
  }

  /** Removes and gives the last `size` bytes, in which nothing has been patched. */
  cutTail(size: number): Piece {
    this.pos -= size;
    return this.buffer.slice(this.pos, this.pos + size);
  }

  /** Applies the splices and the covers, which must all lie after a mark. */
  flatten(mark: number): boolean {
    const piece = this.cut(mark);
    [this.#covers, this.isPlain] = [[], true];
    return this.append(piece);
  }

  /** Runs `write` in another unit, from a byte boundary to a byte boundary. */
  inUnit(unit: Unit, write: () => boolean): boolean {
    const [outer, covers, splices] = [this.unit, this.#covers, this.#splices.length];
    if (this.bit > 0 && !this.pad(8 - this.bit)) return false;
    this.unit = unit;
    this.#covers = [];
    const start = this.mark;
    let written = write();
    // Splices and covers hold places in this unit, so they are applied before it ends.
    if (written && (this.hasCovers || this.#splices.length > splices)) written = this.append(this.cut(start));
    if (!written) this.rewind(start);
    else if (this.bit > 0) written = this.pad(8 - this.bit);
    this.unit = outer;
    this.#covers = covers;
    return written;
  }

  /** What `write` makes in a unit, starting `phase` bits into a byte, or `undefined`. The output stays as it is. */
  aside(unit: Unit, phase: number, write: () => boolean): Piece | undefined {
    const { pos, bit, unit: outer } = this;
    const [covers, maxBytes] = [this.#covers, this.maxBytes];
    this.allow(maxBytes + pos + 1);
    [this.bit, this.unit, this.#covers] = [phase, unit, []];
    const hasRoom = this.advance(pos + 1);
    const start = this.mark;
    this.asides++;
    const piece = hasRoom && write() ? this.since(start) : undefined;
    this.asides--;
    this.rewind(start);
    [this.pos, this.bit, this.unit, this.#covers] = [pos, bit, outer, covers];
    this.allow(maxBytes);
    return piece;
  }
}
