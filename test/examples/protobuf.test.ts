import fc from "fast-check";
import { checkLaws } from "nomkit/testing";
import { encode } from "nomkit/write";
import protobuf from "protobufjs";
import { expect, test } from "vitest";
import { grammar, read, schema } from "../../examples/protobuf.js";
import { bothWays, fails, hex, refuses } from "../support/kit.js";

const typeIn = (source: string) => protobuf.parse(source).root.lookupType("Survey");
const Survey = typeIn(schema);
const theirBytes = (value, type = Survey) => new Uint8Array(type.encode(type.fromObject(value)).finish());
const theirValue = (bytes, type = Survey) =>
  type.toObject(type.decode(bytes), { defaults: true, enums: String, longs: String });

const record = (fields) => fc.record({ ...fields, unknown: fc.constant([]) }, { noNullPrototype: true });
const words = fc.string({ unit: "grapheme" });
const degrees = fc.double({ noNaN: true }).filter((number) => !Object.is(number, -0));
const surveys = record({
  id: fc.integer({ min: 0, max: 2 ** 32 - 1 }),
  name: words,
  elevation: fc.integer(),
  active: fc.boolean(),
  quality: fc.constantFrom("UNRATED", "GOOD", "SUSPECT"),
  position: fc.option(record({ latitude: degrees, longitude: degrees }), { nil: undefined }),
  labels: fc.array(words),
  series: fc.array(record({ unit: words, exponent: fc.integer(), samples: fc.array(fc.integer()) })),
});
const empty = read(hex(""));

test("reads what protobufjs writes, packed or not", () => {
  const Unpacked = typeIn(schema.replace("samples = 3", "samples = 3 [packed = false]"));
  fc.assert(
    fc.property(surveys, (value) => {
      expect(read(theirBytes(value))).toEqual(value);
      expect(read(theirBytes(value, Unpacked))).toEqual(value);
    }),
  );
});

test("protobufjs reads what it writes", () => {
  const withoutUnknown = (value) =>
    JSON.parse(JSON.stringify(value, (name, part) => (name === "unknown" ? undefined : (part ?? undefined))));
  fc.assert(
    fc.property(surveys, (value) => {
      expect(withoutUnknown(theirValue(encode(grammar, value)))).toEqual(withoutUnknown(value));
    }),
  );
});

test("the fields of a newer schema survive", () => {
  const added = "int64 a = 20; fixed64 b = 21; string c = 22; fixed32 d = 536870911;";
  const Newer = typeIn(schema.replace("uint32 id = 1;", `uint32 id = 1; ${added}`));
  const newer = { a: "-5", b: "6", c: "seven", d: 8 };
  const value = read(theirBytes({ id: 1, ...newer }, Newer));
  expect(value.unknown.map(({ tag }) => tag >>> 3)).toEqual([20, 21, 22, 536_870_911]);
  expect(theirValue(encode(grammar, { ...value, id: 2 }), Newer)).toMatchObject({ id: 2, ...newer });
});

test.each([
  ["18 feffffffffffffffff01", { elevation: -2 }],
  ["18 ffffffff07", { elevation: 2 ** 31 - 1 }],
  ["28 09", { quality: 9 }],
  ["32 09 09 0000000000000080", { position: { latitude: -0, longitude: 0, unknown: [] } }],
])("reads and writes %s", (digits, fields) => {
  bothWays(grammar, hex(digits), { ...empty, ...fields });
});

test("the last value wins, and packed runs are joined", () => {
  expect(read(hex("08 01  42 07 1a02 0102 1a01 03  08 02"))).toMatchObject({ id: 2, series: [{ samples: [1, 2, 3] }] });
});

test.each([
  ["field 0", "00 01", { offset: 0 }],
  ["a group", "a301 a401", { path: ["unknown", 0] }],
  ["text that is not UTF-8", "3a 01 ff", { path: ["labels", 0] }],
  ["a length past the end", "32 7f 00", { path: ["position"] }],
  ["a list that is partly packed", "42 05 1801 1a01 02", { path: ["series", 0] }],
])("refuses %s", (_, digits, properties) => {
  fails(() => read(hex(digits)), properties);
});

test.each([2 ** 31, -(2 ** 31) - 1, 1.5])("refuses to write %d as an int32", (elevation) => {
  expect(refuses(() => encode(grammar, { ...empty, elevation })).path).toEqual(["elevation"]);
});

test("obeys the laws", () => {
  checkLaws(grammar, { mustWrite: true, numRuns: 40, seed: 1 });
});
