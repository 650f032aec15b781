// ZIP: an end record points at a directory, whose entries point at the files. A file is read when it is asked for.
// It does not read split archives, those with a stub that their offsets leave out, or the files of encrypted ones, and it
// does not hold a local header or a data descriptor to the directory. ZIP64 is read, but not written.
import { deflateRawSync, inflateRawSync } from "node:zlib";
import {
  alt,
  at,
  atLast,
  cond,
  count,
  crc32,
  cut,
  deferred,
  derive,
  dispatch,
  enumOf,
  eof,
  expecting,
  type Infer,
  leU16,
  leU32,
  leU64,
  map,
  not,
  type Parser,
  parse,
  position,
  preceded,
  type Ref,
  rest,
  type Size,
  skip,
  string,
  struct,
  tag,
  take,
  terminated,
  transformed,
  untilEnd,
  verify,
  within,
} from "nomkit";
import { cp437 } from "nomkit/codecs";

/** Bits of an entry's flags. */
export const HAS_DESCRIPTOR = 1 << 3;
export const IS_UTF8 = 1 << 11;

/** In a size or an offset, this says that the real number is in the entry's ZIP64 field. */
const ESCAPE = 0xffffffff;
const LARGEST_FILE = 2 ** 30;

const deflate = {
  decode: (bytes: Uint8Array) => inflateRawSync(bytes, { maxOutputLength: LARGEST_FILE }),
  encode: (bytes: Uint8Array) => deflateRawSync(bytes),
};

const method = enumOf(leU16, { stored: 0, deflated: 8 }, { keepUnknown: true });
const isSet = (flags: Ref<number>, bit: number): Ref<boolean> => flags.map((bits) => (bits & bit) !== 0);
const text = (flags: Ref<number>, size: Size): Parser<string> =>
  dispatch(isSet(flags, IS_UTF8), { true: string(size), false: string(size, cp437) });

type Sums = Record<"_crc" | "_packedSize" | "_size", Ref<number>>;
type Copied = Record<"_version" | "_flags" | "_modified", Ref<number>> & {
  _method: Ref<Infer<typeof method>>;
  _name: Ref<string>;
};

/** A local header, the data, and perhaps a descriptor. What repeats the directory is written from it. */
function file(sums: Sums, copied: Copied): Parser<Uint8Array> {
  const sumFields = { _crc: leU32, _packedSize: leU32, _size: leU32 };
  const header = struct({
    _signature: tag("PK\x03\x04"),
    ...{ _version: leU16, _flags: leU16, _method: method, _modified: leU32, ...sumFields },
    ...{ _nameSize: leU16, _extraSize: leU16 },
  }).extend(({ _nameSize, _extraSize }) => ({ _name: text(copied._flags, _nameSize), _extra: skip(_extraSize) }));
  const packed = dispatch(copied._method, { stored: rest, deflated: transformed(rest, deflate, rest) });
  const contents = struct({ data: within(sums._packedSize, packed), _crc: sums._crc, _size: sums._size }).computed(
    ({ data }) => ({ _crc: data.map(crc32), _size: data.map(({ length }) => length) }),
  );
  const descriptor = struct({ _signature: tag("PK\x07\x08"), ...sumFields }).computed(() => sums);
  const body = () => ({
    contents: cut(contents),
    _descriptor: cond(isSet(copied._flags, HAS_DESCRIPTOR), alt(descriptor, skip(0))),
  });
  return map(
    alt(header.computed(() => ({ ...sums, ...copied })).extend(body), header.extend(body)),
    ({ contents: { data } }) => data,
    (data) => ({ contents: { data } }),
  );
}

const extraField = struct({ id: leU16, data: take(leU16) });

/** The size, the packed size or the offset of an entry. Its ZIP64 field has those that are escaped, in this order. */
function widened(extra: Infer<typeof extraField>[], numbers: number[], index: number): number {
  const data = extra.find(({ id }) => id === 1)?.data;
  const place = 8 * numbers.slice(0, index).filter((number) => number === ESCAPE).length;
  if (numbers[index] !== ESCAPE || !data || data.length < place + 8) return numbers[index];
  return Number(parse(leU64, data.subarray(place, place + 8)));
}

