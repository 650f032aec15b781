// The bytes of a character in a legacy encoding. Runtimes have no encoders but UTF-8, so the decoder is asked about
// every sequence. Where several give one character, the order of asking picks the one that the WHATWG encoder writes.

import { isSingleByte, knownDecoder } from "./encodings.js";
import { decodeEucJp } from "./jis.js";
import { wholly } from "./prefix-decoder.js";

type Sequence = readonly number[];

function* pairs(firstLead: number, lastLead: number): Generator<Sequence> {
  for (let lead = firstLead; lead <= lastLead; lead++)
    for (let trail = 0x40; trail < 0xff; trail++) yield [lead, trail];
}

/** The four-byte sequences of gb18030 are the digits of an index. */
const fourBytes = (index: number): Sequence => [
  0x81 + Math.floor(index / 12600),
  0x30 + (Math.floor(index / 1260) % 10),
  0x81 + (Math.floor(index / 10) % 126),
  0x30 + (index % 10),
];
const FOUR_BYTES_IN_BMP = 39420;
const INDEX_OF_U10000 = 189000;

/** Big5 has two numerals and four box-drawing characters twice, and writes these later ones. */
const LATER_IN_BIG5 = [0xa451, 0xa4ca, 0xf9e9, 0xf9ea, 0xf9eb, 0xf9f9];

function* candidates(encoding: string): Generator<Sequence> {
  // gb18030 reads the byte 80 as the euro sign, but only GBK writes it so.
  for (let byte = 0; byte < (encoding === "gb18030" ? 0x80 : 0x100); byte++) yield [byte];
  if (isSingleByte(encoding)) return;
  if (encoding === "big5") {
    yield* LATER_IN_BIG5.map((pair) => [pair >> 8, pair & 255]);
    yield* pairs(0xa1, 0xfe);
    // The Hong Kong supplement repeats some characters of Big5 proper.
    yield* pairs(0x81, 0xa0);
  } else if (encoding === "shift_jis") {
    // The rows between these are NEC's copy of IBM's additions.
    yield* pairs(0x81, 0xec);
    yield* pairs(0xf0, 0xfc);
  } else yield* pairs(0x81, 0xfe);
  if (encoding === "euc-jp") for (const pair of pairs(0xa1, 0xfe)) yield [0x8f, ...pair];
  if (encoding === "gb18030") for (let index = 0; index < FOUR_BYTES_IN_BMP; index++) yield fourBytes(index);
}

type Finder = (char: string) => Sequence | undefined;

/** Asks only as far as the character that is wanted, so that common text does not pay for the whole table. */
function finderFor(encoding: string): Finder {
  // ISO-2022-JP is written from the bytes of EUC-JP, with which no parser need have been built.
  const decode = encoding === "euc-jp" ? wholly(decodeEucJp) : knownDecoder(encoding);
  const unasked = candidates(encoding);
  const known = new Map<string, Sequence>();
  return (char) => {
    while (!known.has(char)) {
      const { done, value: sequence } = unasked.next();
      if (done) break;
      const text = decode(Uint8Array.from(sequence), 0, sequence.length);
      if (typeof text === "string" && !known.has(text)) known.set(text, sequence);
    }
    return known.get(char);
  };
}

const finders = /* @__PURE__ */ new Map<string, Finder>();

/** The bytes that read as one code point, or `undefined` if there are none. */
export function sequenceOf(char: string, encoding: string): Sequence | undefined {
  const code = char.codePointAt(0) as number;
  if (encoding === "gb18030" && code > 0xffff) return fourBytes(INDEX_OF_U10000 + code - 0x10000);
  let find = finders.get(encoding);
  if (!find) {
    find = finderFor(encoding);
    finders.set(encoding, find);
  }
  return find(char);
}
