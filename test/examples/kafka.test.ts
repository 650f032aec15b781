import { parse } from "nomkit";
import { checkLaws } from "nomkit/testing";
import { encode } from "nomkit/write";
import { expect, test } from "vitest";
import {
  compactNullableString,
  compactString,
  grammar,
  nullableString,
  plainString,
  read,
} from "../../examples/kafka.js";
import { fails, hex } from "../support/kit.js";

const framed = (digits) => hex(hex(digits).length.toString(16).padStart(8, "0") + digits);
const header = (apiKey, apiVersion, headerTags) => ({
  apiKey,
  apiVersion,
  correlationId: 7,
  clientId: "app",
  headerTags,
});

const strings = [
  ["0002 6869", plainString, "hi"],
  ["0000", nullableString, ""],
  ["ffff", nullableString, null],
  ["03 6869", compactString, "hi"],
  [`8001 ${"61".repeat(127)}`, compactString, "a".repeat(127)],
  ["01", compactNullableString, ""],
  ["00", compactNullableString, null],
];

const requests = [
  ["0012 0000 00000007 0003 617070", { ...header(18, 0), body: {} }],
  [
    "0012 0003 00000007 0003 617070 01 05 02 beef  04 6c6962 04 312e30 00",
    {
      ...header(18, 3, [{ tag: 5, data: hex("beef") }]),
      body: { clientSoftwareName: "lib", clientSoftwareVersion: "1.0", tags: [] },
    },
  ],
  ["000a 0002 00000007 0003 617070  0001 67 01", { ...header(10, 2), body: { key: "g", keyType: 1 } }],
  [
    "000a 0003 00000007 0003 617070 00  02 67 01 00",
    { ...header(10, 3, []), body: { key: "g", keyType: 1, tags: [] } },
  ],
  [
    "000a 0004 00000007 0003 617070 00  00 03 0267 0268 00",
    { ...header(10, 4, []), body: { keyType: 0, coordinatorKeys: ["g", "h"], tags: [] } },
  ],
  [
    "0016 0001 00000007 0003 617070  ffff 000003e8",
    { ...header(22, 1), body: { transactionalId: null, transactionTimeoutMs: 1000 } },
  ],
  [
    "0016 0003 00000007 0003 617070 00  00 000003e8 ffffffffffffffff ffff 00",
    {
      ...header(22, 3, []),
      body: { transactionalId: null, transactionTimeoutMs: 1000, producerId: -1n, producerEpoch: -1, tags: [] },
    },
  ],
  ["0003 0008 00000007 ffff  aabb", { ...header(3, 8), clientId: null, body: hex("aabb") }],
  ["0003 0009 00000007 0003 617070 00  aabb", { ...header(3, 9, []), body: hex("aabb") }],
  ["0007 0000 00000007  00000001", { ...header(7, 0), clientId: undefined, body: hex("00000001") }],
];

test.each(strings)("reads string %#", (digits, parser, value) => {
  expect(parse(parser, hex(digits))).toBe(value);
});

test.each([
  ["ffff", plainString],
  ["fffe", nullableString],
  ["00", compactString],
])("refuses the length %s", (digits, parser) => {
  fails(() => parse(parser, hex(digits)), { kind: "mismatch", offset: 0 });
});

test.each(requests)("reads the request %s, and refuses it cut short", (digits, value) => {
  const bytes = framed(digits);
  expect(read(bytes)).toEqual(value);
  for (let end = 0; end < bytes.length; end++) fails(() => read(bytes.subarray(0, end)), { kind: "mismatch" });
});

test("refuses a body that does not fill its request", () => {
  fails(() => read(framed("0012 0000 00000007 ffff 00")), { offset: 14 });
});

test.each(strings)("writes string %#", (digits, parser, value) => {
  expect(encode(parser, value)).toEqual(hex(digits));
});

test.each(requests)("writes the request %s", (digits, value) => {
  expect(encode(grammar, value)).toEqual(framed(digits));
});

test("obeys the laws", () => {
  checkLaws(grammar, { examples: requests.map(([digits]) => framed(digits)), seed: 1 });
});

test("any byte but 0 is true", () => {
  const { body } = read(framed("0016 0006 00000007 ffff 00  00 000003e8 ffffffffffffffff ffff 02 00 00"));
  expect(body).toMatchObject({ enableTwoPhaseCommit: true, keepPreparedTransaction: false });
});

test("tagged fields must ascend", () => {
  const withTags = (tags) => read(framed(`0003 0009 00000007 ffff 02 ${tags}`));
  expect(withTags("0500 0600").headerTags.map(({ tag }) => tag)).toEqual([5, 6]);
  for (const tags of ["0500 0500", "0600 0500"]) fails(() => withTags(tags), { path: ["headerTags"] });
});
