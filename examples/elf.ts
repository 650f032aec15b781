// ELF: a header points at tables of segments and sections, and sections hold the symbols and the names of both.
// It leaves relocations, notes and symbol versions unread, and does not look up a symbol's section past 65,279.
// Names must be UTF-8. It does not check that a section which it does not read lies inside the file.
import {
  alt,
  at,
  bits,
  cond,
  count,
  cString,
  derive,
  each,
  endian,
  enumOf,
  type Infer,
  lengthValue,
  map,
  type Parser,
  parse,
  preceded,
  type Ref,
  rest,
  skip,
  struct,
  tag,
  u8,
  untilEnd,
  value,
  verify,
  within,
} from "nomkit";
import * as bit from "nomkit/bits";

// The names are those that readelf prints. A number without one is given as it is.
const OPEN = { keepUnknown: true } as const;
const FILE_TYPES = ["NONE", "REL", "EXEC", "DYN", "CORE"] as const;
// biome-ignore format: a table
const SEGMENT_TYPES = {
  NULL: 0, LOAD: 1, DYNAMIC: 2, INTERP: 3, NOTE: 4, SHLIB: 5, PHDR: 6, TLS: 7,
  GNU_EH_FRAME: 0x6474e550, GNU_STACK: 0x6474e551, GNU_RELRO: 0x6474e552, GNU_PROPERTY: 0x6474e553,
} as const;
// biome-ignore format: a table
const SECTION_TYPES = {
  NULL: 0, PROGBITS: 1, SYMTAB: 2, STRTAB: 3, RELA: 4, HASH: 5, DYNAMIC: 6, NOTE: 7, NOBITS: 8, REL: 9, SHLIB: 10,
  DYNSYM: 11, INIT_ARRAY: 14, FINI_ARRAY: 15, PREINIT_ARRAY: 16, GROUP: 17, RELR: 19,
  GNU_HASH: 0x6ffffff6, VERDEF: 0x6ffffffd, VERNEED: 0x6ffffffe, VERSYM: 0x6fffffff,
} as const;
const SYMBOL_TYPES = { NOTYPE: 0, OBJECT: 1, FUNC: 2, SECTION: 3, FILE: 4, COMMON: 5, TLS: 6, IFUNC: 10 } as const;
const BINDINGS = { LOCAL: 0, GLOBAL: 1, WEAK: 2, UNIQUE: 10 } as const;
const VISIBILITIES = ["DEFAULT", "INTERNAL", "HIDDEN", "PROTECTED"] as const;
const SPECIAL_SECTIONS = { UND: 0, ABS: 0xfff1, COM: 0xfff2 } as const;

/** In a field of the header this says that the real number is in the header of section 0. */
const ESCAPE = 0xffff;

type Width = 32 | 64;
type Order = "le" | "be";

/** The fixed records of one width and byte order. Addresses, offsets and sizes are `bigint` in both widths. */
function records(width: Width, order: Order) {
  const { u16, u32, u64 } = endian(order);
  const word: Parser<bigint> = width === 64 ? u64 : map(u32, BigInt, Number);

  const header = struct({
    _magic: tag("\x7fELF"),
    width: value(width, tag([width / 32])),
    order: value(order, tag([order === "le" ? 1 : 2])),
    _identVersion: tag([1]),
    osAbi: u8,
    abiVersion: u8,
    _padding: skip(7),
    type: enumOf(u16, FILE_TYPES, OPEN),
    machine: u16,
    version: u32,
    entry: word,
    segmentsOffset: word,
    sectionsOffset: word,
    flags: u32,
    headerSize: u16,
    segmentSize: u16,
    segmentCount: u16,
    sectionSize: u16,
    sectionCount: u16,
    namesIndex: u16,
  });

  const type = enumOf(u32, SEGMENT_TYPES, OPEN);
  const extent = { offset: word, address: word, physicalAddress: word, fileSize: word, memorySize: word };
  const segment =
    width === 64
      ? struct({ type, flags: u32, ...extent, alignment: word })
      : struct({ type, ...extent, flags: u32, alignment: word });

  const sectionHeader = struct({
    nameOffset: u32,
    type: enumOf(u32, SECTION_TYPES, OPEN),
    flags: word,
    address: word,
    offset: word,
    size: word,
    link: u32,
    info: u32,
    alignment: word,
    entrySize: word,
  });

  const traits = {
    info: bits(struct({ binding: enumOf(bit.take(4), BINDINGS, OPEN), type: enumOf(bit.take(4), SYMBOL_TYPES, OPEN) })),
    other: bits(struct({ flags: bit.take(6), visibility: enumOf(bit.take(2), VISIBILITIES) })),
    section: enumOf(u16, SPECIAL_SECTIONS, OPEN),
  };
  const symbol =
    width === 64
      ? struct({ nameOffset: u32, ...traits, value: word, size: word })
      : struct({ nameOffset: u32, value: word, size: word, ...traits });

  return { header, segment, sectionHeader, symbol };
}

