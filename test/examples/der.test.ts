import { X509Certificate } from "node:crypto";
import { rootCertificates } from "node:tls";
import { checkLaws } from "nomkit/testing";
import { EncodeError, encode } from "nomkit/write";
import { expect, test } from "vitest";
import { grammar, read } from "../../examples/der.js";
import { fails, hex } from "../support/kit.js";

const universal = (number, value, constructed = false) => ({ tag: { class: "universal", constructed, number }, value });
const roots = rootCertificates.map((pem) => new X509Certificate(pem));

const values = [
  ["01 01 ff", true],
  ["01 01 00", false],
  ["02 01 00", 0n],
  ["02 01 7f", 127n],
  ["02 02 0080", 128n],
  ["02 01 80", -128n],
  ["02 02 ff7f", -129n],
  ["02 09 010000000000000000", 2n ** 64n],
  ["03 03 04 abc0", { unusedBits: 4, bytes: hex("abc0") }],
  ["04 02 0102", hex("0102")],
  [`04 81 80 ${"07".repeat(128)}`, new Uint8Array(128).fill(7)],
  [`04 82 0100 ${"07".repeat(256)}`, new Uint8Array(256).fill(7)],
  ["05 00", null],
  ["06 06 2a864886f70d", "1.2.840.113549"],
  ["06 03 883703", "2.999.3"],
  [`06 14 69 83${"ff".repeat(17)}7f`, `2.25.${2n ** 128n - 1n}`],
  ["0c 03 e282ac", "€"],
  ["13 02 4e4c", "NL"],
  ["14 01 e9", "é"],
  ["1e 02 20ac", "€"],
  ["30 05 020101 0500", [universal(2, 1n), universal(5, null)]],
];

test.each(values)("reads and writes value %#", (digits, value) => {
  const element = read(hex(digits));
  expect(element.value).toEqual(value);
  expect(encode(grammar, element)).toEqual(hex(digits));
});

test.each([
  ["41 01 07", { class: "application", constructed: false, number: 1 }, hex("07")],
  ["a3 00", { class: "context", constructed: true, number: 3 }, []],
  ["9f 1f 00", { class: "context", constructed: false, number: 31 }, hex("")],
  ["ff 8768 00", { class: "private", constructed: true, number: 1000 }, []],
])("reads and writes the tag of %s", (digits, tag, value) => {
  expect(read(hex(digits))).toEqual({ tag, value });
  expect(encode(grammar, { tag, value })).toEqual(hex(digits));
});

test.each(["30 84 00000004 02 8101 05", "30 80 020105 0000"])(
  "reads the BER lengths of %s, and writes DER's",
  (digits) => {
    expect(read(hex(digits))).toEqual(universal(16, [universal(2, 5n)], true));
    expect(encode(grammar, read(hex(digits)))).toEqual(hex("30 03 020105"));
  },
);

test.each([
  ["an empty integer", "02 00"],
  ["a padded integer", "02 02 0001"],
  ["a padded negative integer", "02 02 ff80"],
  ["a padded enumeration", "0a 02 007f"],
  ["a long boolean", "01 02 ffff"],
  ["a null with contents", "05 01 00"],
  ["unused bits without a byte", "03 01 01"],
  ["an empty identifier", "06 00"],
  ["an unfinished arc", "06 02 2a86"],
  ["a padded arc", "06 03 2a8001"],
  ["a low tag number in the high form", "9f 05 00"],
  ["a padded tag number", "9f 801f 00"],
  ["a primitive sequence", "10 00"],
  ["an indefinite primitive", "04 80 0000"],
  ["the reserved length", "04 ff 00"],
  ["a length past the end", "04 88 ffffffffffffffff 00"],
  ["a child that outgrows its parent", "30 02 0201 05"],
  ["invalid UTF-8", "0c 01 ff"],
  ["a printable string that is not ASCII", "13 01 e9"],
])("refuses %s", (_, digits) => {
  fails(() => read(hex(digits)), { kind: "mismatch" });
});

test("endless nesting hits the limit", () => {
  fails(() => read(hex("3080".repeat(5000))), { kind: "limit" });
});

test("a wrong value deep in a tree is not written", () => {
  let tree = universal(12, 5n);
  for (let depth = 0; depth < 40; depth++) tree = universal(16, [tree], true);
  expect(() => encode(grammar, tree)).toThrow(EncodeError);
});

function timeOf({ tag, value }) {
  const full = tag.number === 24 ? value : (value < "50" ? "20" : "19") + value;
  return Date.parse(full.replace(/(....)(..)(..)(..)(..)(..)Z/, "$1-$2-$3T$4:$5:$6Z"));
}

test("agrees with X509Certificate on Node's root certificates, and rebuilds them", () => {
  expect(roots.length).toBeGreaterThan(50);
  for (const root of roots) {
    const tree = read(root.raw);
    const fields = tree.value[0].value.filter(({ tag }) => tag.class === "universal");
    const [serial, , , validity, subject, publicKey] = fields;
    expect(serial.value).toBe(BigInt(`0x${root.serialNumber}`));
    expect(validity.value.map(timeOf)).toEqual([root.validFrom, root.validTo].map(Date.parse));
    const commonName = subject.value.map((set) => set.value[0].value).find(([type]) => type.value === "2.5.4.3");
    expect(commonName?.[1].value).toBe(root.toLegacyObject().subject.CN);
    expect(root.publicKey.export({ type: "spki", format: "der" }).equals(encode(grammar, publicKey))).toBe(true);
    expect(root.raw.equals(encode(grammar, tree))).toBe(true);
  }
});

test("refuses a certificate cut anywhere", () => {
  const { raw } = roots[0];
  for (let end = 0; end < raw.length; end++) fails(() => read(raw.subarray(0, end)), { kind: "mismatch" });
});

test("obeys the laws", () =>
  checkLaws(grammar, { examples: [roots[0].raw, ...values.map(([digits]) => hex(digits))], seed: 1 }));
