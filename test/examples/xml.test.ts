import { parse } from "nomkit";
import { checkLaws } from "nomkit/testing";
import { expect, test } from "vitest";
import { drawing, grammar, read } from "../../examples/xml.js";
import { fails, utf8 } from "../support/kit.js";

const element = (name, attributes = {}, ...children) => ({ name, attributes, children });

const documents = [
  ["<a/>", element("a")],
  ["<a ></a >", element("a")],
  [`<ns:é x="1" y = '"&lt;&#65;'/>`, element("ns:é", { x: "1", y: '"<A' })],
  ['<a x="1\r\n2\t3&#10;"/>', element("a", { x: "1 2 3\n" })],
  ["<a>&lt;&gt;&amp;&apos;&quot;&#x1F499;</a>", element("a", {}, `<>&'"💙`)],
  ["<a>1<!-- <b> -->2<?go on?><![CDATA[<&]]]>\r\n</a>", element("a", {}, "12<&]\n")],
  ["<a>\n  <a>x</a>\n  <b> </b>\n</a>", element("a", {}, element("a", {}, "x"), element("b", {}, " "))],
  ["<p><b/> <i/></p>", element("p", {}, element("b"), " ", element("i"))],
  ["<a><b/>&#10;<c/></a>", element("a", {}, element("b"), "\n", element("c"))],
  ["<a><b/><![CDATA[\n]]><c/></a>", element("a", {}, element("b"), "\n", element("c"))],
  ["<a>\n<!-- -->  <b/>\n</a>", element("a", {}, element("b"))],
  [`<?xml version = '1.1' encoding="UTF-8" standalone='no' ?><?xml-stylesheet?><a/>`, element("a")],
  ["<a‿💙>&#x000000041;</a‿💙>", element("a‿💙", {}, "A")],
  [
    '<a xml:space="preserve"><b>\n<c/></b></a>',
    element("a", { "xml:space": "preserve" }, element("b", {}, "\n", element("c"))),
  ],
  ['<?xml version="1.0"?>\n<!-- before --><a/><!-- after -->\n', element("a")],
];

test.each(documents)("reads %j", (input, expected) => {
  expect(parse(grammar, input)).toEqual(expected);
  expect(parse(grammar, utf8(input))).toEqual(expected);
});

test.each([
  ["<a><b></a></b>", 'expected "b", found "a"'],
  ["<a></ab>", 'found "b"'],
  ["<a>", "end of input"],
  ["<a/><b/>", "end of input"],
  ['<a x="1" x="2"/>', "different names"],
  ["<a x=1/>", 'found "1"'],
  ['<a x="<"/>', 'found "<"'],
  ["<a>&nbsp;</a>", "&amp;"],
  ["<a>you & me</a>", "&amp;"],
  ["<a>AT&T</a>", "&amp;"],
  ['<a href="?x=1&lt=2"/>', "&amp;"],
  ["<?xml junk?><a/>", '"version"'],
  ['<?xml version="2"?><a/>', "such as 1.0"],
  ['<?xml version="1.0" standalone="maybe"?><a/>', "yes or no"],
  ['<?xml version="1.0" standalone="no" encoding="utf-8"?><a/>', '"?>"'],
  ["<a><!-- \x01 --></a>", "control characters"],
  ["<?go \x01?><a/>", "control characters"],
  ["<?go!?><a/>", 'found "!"'],
  ["<a>&#0;</a>", "an XML character"],
  ["<a>&#x110000;</a>", "an XML character"],
  ["<a><!-- a -- b --></a>", '"-->"'],
  ["<a><![CDATA[x</a>", '"]]>"'],
  ["<a>]]></a>", "without ]]>"],
  ["<a>\x01</a>", "control characters"],
  ["<a><![CDATA[\x01]]></a>", "control characters"],
  ['<a x="\0"/>', "control characters"],
  ["<??><a/>", "a name"],
  ['<a/><?xml version="1.0"?>', "other than xml"],
  ["<!DOCTYPE a><a/>", "DTD"],
  ['<?xml version="1.0" encoding="klingon"?><a/>', "not a known encoding"],
])("%j is refused, naming %j", (input, cause) => {
  expect(fails(() => read(utf8(input))).message).toContain(cause);
});

test("nesting is limited", () => {
  fails(() => parse(grammar, "<a>".repeat(10_000)), { kind: "limit" });
});

test.each([
  ["a UTF-8 mark", utf8("\ufeff<a>é</a>")],
  ["UTF-16", Buffer.from('\ufeff<?xml version="1.0" encoding="UTF-16"?><a>é</a>', "utf16le")],
  ["a declared code page", Buffer.from("<?xml version='1.0' encoding='windows-1252'?><a>é</a>", "latin1")],
  ["UTF-8 that declares ASCII", utf8('<?xml version="1.0" encoding="US-ASCII"?><a>é</a>')],
  ["UTF-8 that declares UTF-16", utf8('<?xml version="1.0" encoding="utf-16"?><a>é</a>')],
])("decodes %s", (_, bytes) => {
  expect(read(bytes)).toEqual(element("a", {}, "é"));
});

test("a code page that is not declared is refused until it is named", () => {
  const bytes = Buffer.from("<a>é</a>", "latin1");
  expect(fails(() => read(bytes), { offset: 3 }).message).toContain("encoding");
  expect(read(bytes, "windows-1252")).toEqual(element("a", {}, "é"));
});

const shapes = `<drawing>
  <shape type="circle" r="2.5"/>
  <!-- attributes come in any order -->
  <shape filled='true' height="4" type="rect" width="&#51;"></shape>
</drawing>`;

test("an attribute's value chooses the element, and its attributes are typed", () => {
  const expected = [
    { type: "circle", value: { r: 2.5, filled: false } },
    { type: "rect", value: { width: 3, height: 4, filled: true } },
  ];
  expect(parse(drawing, shapes)).toEqual(expected);
  expect(parse(drawing, utf8(shapes))).toEqual(expected);
  expect(parse(drawing, "<drawing/>")).toEqual([]);
});

test.each([
  ['type="star" r="1"', '"circle", "rect"'],
  ['r="1"', 'an attribute "type"'],
  ['type="circle"', "circle"],
  ['type="circle" r="1cm"', ".r"],
  ['type="circle" r="1" filled="yes"', ".filled"],
  ['type="rect" width="1.5" height="2"', ".width"],
])("a shape with %s is refused, naming %s", (attributes, cause) => {
  expect(fails(() => parse(drawing, `<drawing><shape ${attributes}/></drawing>`)).message).toContain(cause);
});

test("the grammar obeys the laws", () => {
  checkLaws(grammar, { examples: documents.flatMap(([input]) => [input, utf8(input)]), seed: 1 });
  checkLaws(drawing, { examples: [shapes, utf8(shapes)], seed: 1 });
});