type Records = ReturnType<typeof records>;
type Header = Infer<Records["header"]>;
type SectionHeader = Infer<Records["sectionHeader"]>;

/** The string at an offset in a string table. Offset 0 means that there is no name, and needs no table. */
function nameIn(table: Ref<SectionHeader | undefined>, offset: Ref<number>): Parser<string | undefined> {
  const start = derive([table, offset], (strings, distance) =>
    strings?.type === "STRTAB" && distance < strings.size ? strings.offset + BigInt(distance) : -1n,
  );
  const isInside = verify(start, (place) => place >= 0n, "a name inside its string table");
  return cond(offset, preceded(isInside, at(start, cString())));
}

const hasEscape = (header: Header): boolean =>
  header.sectionsOffset > 0n &&
  (header.sectionCount === 0 || header.namesIndex === ESCAPE || header.segmentCount === ESCAPE);

const holdsSymbols = ({ type }: SectionHeader): boolean => type === "SYMTAB" || type === "DYNSYM";

function fileOf({ header, segment, sectionHeader, symbol }: Records) {
  function section(own: Ref<SectionHeader>, all: Ref<SectionHeader[]>, names: Ref<SectionHeader | undefined>) {
    const strings = derive([own, all], ({ link }, headers): SectionHeader | undefined => headers[link]);
    const named = symbol.extend(({ nameOffset }) => ({ name: nameIn(strings, nameOffset) }));
    const symbols = at(own.get("offset"), within(own.get("size"), untilEnd(named)));
    return struct({ name: nameIn(names, own.get("nameOffset")), symbols: cond(derive([own], holdsSymbols), symbols) });
  }

  return struct({ header })
    .extend(({ header }) => ({
      _first: cond(derive([header], hasEscape), at(header.get("sectionsOffset"), sectionHeader)),
    }))
    .extend(({ header, _first }) => {
      const segments = derive([header, _first], ({ segmentCount }, first) =>
        first && segmentCount === ESCAPE ? first.info : segmentCount,
      );
      const sections = derive([header, _first], ({ sectionCount }, first) => sectionCount || (first?.size ?? 0));
      return {
        segments: at(header.get("segmentsOffset"), count(lengthValue(header.get("segmentSize"), segment), segments)),
        sectionHeaders: at(
          header.get("sectionsOffset"),
          count(lengthValue(header.get("sectionSize"), sectionHeader), sections),
        ),
      };
    })
    .extend(({ header, _first, sectionHeaders }) => {
      const names = derive(
        [header, _first, sectionHeaders],
        ({ namesIndex }, first, headers): SectionHeader | undefined =>
          headers[first && namesIndex === ESCAPE ? first.link : namesIndex],
      );
      return {
        // For each of the section headers, what it leads to.
        sections: each(sectionHeaders, (own) => section(own, sectionHeaders, names)),
        // Pointers consume nothing, so all but the header still lies ahead.
        _contents: rest,
      };
    });
}

export const elf = alt(
  fileOf(records(64, "le")),
  fileOf(records(64, "be")),
  fileOf(records(32, "le")),
  fileOf(records(32, "be")),
);

export const grammar = elf;
export const read = (bytes: Uint8Array): Infer<typeof elf> => parse(grammar, bytes);
