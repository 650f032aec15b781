// Node's decoders for three East Asian encodings follow other tables than the WHATWG ones. Here the runtime is asked
// only about pairs of bytes, and its answers are corrected.

import type { PrefixDecoder } from "./prefix-decoder.js";

/** The text for a pair of bytes, or "" if there is none. */
type PairReader = (lead: number, trail: number) => string;

interface Scheme {
  /** The character for a byte of 128 or more that stands alone, if it does. */
  readonly single?: (byte: number) => string | undefined;
  readonly correct: (runtime: PairReader) => PairReader;
}

const isPrivateUse = (text: string): boolean => text >= "\ue000" && text < "\uf900";

/** Windows-949 lists the Hangul syllables that EUC-KR lacks, in Unicode's order, in the pairs that EUC-KR leaves free. */
function unifiedHangul(runtime: PairReader): PairReader {
  const present = new Set<string>();
  for (let lead = 0xb0; lead <= 0xc8; lead++)
    for (let trail = 0xa1; trail < 0xff; trail++) present.add(runtime(lead, trail));
  const added = new Map([
    [0xa2e6, "€"],
    [0xa2e7, "®"],
  ]);
  let code = 0xac00;
  for (let pair = 0x8141; pair <= 0xc652; pair++) {
    const trail = pair & 255;
    const isLetter = (trail | 32) >= 0x61 && (trail | 32) <= 0x7a;
    if (!isLetter && (trail < 0x81 || trail > (pair < 0xa100 ? 0xfe : 0xa0))) continue;
    while (present.has(String.fromCharCode(code))) code++;
    added.set(pair, String.fromCharCode(code++));
  }
  return (lead, trail) => {
    const text = added.get(lead * 256 + trail) ?? (lead > 0xa0 && trail > 0xa0 ? runtime(lead, trail) : "");
    return isPrivateUse(text) ? "" : text;
  };
}

/** Where Node lacks the Hong Kong supplement it gives private-use characters, which are refused instead. */
const big5 =
  (runtime: PairReader): PairReader =>
  (lead, trail) => {
    if (lead === 0xa3 && trail >= 0xc0 && trail <= 0xe0)
      return String.fromCharCode(trail < 0xe0 ? 0x2340 + trail : 0x2421);
    // Of the two places of this ideograph, the standard writes the one that Node lacks.
    if (lead === 0xc6 && trail === 0xdf) return "仝";
    const text = lead === 0xf9 && trail === 0xfe ? "\uffed" : runtime(lead, trail);
    return isPrivateUse(text) ? "" : text;
  };

const SCHEMES: Record<string, Scheme> = {
  "euc-kr": { correct: unifiedHangul },
  big5: { correct: big5 },
  shift_jis: {
    single: (byte) =>
      byte === 0x80 ? "\x80" : byte > 0xa0 && byte < 0xe0 ? String.fromCharCode(0xfec0 + byte) : undefined,
    correct: (runtime) => runtime,
  },
};

const decoders = /* @__PURE__ */ new Map<string, PrefixDecoder>();

function makeDecoder(name: string, { single, correct }: Scheme): PrefixDecoder {
  const lenient = new TextDecoder(name);
  const readPair = correct((lead, trail) => {
    const text = lenient.decode(Uint8Array.of(lead, trail));
    return text.includes("\ufffd") || text < "\xa0" ? "" : text;
  });
  const known = new Map<number, string>();
  return (bytes, start, end) => {
    let text = "";
    let at = start;
    while (at < end) {
      const lead = bytes[at];
      const alone = lead < 0x80 ? String.fromCharCode(lead) : single?.(lead);
      if (alone === undefined && at + 1 === end) break;
      const pair = lead * 256 + bytes[at + 1];
      if (alone === undefined && !known.has(pair)) known.set(pair, lead < 0xff ? readPair(lead, bytes[at + 1]) : "");
      const next = alone ?? known.get(pair);
      if (!next) break;
      text += next;
      at += alone === undefined ? 2 : 1;
    }
    return { text, stop: at };
  };
}

/** The decoder for one of these encodings, or `undefined` for any other. */
export function doubleByteDecoder(name: string): PrefixDecoder | undefined {
  if (Object.hasOwn(SCHEMES, name) && !decoders.has(name)) decoders.set(name, makeDecoder(name, SCHEMES[name]));
  return decoders.get(name);
}
