// A tar archive, in the ustar format of POSIX or in GNU tar's default format, with its long names and large numbers.
// It does not check that a path is safe to unpack: one may be absolute or hold "..". A pax header is given as an entry
// and not applied to the next one. Sparse files, further volumes, V7 archives and names not in UTF-8 are refused.
import {
  type AnyParser,
  align,
  alt,
  bits,
  cond,
  cString,
  cut,
  delimited,
  dispatch,
  enumOf,
  expecting,
  type Infer,
  many,
  manyTill,
  map,
  mapOpt,
  type Parser,
  paddedString,
  pair,
  parse,
  peek,
  preceded,
  type Ref,
  skip,
  string,
  struct,
  tag,
  take,
  takeWhile,
  terminated,
  value,
  within,
} from "nomkit";
import * as bit from "nomkit/bits";
import * as text from "nomkit/text";

const BLOCK = 512;

/** Octal as other writers pad it. A blank field is 0. */
const looseOctal = delimited(
  text.takeWhile(/ /),
  map(text.octDigit0, (digits) => Number.parseInt(`0${digits}`, 8)),
  takeWhile((byte) => byte === 0 || byte === 0x20),
);

/** GNU's form for what octal cannot hold: a set bit, then two's complement. */
function base256(size: number): Parser<number> {
  const width = size * 8 - 1;
  const toNumber = (raw: bigint): number | undefined => [Number(BigInt.asIntN(width, raw))].find(Number.isSafeInteger);
  const fromNumber = (number: number): bigint => BigInt.asUintN(width, BigInt(number));
  return bits(preceded(bit.tag(1, 1), mapOpt(bit.takeBig(width), toNumber, fromNumber)));
}

const octal = (digits: number, end: string): Parser<number> => terminated(text.digits(digits, { radix: 8 }), tag(end));
const number = (size: number, usual = octal(size - 1, "\0")): Parser<number> =>
  expecting("a number in octal or base 256", alt(usual, base256(size), within(size, looseOctal)));

/** The checksum counts its own eight bytes as spaces. */
const checksum = (bytes: Uint8Array): number => bytes.reduce((sum, byte) => sum + byte, 8 * 0x20);

const header = <T extends AnyParser<string>>(typeFlag: T, name: Parser<string>, linkName: Parser<string>) =>
  struct({
    name,
    mode: number(8),
    uid: number(8),
    gid: number(8),
    size: number(12),
    mtime: number(12),
    _checksum: number(8, octal(6, "\0 ")),
    type: typeFlag,
    linkName,
    format: enumOf(string(8, "latin1"), { ustar: "ustar\x0000", gnu: "ustar  \0" }),
    user: paddedString(32),
    group: paddedString(32),
    deviceMajor: number(8),
    deviceMinor: number(8),
  })
    .extend(({ format }) => ({
      // GNU keeps times and a map of holes here.
      prefix: dispatch(format, { ustar: paddedString(155), gnu: value("", skip(155)) }),
      _unused: skip(12),
    }))
    .computed((_, bytes) => ({ _checksum: bytes.map(checksum) }));

const flag = string(1, "latin1");
const WITH_DATA = { file: "0", contiguous: "7", pax: "x", paxGlobal: "g", directoryListing: "D", volumeLabel: "V" };
const WITHOUT_DATA = { hardLink: "1", symlink: "2", characterDevice: "3", blockDevice: "4", directory: "5", fifo: "6" };
const typeFlag = alt(enumOf(flag, { ...WITH_DATA, ...WITHOUT_DATA }), value("file", tag([0])));
const hasData = (type: string): boolean => type in WITH_DATA;

const longFlag = enumOf(flag, { name: "L", linkName: "K" });

/** Without this look at the type, an ordinary header with a fault early in it would be blamed for not being a long name. */
const beforeLongName = expecting("a header", peek(pair(skip(156), longFlag)));

/** GNU puts a name of over 100 bytes in a record of its own, before the header that it belongs to. */
const longName = header(longFlag, paddedString(100), paddedString(100)).extend(({ size }) => ({
  text: within(size, cString()),
  _padding: align(BLOCK),
}));
type LongName = Infer<typeof longName>;

const longText = (all: LongName[], type: LongName["type"]): string | undefined =>
  all.filter((one) => one.type === type).at(-1)?.text;

/** After a long name the field holds its first 100 bytes, which may end inside a character. */
const nameField = (long: Ref<LongName[]>, type: LongName["type"]): Parser<string> =>
  dispatch(
    long.map((all) => longText(all, type) !== undefined),
    { false: paddedString(100), true: paddedString(100, "latin1") },
  );

/** An entry as it is stored. */
export const records = struct({ long: many(preceded(beforeLongName, cut(longName))) }).extend(({ long }) => ({
  member: cut(
    header(typeFlag, nameField(long, "name"), nameField(long, "linkName")).extend(({ type, size }) => ({
      data: cond(type.map(hasData), take(size)),
      _padding: align(BLOCK),
    })),
  ),
}));
type Records = Infer<typeof records>;

/** `name` and `linkName` are whole, however they were stored. */
export type Entry = Omit<Records["member"], "prefix" | "size">;

function joinNames({ long, member: { prefix, size: _, name, linkName, ...fields } }: Records): Entry {
  return {
    name: longText(long, "name") ?? (prefix ? `${prefix}/${name}` : name),
    linkName: longText(long, "linkName") ?? linkName,
    ...fields,
  };
}

// biome-ignore format: the fields that say nothing, in two rows
const LONG_HEADER = {
  name: "././@LongLink", mode: 0o644, uid: 0, gid: 0, mtime: 0, linkName: "",
  format: "gnu", user: "", group: "", deviceMajor: 0, deviceMinor: 0, prefix: "",
} as const;

const fits = (name: string, size: number): boolean => Buffer.byteLength(name) <= size;

/** ustar cuts a long name at a slash. */
function splitName({ name, format }: Entry): { prefix: string; name: string } {
  if (format === "ustar" && !fits(name, 100)) {
    for (let at = name.indexOf("/", 1); at > 0 && fits(name.slice(0, at), 155); at = name.indexOf("/", at + 1))
      if (at + 1 < name.length && fits(name.slice(at + 1), 100))
        return { prefix: name.slice(0, at), name: name.slice(at + 1) };
  }
  return { prefix: "", name };
}

function storeNames(entry: Entry): Records {
  const member = { ...entry, ...splitName(entry), size: entry.data?.length ?? 0 };
  const long: LongName[] = [];
  for (const type of ["linkName", "name"] as const) {
    if (fits(member[type], 100)) continue;
    const bytes = Buffer.from(member[type]);
    long.push({ ...LONG_HEADER, type, size: bytes.length + 1, text: member[type] });
    member[type] = bytes.toString("latin1", 0, 100);
  }
  return { long, member };
}

export const entry: Parser<Entry> = map(records, joinNames, storeNames);

/** Writers add more zeros, up to a multiple of their blocking factor. */
const end = value(
  "end",
  pair(
    expecting("two blocks of zeros", tag(new Uint8Array(2 * BLOCK))),
    takeWhile((byte) => byte === 0),
  ),
);

export const grammar: Parser<Entry[]> = map(
  manyTill(entry, end),
  ([entries]) => entries,
  (entries): [Entry[], "end"] => [entries, "end"],
);

export const read = (bytes: Uint8Array): Entry[] => parse(grammar, bytes);
