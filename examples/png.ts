// PNG: a signature, then chunks that each end in a CRC. The pixels stay compressed.
// It checks the critical chunks' order, the header and the palette, but not the image data or any ancillary chunk's
// contents, place or number.
import {
  beU32,
  checksummed,
  crc32,
  enumOf,
  type Infer,
  map,
  type Parser,
  parse,
  preceded,
  type Ref,
  repeatUntil,
  string,
  struct,
  tag,
  take,
  u8,
  verify,
  within,
} from "nomkit";

const u31 = verify(beU32, (number) => number < 2 ** 31, "a number below 2^31");
const dimension = verify(u31, (pixels) => pixels > 0, "at least one pixel");

const BIT_DEPTHS = {
  grayscale: [1, 2, 4, 8, 16],
  truecolor: [8, 16],
  indexed: [1, 2, 4, 8],
  grayscaleAlpha: [8, 16],
  truecolorAlpha: [8, 16],
};

/** The data of the IHDR chunk. */
export const imageHeader = verify(
  struct({
    width: dimension,
    height: dimension,
    bitDepth: u8,
    colorType: enumOf(u8, { grayscale: 0, truecolor: 2, indexed: 3, grayscaleAlpha: 4, truecolorAlpha: 6 }),
    compression: enumOf(u8, ["deflate"]),
    filter: enumOf(u8, ["adaptive"]),
    interlace: enumOf(u8, ["none", "adam7"]),
  }),
  ({ bitDepth, colorType }) => BIT_DEPTHS[colorType].includes(bitDepth),
  "a bit depth that the color type allows",
);

/** The length counts a chunk's data alone, but the CRC covers its type too. */
function framed<T>(typeAndData: (length: Ref<number>) => Parser<T>): Parser<T> {
  const frame = struct({ _length: u31 }).extend(({ _length }) => ({
    body: checksummed(typeAndData(_length), beU32, crc32),
  }));
  return map(
    frame,
    ({ body }) => body,
    (body) => ({ body }),
  );
}

const chunkType = verify(string(4, "latin1"), (type) => /^[A-Za-z]{4}$/.test(type), "a chunk type of four letters");

export const chunk = framed((length) => struct({ type: chunkType, data: take(length) }));
export const headerChunk = framed((length) => preceded(tag("IHDR"), within(length, imageHeader)));

type Chunk = Infer<typeof chunk>;

/** A lowercase first letter marks a chunk that a reader may pass over. The rest come in one order. */
function isInOrder(chunks: Chunk[]): boolean {
  const types = chunks.map(({ type }) => (/^[a-z]/.test(type) ? "." : type));
  return /^\.*(PLTE\.*)?(IDAT)+\.*IEND$/.test(types.join("")) && chunks.at(-1)?.data.length === 0;
}

function hasFittingPalette({ header, chunks }: { header: Infer<typeof imageHeader>; chunks: Chunk[] }): boolean {
  const palette = chunks.find(({ type }) => type === "PLTE");
  if (!palette) return header.colorType !== "indexed";
  const colors = palette.data.length / 3;
  const most = header.colorType === "indexed" ? 2 ** header.bitDepth : 256;
  return !header.colorType.startsWith("grayscale") && Number.isInteger(colors) && colors >= 1 && colors <= most;
}

export const png = verify(
  struct({
    _signature: tag([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a]),
    header: headerChunk,
    chunks: verify(
      repeatUntil(chunk, ({ type }) => type === "IEND"),
      isInOrder,
      "the critical chunks PLTE (optional), IDAT (one run) and IEND (empty)",
    ),
  }),
  hasFittingPalette,
  "a palette that fits the color type",
);

export const grammar = png;
export const read = (bytes: Uint8Array): Infer<typeof png> => parse(grammar, bytes);
