// Random values for the leaves. With dice that always give 0, each is the simplest of its kind.

import { encodeText } from "../codecs/encoders.js";
import type { Charset, TextEncoding } from "../codecs/encoding.js";
import type { CharSet } from "../kinds/scan.js";
import type { Dice } from "./choices.js";

export const oneOf = <T>(dice: Dice, choices: readonly T[]): T => choices[dice(choices.length)];

export function sampleInteger(dice: Dice, bits: number, signed: boolean): bigint {
  const wrap = (value: bigint): bigint => (signed ? BigInt.asIntN(bits, value) : BigInt.asUintN(bits, value));
  const style = dice(4);
  if (style === 0) return wrap(BigInt(dice(Math.min(256, 2 ** (signed ? bits - 1 : bits)))));
  if (style === 1) {
    const half = 1n << BigInt(Math.max(bits - 1, 0));
    return wrap(oneOf(dice, [0n, 0n, -1n, -1n, half, half - 1n, 1n, (1n << BigInt(dice(bits + 1))) - BigInt(dice(2))]));
  }
  let value = 0n;
  for (let done = 0; done < bits; done += 16) value = (value << 16n) | BigInt(dice(65536));
  return wrap(value);
}

const FLOAT_EXTREMES: Record<number, number[]> = {
  2: [65504, 2 ** -24],
  4: [(2 - 2 ** -23) * 2 ** 127, 2 ** -149],
  8: [Number.MAX_VALUE, Number.MIN_VALUE],
};

/** An edge value of a float of `size` bytes, or `undefined` to ask for random bits. */
export function sampleFloat(dice: Dice, size: number): number | undefined {
  const style = dice(4);
  if (style === 0) return dice(256) / 4;
  const [largest, smallest] = FLOAT_EXTREMES[size];
  const edges = [0, -0, Number.NaN, Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY, largest, -largest, smallest];
  return style === 3 ? undefined : oneOf(dice, edges);
}

export const sampleBytes = (dice: Dice, size: number): Uint8Array =>
  Uint8Array.from({ length: size }, (_, index) => (index < 4096 ? dice(256) : 0));

const codesOf = (text: string): number[] => Array.from(text, (char) => char.codePointAt(0) as number);
const range = (start: number, end: number): number[] =>
  Array.from({ length: end - start }, (_, index) => start + index);

const NON_ASCII = codesOf("éßÿñ€ДаяΩאعก中文あア한\u00a0\u0301\u2028\ufeff💙𝄪\u{10ffff}");

interface Members {
  readonly narrow: number[];
  readonly wide: number[];
}

const membersBySet = new WeakMap<CharSet, Members>();

function membersOf(set: CharSet, text: boolean): Members {
  let members = membersBySet.get(set);
  if (!members) {
    const has = (code: number): boolean => set.has(code);
    const simplestFirst = text ? [...codesOf(" 0a"), ...range(33, 128), ...range(0, 32)] : range(0, 256);
    const narrow = [...(set.sample === undefined ? [] : [set.sample]), ...new Set(simplestFirst)].filter(has);
    const wide = text ? NON_ASCII.filter(has) : [];
    for (let code = 128; text && narrow.length === 0 && wide.length < 16 && code < 0x20000; code++) {
      if (code >> 11 !== 0x1b && has(code)) wide.push(code);
    }
    members = { narrow, wide };
    membersBySet.set(set, members);
  }
  return members;
}

/** A member of a set, or `undefined` if none is found. */
export function sampleMember(dice: Dice, set: CharSet, text: boolean): number | undefined {
  const { narrow, wide } = membersOf(set, text);
  const pool = narrow.length === 0 || (wide.length > 0 && dice(4) === 3) ? wide : narrow;
  return pool.length === 0 ? undefined : oneOf(dice, pool);
}

/** Text from a table of single bytes, which may lack any of the usual characters. */
function sampleFromTable(dice: Dice, size: number, { characters = [], encode }: Charset): Uint8Array {
  const valid = (encode(characters.join("")) as Uint8Array).filter((byte) => byte !== 0);
  const simplest = Math.max(0, valid.indexOf(encode("a")?.[0] ?? 0));
  const byteAt = (_: unknown, index: number): number =>
    valid[(simplest + (index < 4096 ? dice(valid.length) : 0)) % valid.length];
  return valid.length === 0 ? new Uint8Array(size) : Uint8Array.from({ length: size }, byteAt);
}

/** Beyond this many bytes, text is all one letter. */
const LONGEST_VARIED = 4096;

/** Text without a NUL in exactly `size` bytes of an encoding, or as near below that as the encoding can come. */
export function sampleText(dice: Dice, size: number, encoding?: TextEncoding): Uint8Array {
  if (typeof encoding === "object" && encoding.characters) return sampleFromTable(dice, size, encoding);
  const sizeOf = (text: string): number => encodeText(text, encoding)?.length ?? Number.POSITIVE_INFINITY;
  const fillerSize = sizeOf("a");
  let text = "";
  let last = "a";
  let used = 0;
  while (used + fillerSize <= size && used <= LONGEST_VARIED) {
    const char = String.fromCodePoint(dice(3) === 2 ? oneOf(dice, NON_ASCII) : 32 + ((65 + dice(95)) % 95));
    // In ISO-2022-JP a character's size depends on the one before it, which may have switched modes already.
    const added = sizeOf(last + char) - sizeOf(last);
    const fits = used + added <= size;
    last = fits ? char : "a";
    used += fits ? added : fillerSize;
    text += last;
  }
  return encodeText(text + "a".repeat(Math.floor(Math.max(0, size - used) / fillerSize)), encoding) as Uint8Array;
}
