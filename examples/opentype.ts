// OpenType: a directory points at tables, `head` gives the width of `loca`, and `loca` points into `glyf`.
// It does not check checksums, the directory's order and search fields, or that the other required tables are there.
import {
  at,
  beI16,
  beI32,
  beI64,
  beU16,
  beU32,
  cond,
  count,
  dispatch,
  each,
  enumOf,
  type Infer,
  lengthValue,
  type Parser,
  parse,
  preceded,
  type Ref,
  rest,
  type Size,
  scaled,
  skip,
  string,
  struct,
  tag,
  verify,
} from "nomkit";

export const tableRecord = struct({ tag: string(4, "latin1"), checksum: beU32, offset: beU32, length: beU32 });

export const tableDirectory = struct({
  flavor: enumOf(beU32, { trueType: 0x00010000, cff: 0x4f54544f, appleTrueType: 0x74727565 }),
  _count: beU16,
  searchRange: beU16,
  entrySelector: beU16,
  rangeShift: beU16,
}).extend(({ _count }) => ({ tables: count(tableRecord, _count) }));

const fixed = scaled(beI32, { factor: 1 / 0x10000 });
const bounds = { xMin: beI16, yMin: beI16, xMax: beI16, yMax: beI16 };

/** `created` and `modified` count seconds from the start of 1904. */
export const head = struct({
  _majorVersion: tag([0, 1]),
  minorVersion: beU16,
  fontRevision: fixed,
  checksumAdjustment: beU32,
  _magic: tag([0x5f, 0x0f, 0x3c, 0xf5]),
  flags: beU16,
  unitsPerEm: verify(beU16, (units) => units >= 16 && units <= 16384, "16 to 16384 units"),
  created: beI64,
  modified: beI64,
  ...bounds,
  macStyle: beU16,
  lowestRecPPEM: beU16,
  fontDirectionHint: beI16,
  indexToLocFormat: enumOf(beI16, ["short", "long"]),
  glyphDataFormat: beI16,
});

/** The start of `maxp`, which all its versions share. */
export const maxp = struct({ version: beU32, numGlyphs: beU16 });

const ascending = (offsets: Parser<number[]>): Parser<number[]> =>
  verify(offsets, (all) => all.every((offset, index) => index === 0 || offset >= all[index - 1]), "ascending offsets");

const halved = scaled(beU16, { factor: 2 });

/** `loca` has one offset more than there are glyphs: the end of the last. */
export const shortLoca = (offsets: Size): Parser<number[]> => ascending(count(halved, offsets));
export const longLoca = (offsets: Size): Parser<number[]> => ascending(count(beU32, offsets));

/** A negative number of contours marks a glyph that is composed of others. */
export const glyphHeader = struct({ numberOfContours: beI16, ...bounds });

type Directory = Infer<typeof tableDirectory>;
type Extent = { offset: number; length: number };

/** Runs a parser on the bytes that an extent covers, counting from the start of the font or of the current table. */
function follow<T>(extent: Ref<Extent>, parser: Parser<T>): Parser<T> {
  const contents = lengthValue(
    extent.map(({ length }) => length),
    parser,
  );
  return at(
    extent.map(({ offset }) => offset),
    contents,
    { from: "region" },
  );
}

const find = ({ tables }: Directory, name: string): Extent | undefined => tables.find(({ tag }) => tag === name);

function table<T>(directory: Ref<Directory>, name: string, parser: Parser<T>): Parser<T> {
  const record = directory.map((entries) => find(entries, name));
  return preceded(verify(record, Boolean, `a "${name}" table`), follow(record as Ref<Extent>, parser));
}

const extentsOf = (loca: number[] = []): Extent[] =>
  loca.slice(1).map((end, glyph) => ({ offset: loca[glyph], length: end - loca[glyph] }));

/** A glyph without an outline, such as the space, has no bytes and gives `undefined`. */
const glyph = (extent: Ref<Extent>): Parser<Infer<typeof glyphHeader> | undefined> =>
  follow(
    extent,
    cond(
      extent.map(({ length }) => length > 0),
      glyphHeader,
    ),
  );

/** A font with CFF outlines or with bitmaps has neither `loca` nor `glyphs`. */
export const font = struct({ directory: tableDirectory })
  .extend(({ directory }) => ({
    // Visiting every table refuses a file that is cut short in one that nothing here decodes.
    _tables: each(
      directory.map(({ tables }) => tables),
      (record) => follow(record, skip(0)),
    ),
    _hasGlyf: directory.map((entries) => find(entries, "glyf") !== undefined),
    head: table(directory, "head", head),
    maxp: table(directory, "maxp", maxp),
  }))
  .extend(({ directory, _hasGlyf, head, maxp }) => {
    const offsets = maxp.map(({ numGlyphs }) => numGlyphs + 1);
    const format = head.map(({ indexToLocFormat }) => indexToLocFormat);
    const loca = dispatch(format, { short: shortLoca(offsets), long: longLoca(offsets) });
    return { loca: cond(_hasGlyf, table(directory, "loca", loca)) };
  })
  .extend(({ directory, _hasGlyf, loca }) => ({
    glyphs: cond(_hasGlyf, table(directory, "glyf", each(loca.map(extentsOf), glyph))),
    // Pointers consume nothing, so the tables still lie ahead.
    _tableData: rest,
  }));

export const grammar = font;
export const read = (bytes: Uint8Array): Infer<typeof font> => parse(grammar, bytes);
