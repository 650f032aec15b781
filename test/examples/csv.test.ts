import fc from "fast-check";
import { parse } from "nomkit";
import { arbitrary, checkLaws } from "nomkit/testing";
import { expect, test } from "vitest";
import { grammar, read } from "../../examples/csv.js";
import { fails, utf8 } from "../support/kit.js";

const clean = 'name,note\nJosé,"a, b"\nAnn,\n';
const rows = [
  { name: "José", note: "a, b" },
  { name: "Ann", note: "" },
];

test.each([
  ["a clean file", utf8(clean)],
  ["no last line break", utf8(clean.trimEnd())],
  ["a byte-order mark", utf8(`\ufeff${clean}`)],
  ["UTF-16 with tabs", Buffer.from("\ufeffname\tnote\r\nJosé\ta, b\r\nAnn\t\r\n", "utf16le")],
  ["big-endian UTF-16", Buffer.from(`\ufeff${clean}`, "utf16le").swap16()],
  ["CRLF", utf8(clean.replaceAll("\n", "\r\n"))],
  ["CR", utf8(clean.replaceAll("\n", "\r"))],
  ["semicolons", utf8("name;note\nJosé;a, b\nAnn;\n")],
  ["pipes", utf8("name|note\nJosé|a, b\nAnn|\n")],
  ["a sep= line", utf8("sep=;\r\nname;note\nJosé;a, b\nAnn;\n")],
  ["every field quoted", utf8('"name","note"\n"José","a, b"\n"Ann",""\n')],
  ["empty rows", utf8('\n,\nname,note\n\nJosé,"a, b"\n,\n  \nAnn,\n\n\n')],
  ["empty columns without names", utf8('name,note,,\nJosé,"a, b",,\nAnn,,,\n')],
  ["a space after each comma", utf8('name, note\nJosé, "a, b"\nAnn, \n')],
])("reads %s", (_, bytes) => {
  expect(read(bytes)).toEqual(rows);
});

test.each([
  ['a,b\n"say ""hi""","1\r\n2"', [{ a: 'say "hi"', b: "1\r\n2" }]],
  ["a,b\n x , y ", [{ a: " x ", b: " y " }]],
  ['a\n""\n"1,2"\n', [{ a: "" }, { a: "1,2" }]],
  ['"a;b",c\n1,2', [{ "a;b": "1", c: "2" }]],
  ["item;price, net\nx;2", [{ item: "x", "price, net": "2" }]],
  ["sep=;\nitem;price, net\nx;2,5", [{ item: "x", "price, net": "2,5" }]],
  ["__proto__,b\n1,2", [JSON.parse('{"__proto__":"1","b":"2"}')]],
  ["a,b\n", []],
  [
    ",a\n0,x\n,y",
    [
      { "": "0", a: "x" },
      { "": "", a: "y" },
    ],
  ],
  [",a,\n,x,", [{ a: "x" }]],
  ['size\n5" long', [{ size: '5" long' }]],
  ['w";h"\n5";3,5"', [{ 'w"': '5"', 'h"': '3,5"' }]],
  ["name\nx;y\nz", [{ name: "x;y" }, { name: "z" }]],
  ["sep=;\nprice\n1,5\n2,5", [{ price: "1,5" }, { price: "2,5" }]],
])("%j gives %j", (input, expected) => {
  expect(parse(grammar, input)).toEqual(expected);
  expect(parse(grammar, utf8(input))).toEqual(expected);
});

test.each([
  ["Sales\na,b\n1,2", 2, "title"],
  ["Sales\nMarch\n\na;b\n1;2", 4, "title"],
  ["Sales,\na,b\n1,2", 2, "title"],
  ["a,b\n1,2\n3\n", 3, "in this row: 1"],
  ["a,b\n,2,3", 2, "in this row: 3"],
  ["a,a\n1,2", 1, '"a" twice'],
  ["item;price, net\nx;2,5", 1, "sep="],
  ["", 1, "no header"],
  ["a,,b\n1,2,3", 2, "column 2 has data but no name"],
  ["name\nx;y\nz;w", 2, "sep="],
  ['a,b\n"1"x,2', 2, 'found "x"'],
])("%j is refused on line %i, naming %j", (input, line, cause) => {
  expect(fails(() => read(utf8(input)), { line }).message).toContain(cause);
});

test.each([
  ["latin1", "windows-1252", clean],
  ["utf16le", "utf-16le", "name,note\nJo,x"],
])("%s without a mark is refused until it is named", (saved, label, input) => {
  const bytes = Buffer.from(input, saved);
  expect(fails(() => read(bytes)).message).toContain(label);
  expect(read(bytes, label)).toEqual(read(utf8(input)));
});

test("the grammar obeys the laws", () => {
  checkLaws(grammar, { examples: [clean, utf8(clean), 'sep=;\r\na;b\r\n;\r\n"x""y";2,5'], seed: 1 });
});

test("a sep= line with another delimiter is not taken for the header", () => {
  fails(() => read(utf8("sep=:\na:b\n1:2")), { offset: 4 });
});

test.each([
  ['a,b\n1,"2\n3,4\n', 2, 3],
  ['a,b\n1,"2\n3,"4"\n', 2, 3],
  ['a,b\n"1,2\n', 2, 1],
  ['a;"b\n1;2\n', 1, 3],
])("the unclosed quote in %j is reported where it opens", (input, line, column) => {
  expect(fails(() => read(utf8(input)), { line, column }).message).toContain("opening quote is closed");
});

test.each([
  ["a,b,\n", "1,2,\n", "3\n"],
  ["a,b,\n", "1,2,\n", "3,4,5,6\n"],
  ["a,b,\n", "1,2,\n", "3,4,5\n"],
  ["a\n", "1\n", "3,4\n"],
])("a bad row far down is not blamed on a title (%#)", (header, good, bad) => {
  expect(fails(() => read(utf8(header + good.repeat(50) + bad)), { line: 52 }).message).not.toContain("title");
});

test("generated files have rows of several columns", () => {
  const tables = fc.sample(arbitrary(grammar), { seed: 1, numRuns: 60 }).map(({ value }) => value);
  expect(tables.filter(([row = {}]) => Object.keys(row).length > 1).length).toBeGreaterThan(3);
});