function entryOf(isZip64: boolean) {
  const u32 = isZip64 ? leU32 : verify(leU32, (number) => number !== ESCAPE);
  return struct({
    _signature: tag("PK\x01\x02"),
    madeBy: leU16,
    version: leU16,
    flags: leU16,
    method,
    /** The MS-DOS date in the high half, and the time in the low. */
    modified: leU32,
    ...{ _crc: leU32, _packedSize: u32, _size: u32, _nameSize: leU16, _extraSize: leU16, _commentSize: leU16 },
    _disk: skip(2),
    internalAttributes: leU16,
    externalAttributes: leU32,
    _offset: u32,
  })
    .extend(({ flags, _nameSize, _extraSize, _commentSize }) => ({
      name: text(flags, _nameSize),
      extra: within(_extraSize, untilEnd(extraField)),
      comment: text(flags, _commentSize),
    }))
    .extend(({ version, flags, method, modified, name, extra, _crc, _packedSize, _size, _offset }) => {
      const raw = [_size, _packedSize, _offset] as const;
      const [size, packedSize, offset] = raw.map((ref, index) =>
        isZip64 ? derive([extra, ...raw], (fields, ...numbers) => widened(fields, numbers, index)) : ref,
      );
      const sums = { _crc, _packedSize: packedSize, _size: size };
      const copied = { _version: version, _flags: flags, _method: method, _modified: modified, _name: name };
      // The region is empty, so that `deferred` passes over nothing but the pointer.
      return { size, data: within(0, deferred(at(offset, file(sums, copied)))) };
    });
}

const entry = alt(entryOf(false), entryOf(true));

export type Entry = Infer<typeof entry>;

const directory = (offset: Size, size: Size, entries: Size): Parser<Entry[]> =>
  at(offset, within(size, count(entry, entries)));

const zip64End = struct({
  _signature: tag("PK\x06\x06"),
  _skipped: skip(28),
  ...{ _count: leU64, _size: leU64, _offset: leU64 },
}).extend(({ _offset, _size, _count }) => ({ entries: directory(_offset, _size, _count) }));

const LOCATOR_SIZE = 20;
const zip64Locator = map(
  preceded(tag("PK\x06\x07\0\0\0\0"), at(leU64, zip64End)),
  ({ entries }) => entries,
  (entries) => ({ entries }),
);

const end = struct({
  _signature: tag("PK\x05\x06"),
  _afterSignature: position,
  _disks: skip(4),
  ...{ _countHere: leU16, _count: leU16, _size: leU32, _offset: leU32 },
  comment: terminated(string(leU16, cp437), eof),
}).extend(({ _afterSignature, _countHere, _count, _size, _offset }) => {
  const start = _afterSignature.map((after) => after - 4);
  // Some readers take a gap after the directory for a stub in front of the archive.
  const gap = derive([start, _offset, _size], (here, offset, size) => here - offset - size);
  const hasNoGap = expecting("a directory that ends at the end record", not(verify(gap, Boolean)));
  const counted = struct({
    entries: preceded(hasNoGap, directory(_offset, _size, _count)),
    _count: _countHere,
  }).computed(({ entries }) => ({ _count: entries.map(({ length }) => length) }));
  const plain = map(
    counted,
    ({ entries }) => entries,
    (entries) => ({ entries }),
  );
  const locator = start.map((here) => Math.max(0, here - LOCATOR_SIZE));
  return { entries: cut(alt(plain, at(locator, zip64Locator))) };
});

/** The end record takes 22 bytes, and its comment at most 65,535. */
export const zip = terminated(atLast(end, { max: 22 + 0xffff }), rest);

export const grammar = zip;
export const read = (bytes: Uint8Array): Infer<typeof zip> => parse(grammar, bytes);
