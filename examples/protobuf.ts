// A Protocol Buffers message as a typed object. Fields that `schema` does not have are kept, and written back.
// It does not check that an enum's value is a known one. A nested message that comes twice replaces the first, where
// protobuf merges them. Groups are refused, and so is a list that is partly packed and partly not.
import {
  type AnyParser,
  alt,
  dispatch,
  enumOf,
  type Infer,
  leF64,
  map,
  type Parser,
  parse,
  type Ref,
  string,
  taggedFields,
  take,
  untilEnd,
  varU32,
  varU64,
  verify,
  within,
  zigzag32,
} from "nomkit";

export const schema = `
  syntax = "proto3";
  message Survey {
    uint32 id = 1;
    string name = 2;
    int32 elevation = 3;
    bool active = 4;
    Quality quality = 5;
    Position position = 6;
    repeated string labels = 7;
    repeated Series series = 8;
  }
  message Position { double latitude = 1; double longitude = 2; }
  message Series { string unit = 1; sint32 exponent = 2; repeated int32 samples = 3; }
  enum Quality { UNRATED = 0; GOOD = 1; SUSPECT = 2; }
`;

const [VARINT, I64, LEN, I32] = [0, 1, 2, 5] as const;

/** A key holds a field's number, and a wire type that says how long its value is. */
const key = (field: number, wireType: number): number => field * 8 + wireType;
const anyKey = verify(varU32, (found) => found >= key(1, 0), "a field number above 0");

const unknownValue = (found: Ref<number>): Parser<bigint | Uint8Array> =>
  dispatch(
    found.map((bits) => bits & 7),
    { [VARINT]: varU64, [I64]: take(8), [LEN]: take(varU32), [I32]: take(4) },
  );

const open = { duplicates: "last", otherwiseFor: unknownValue } as const;

/** A negative one is extended to 64 bits, and so takes ten bytes. Only that case needs a bigint. */
export const int32: Parser<number> = alt(
  verify(varU32, (number) => number < 2 ** 31, "an int32"),
  map(
    varU64,
    (wide) => Number(BigInt.asIntN(32, wide)),
    (number) => BigInt.asUintN(64, BigInt(number)),
  ),
);

const boolean = map(varU32, (number) => number !== 0, Number);
const utf8 = string(varU32);
const nested = <P extends AnyParser>(contents: P) => within(varU32, contents);
const quality = enumOf(int32, ["UNRATED", "GOOD", "SUSPECT"], { keepUnknown: true });

export const position = taggedFields(
  anyKey,
  { latitude: [key(1, I64), leF64, { default: 0 }], longitude: [key(2, I64), leF64, { default: 0 }] },
  open,
);

/** A list of numbers may come as one packed run, as several, or with a key before each number. */
const seriesAsSent = taggedFields(
  anyKey,
  {
    unit: [key(1, LEN), utf8, { default: "" }],
    exponent: [key(2, VARINT), zigzag32, { default: 0 }],
    runs: [key(3, LEN), nested(untilEnd(int32)), { repeated: true }],
    singles: [key(3, VARINT), int32, { repeated: true }],
  },
  open,
);

export const series = map(
  verify(seriesAsSent, ({ runs, singles }) => runs.length === 0 || singles.length === 0, "all samples packed, or none"),
  ({ unit, exponent, runs, singles, unknown }) => ({
    unit,
    exponent,
    samples: runs.length > 1 ? runs.flat() : (runs[0] ?? singles),
    unknown,
  }),
  ({ unit, exponent, samples, unknown }) => ({
    unit,
    exponent,
    runs: samples.length > 0 ? [samples] : [],
    singles: [],
    unknown,
  }),
);

export const survey = taggedFields(
  anyKey,
  {
    id: [key(1, VARINT), varU32, { default: 0 }],
    name: [key(2, LEN), utf8, { default: "" }],
    elevation: [key(3, VARINT), int32, { default: 0 }],
    active: [key(4, VARINT), boolean, { default: false }],
    quality: [key(5, VARINT), quality, { default: "UNRATED" }],
    position: [key(6, LEN), nested(position), { optional: true }],
    labels: [key(7, LEN), utf8, { repeated: true }],
    series: [key(8, LEN), nested(series), { repeated: true }],
  },
  open,
);

export type Survey = Infer<typeof survey>;

export const grammar: Parser<Survey> = survey;

export const read = (bytes: Uint8Array): Survey => parse(grammar, bytes);
