/** A place for bytes that are known only later, such as a length in front of its data. */
export interface Hole {
  readonly at: number;
  /** The size that is assumed until `bytes` is set. */
  size: number;
  bytes: Uint8Array | undefined;
  /** Bytes that a lookahead wants to find here. They replace what follows instead of adding to it. */
  cover?: Uint8Array;
}

export interface Mark {
  readonly end: number;
  readonly holes: number;
  readonly length: number;
}

/**
 * Bytes being written. Holes are kept beside them and merged in one pass at the end, so that nested prefixes of any
 * width cost linear time. Among bits, each bit takes one byte until it is packed.
 */
export class Output {
  buffer = new Uint8Array(64);
  /** The end of the bytes in `buffer`. */
  end = 0;
  readonly holes: Hole[] = [];
  #inHoles = 0;

  get length(): number {
    return this.end + this.#inHoles;
  }

  /** Adds `size` bytes for the caller to set, and returns the index of the first. */
  claim(size: number): number {
    const at = this.end;
    this.end += size;
    if (this.end > this.buffer.length) {
      const larger = new Uint8Array(Math.max(this.end, this.buffer.length * 4));
      larger.set(this.buffer);
      this.buffer = larger;
    }
    return at;
  }

  byte(value: number): void {
    const at = this.claim(1);
    this.buffer[at] = value;
  }

  bytes(bytes: Uint8Array): void {
    const at = this.claim(bytes.length);
    copy(bytes, 0, bytes.length, this.buffer, at);
  }

  zeros(size: number): void {
    const at = this.claim(size);
    this.buffer.fill(0, at, at + size);
  }

  hole(size: number): Hole {
    const hole = { at: this.end, size, bytes: undefined };
    this.holes.push(hole);
    this.#inHoles += size;
    return hole;
  }

  fill(hole: Hole, bytes: Uint8Array): void {
    this.#inHoles += bytes.length - hole.size;
    hole.size = bytes.length;
    hole.bytes = bytes;
  }

  mark(): Mark {
    return { end: this.end, holes: this.holes.length, length: this.length };
  }

  rewind({ end, holes, length }: Mark): void {
    this.end = end;
    if (this.holes.length > holes) this.holes.length = holes;
    this.#inHoles = length - end;
  }

  /** A copy of all that was written after a mark. */
  since(mark: Mark): Uint8Array {
    const result = new Uint8Array(this.length - mark.length);
    const covers: [at: number, bytes: Uint8Array][] = [];
    let from = mark.end;
    let to = 0;
    for (let index = mark.holes; index < this.holes.length; index++) {
      const { at, size, bytes, cover } = this.holes[index];
      copy(this.buffer, from, at, result, to);
      to += at - from;
      from = at;
      if (bytes) copy(bytes, 0, size, result, to);
      if (cover) covers.push([to, cover]);
      to += size;
    }
    copy(this.buffer, from, this.end, result, to);
    for (const [at, cover] of covers) result.set(cover.subarray(0, result.length - at), at);
    return result;
  }

  /** Removes and returns all that was written after a mark. */
  cut(mark: Mark): Uint8Array {
    const bytes = this.since(mark);
    this.rewind(mark);
    return bytes;
  }
}

function copy(source: Uint8Array, start: number, end: number, target: Uint8Array, at: number): void {
  // A view costs more than a short loop does.
  if (end - start > 48) target.set(source.subarray(start, end), at);
  else for (let from = start, to = at; from < end; ) target[to++] = source[from++];
}

export function packBits(bits: Uint8Array, msb: boolean): Uint8Array {
  const bytes = new Uint8Array(Math.ceil(bits.length / 8));
  for (let i = 0; i < bits.length; i++) bytes[i >>> 3] |= bits[i] << (msb ? 7 - (i & 7) : i & 7);
  return bytes;
}

export const unpackBits = (bytes: Uint8Array, msb: boolean): Uint8Array =>
  Uint8Array.from({ length: bytes.length * 8 }, (_, i) => (bytes[i >>> 3] >> (msb ? 7 - (i & 7) : i & 7)) & 1);
