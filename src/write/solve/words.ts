// A word of flags or of packed sizes, at any width. Flipping one bit at a time shows which bits a use looks at. Each
// use then gets the least that it needs of those, and the word is their union.

import { FAIL } from "../../core/cursor.js";
import { Rejection } from "../../core/tracker.js";
import type { Node } from "../../kinds/node.js";
import { holdsSize, type IntegerNode, rangeOf } from "../../kinds/support/integers.js";
import { attempting, type Goal, passes } from "./goal.js";
import { guessesLike } from "./guesses.js";

/** A value that is a row of bits: an integer, or bytes. */
export interface Word {
  readonly width: number;
  readonly spell: (bits: bigint) => unknown;
  /** Its value with no bit set. */
  readonly zero: unknown;
}

/** A longer run of bytes is data, not a bitmap. */
const MOST_BYTES = 64;
/** Up to this many bits may index a table, so their values are tried in order. Up to the second, as a last resort. */
const [NARROW, WIDEST_SWEPT] = [5, 12];

/** The integer whose value a node gives, under any checks and labels. */
export function integerIn(node: Node | undefined): IntegerNode | undefined {
  if (!node || holdsSize(node)) return node;
  const isPlain =
    node.kind === "map" ? node.role === "verify" : ["context", "cut", "expecting", "bits"].includes(node.kind);
  return isPlain && "inner" in node ? integerIn(node.inner) : undefined;
}

/** The checks on an integer, as further uses of its bits. */
export function checksOn(node: Node | undefined): Goal[] {
  if (!node || !("inner" in node) || !integerIn(node)) return [];
  const accepts = (value: unknown): boolean => node.kind !== "map" || !(node.apply(value) instanceof Rejection);
  return [...(node.kind === "map" ? [{ accepts, measure: accepts, wanted: [] }] : []), ...checksOn(node.inner)];
}

/** The word that a node's values are, given one of them. */
export function wordLike(sample: unknown, node?: Node): Word | undefined {
  const item = node?.kind === "count" ? integerIn(node.item) : undefined;
  if (sample instanceof Uint8Array || (Array.isArray(sample) && item && rangeOf(item).bits === 8)) {
    const { length } = sample;
    const byteOf = (bits: bigint, index: number): number => Number((bits >> BigInt(8 * (length - 1 - index))) & 255n);
    const spell = (bits: bigint): unknown => (sample as number[]).map((_, index) => byteOf(bits, index));
    return length > 0 && length <= MOST_BYTES ? { width: 8 * length, spell, zero: spell(0n) } : undefined;
  }
  if (typeof sample !== "number" && typeof sample !== "bigint") return undefined;
  const [integer, big] = [integerIn(node), typeof sample === "bigint"];
  const { bits: width, signed } = integer ? rangeOf(integer) : { bits: big ? 128 : 53, signed: false };
  const spell = (bits: bigint): unknown => (big ? BigInt : Number)(signed ? BigInt.asIntN(width, bits) : bits);
  return { width, spell, zero: spell(0n) };
}

const onesOf = ({ width }: Word): bigint => (1n << BigInt(width)) - 1n;
const singleBits = ({ width }: Word): bigint[] => Array.from({ length: width }, (_, place) => 1n << BigInt(place));
const unionOf = (bits: readonly bigint[]): bigint => bits.reduce((all, bit) => all | bit, 0n);

/** The first union of some of `bits`, in rising order, that passes a test. */
function sweep(bits: readonly bigint[], test: (union: bigint) => boolean): bigint | undefined {
  for (let picked = 0; bits.length <= WIDEST_SWEPT && picked < 2 ** bits.length; picked++) {
    const union = unionOf(bits.filter((_, index) => (picked >> index) & 1));
    if (test(union)) return union;
  }
  return undefined;
}

/** One use, as a function of the bits of a word. */
class Reader {
  constructor(
    readonly word: Word,
    readonly part: Goal,
  ) {}

  at = (bits: bigint): unknown => attempting(() => this.part.measure?.(this.word.spell(bits)), FAIL);
  isMet = (bits: bigint): boolean => passes(this.part, this.word.spell(bits));

  /** The bits that it looks at, if it is seen to ignore the others. A comparison such as `x > 300` ignores none. */
  field(): bigint[] | undefined {
    const { word, at } = this;
    const ones = onesOf(word);
    const [ofNone, ofAll] = [at(0n), at(ones)];
    const bits = singleBits(word).filter((bit) => !Object.is(at(bit), ofNone) || !Object.is(at(ones ^ bit), ofAll));
    const mask = unionOf(bits);
    if (mask === ones) return typeof word.zero === "object" ? bits : undefined;
    return Object.is(at(ones ^ mask), ofNone) && Object.is(at(mask), ofAll) ? bits : undefined;
  }

  /** Makes a size as one makes change: the heaviest bit first, each if the sum does not pass the size. */
  #weigh(bits: readonly bigint[], size: number): bigint {
    const weights = new Map(bits.map((bit) => [bit, Number(this.at(bit))]));
    return bits
      .toSorted((a, b) => (weights.get(b) as number) - (weights.get(a) as number))
      .reduce((sum, bit) => (Number(this.at(sum | bit)) <= size ? sum | bit : sum), 0n);
  }

  /** The least bits that meet it, if it looks at a flag or a bit field. */
  least(): bigint | undefined {
    const { word, at, isMet, part } = this;
    if (isMet(0n)) return 0n;
    const flag = singleBits(word).find(isMet);
    if (flag !== undefined && Object.is(at(onesOf(word) ^ flag), at(0n)) && isMet(onesOf(word))) return flag;
    const bits = this.field();
    if (!bits) return undefined;
    const weighed = bits.length > NARROW && part.size !== undefined ? this.#weigh(bits, part.size) : 0n;
    return isMet(weighed) ? weighed : sweep(bits, isMet);
  }

  /** For a use such as `(x >> 60n) === 5n`, which no single bit changes: each byte is tried at each place. */
  pattern(): bigint | undefined {
    const { word, isMet } = this;
    const ones = onesOf(word);
    if (this.at(0n) === FAIL || this.at(ones) === FAIL) return undefined;
    for (let shift = 8n; shift < word.width && word.width > 16; shift++) {
      for (let bits = 3n << shift; bits < 256n << shift && bits <= ones; bits += 2n << shift) {
        if (!isMet(bits)) continue;
        const mask = unionOf(singleBits(word).filter((bit) => !isMet(bits ^ bit)));
        return mask !== ones && isMet(bits | (ones ^ mask)) && isMet(bits & mask) ? bits & mask : undefined;
      }
    }
    return undefined;
  }

  /** The first integer that meets it, for a use of the whole word. */
  guess(): bigint | undefined {
    if (this.at(0n) === FAIL && this.at(1n) === FAIL) return undefined;
    for (const guess of guessesLike(this.word.zero, this.part, false)) {
      const isBits = (typeof guess === "bigint" || Number.isInteger(guess)) && (guess as number) >= 0;
      if (isBits && passes(this.part, guess)) return BigInt(guess as number);
    }
    return undefined;
  }
}

/** Whether some bits of a word meet a use. */
export const canMeet = (word: Word, part: Goal): boolean => new Reader(word, part).least() !== undefined;

/** The word with the bits that each use needs, or `FAIL`. Only a `thorough` search looks for patterns of bits. */
export function unionOfBits(word: Word | undefined, parts: readonly Goal[], thorough: boolean): unknown {
  if (!word || !parts.every(({ measure }) => measure)) return FAIL;
  const readers = parts.map((part) => new Reader(word, part));
  let union = 0n;
  for (const reader of readers) {
    let bits = reader.least();
    if (bits === undefined) {
      bits = reader.guess();
      // On its own it is no bit field, and the guesses that come next may find a negative value first.
      if (bits !== undefined && readers.length === 1) return FAIL;
    }
    bits ??= thorough ? reader.pattern() : undefined;
    if (bits === undefined) return FAIL;
    union |= bits;
  }
  // Uses that look at the same bits must agree on them.
  for (const reader of readers) {
    const bits = reader.isMet(union) ? undefined : reader.field();
    if (!bits) continue;
    const others = union & ~unionOf(bits);
    const met = [reader, ...readers.filter(({ isMet }) => isMet(union))];
    union = others | (sweep(bits, (own) => met.every(({ isMet }) => isMet(others | own))) ?? 0n);
  }
  // A bit that one use has set may be needless, now that another use has set its own.
  for (const bit of readers.length > 1 ? singleBits(word).toReversed() : [])
    if (union & bit && readers.every(({ isMet }) => isMet(union ^ bit))) union ^= bit;
  return word.spell(union);
}
