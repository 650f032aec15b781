// Where first and follow sets show one reading, the output is not parsed. Where they do not, it still is.
import * as n from "nomkit";
import * as text from "nomkit/text";
import { encode } from "nomkit/write";
import { expect, test } from "vitest";
import { grammar as config } from "../../examples/config.js";
import { grammar as midi } from "../../examples/midi.js";
import { effortOf } from "../support/effort.js";
import { hex, refuses, utf8 } from "../support/kit.js";

const { u8, tag, many0, terminated, verify } = n;

const label = n.string(verify(u8, (length) => length >= 1 && length <= 63));
const array = n.lazy(() =>
  n.delimited(text.char("["), n.separatedList0(text.token(text.char(",")), n.alt(text.double, array)), text.char("]")),
);
const note = (delta, channel) => ({ delta, channel, message: { type: "noteOff", value: { key: 60, velocity: 0 } } });
const endOfTrack = { delta: 0, message: { type: "meta", value: { type: "endOfTrack", value: null } } };

test.each([
  ["bytes up to a zero", terminated(many0(verify(u8, Boolean)), tag([0])), [1, 2], hex("01 02 00")],
  ["words up to a zero", terminated(many0(verify(n.beU16, Boolean)), tag([0, 0])), [1], hex("0001 0000")],
  ["strings up to an empty one", terminated(many0(verify(n.cString(), Boolean)), tag([0])), ["a"], hex("6100 00")],
  ["a DNS name", terminated(many0(label), tag([0])), ["a", "bc"], hex("0161 026263 00")],
  ["items up to an end", n.manyTill(n.string(u8), tag([0])), [["a"], hex("00")], hex("0161 00")],
  ["items that are not the end", terminated(many0(n.preceded(n.not(tag("e")), u8)), tag("e")), [1], hex("01 65")],
  ["a comment", n.delimited(text.tag("<!--"), text.takeUntil("-->"), text.tag("-->")), "a-", utf8("<!--a--->")],
  ["a word and the rest of a line", n.pair(text.alpha1, text.takeTill(/\n/)), ["a", " b"], utf8("a b")],
  ["fields that may be empty", n.separatedList1(text.char(","), text.alpha0), ["", "a", ""], utf8(",a,")],
  ["nested arrays of numbers", array, [1.5, [-2e30], []], utf8("[1.5,[-2e+30],[]]")],
  [
    "a configuration",
    config,
    [
      { type: "section", name: "é" },
      { type: "setting", name: "a", value: 'x"\n' },
      { type: "blank" },
      { type: "setting", name: "b", value: 1.5 },
    ],
    utf8('[é]\na="x\\"\\n"\n\nb=1.5\n'),
  ],
  [
    "a MIDI file",
    midi,
    { format: "single", division: { ticksPerQuarter: 96 }, tracks: [[note(0, 0), note(1, 2), endOfTrack]] },
    hex("4d546864 00000006 0000 0001 0060 4d54726b 0000000c 00803c00 01823c00 00ff2f00"),
  ],
])("%s: the output is not read back", (_, parser, value, bytes) => {
  expect(effortOf(parser)(value)).toEqual({ bytes, layouts: 1, readBacks: 0 });
  expect(n.parse(parser, bytes)).toEqual(value);
});

test.each([
  ["an item that is the terminator", terminated(many0(u8), tag([0])), [1]],
  ["an item that starts as the end does", n.manyTill(n.string(u8), tag([0])), [["a", ""], hex("00")]],
  ["a word that runs into the next field", n.pair(text.alpha1, text.takeTill(/\n/)), ["a", "b"]],
  ["a number that runs into a unit", n.pair(text.double, text.alphanumeric1), [1, "e5"]],
  ["an empty list that is one empty field", n.separatedList0(text.char(","), text.alpha0), []],
  ["text that ends in half of its marker", terminated(text.takeUntil("aa"), text.tag("aa")), "ba"],
  [
    "a target that runs into the next",
    terminated(n.pair(n.at(u8, text.alpha1), n.at(u8, text.alpha1)), n.rest),
    ["a", "b"],
  ],
  [
    "a separator that cannot fail cleanly",
    n.separatedList1(n.manyTill(text.space0, text.tag("a")), text.tag("b")),
    ["b", "b"],
  ],
  ["an option that cannot fail cleanly", n.opt(n.manyTill(text.space0, text.tag("a"))), undefined],
  ["a value for a lookahead that gives none", n.not(tag("a")), 1],
  [
    "text that a recovery would read on from",
    n.pair(text.recognize(n.recover(text.tag("abc"), text.tag("a"), () => 0)), text.rest),
    ["a", "bc"],
  ],
  ["no items, where looking for one is an error", many0(terminated(n.many1(n.eof), u8)), []],
  ["a list that runs into a heap", n.struct({ a: n.at(u8, u8), b: many0(tag([7])), _heap: n.rest }), { a: 7, b: [] }],
])("%s is refused", (_, parser, value) => {
  expect(refuses(() => encode(parser, value)).message).toMatch(/read back/);
});

test("a byte that clashes has the output read back, and it may still be right", () => {
  const write = effortOf(n.pair(n.opt(tag("ab")), n.take(2)));
  expect(write([undefined, utf8("xy")])).toMatchObject({ bytes: utf8("xy"), readBacks: 0 });
  expect(write([undefined, utf8("ax")])).toMatchObject({ bytes: utf8("ax"), readBacks: 1 });
});

test("a limit of the reader's has the output read back", () => {
  const file = terminated(n.at(u8, n.take(8)), n.rest);
  expect(() => encode(file, new Uint8Array(8), { maxAmplification: 0 })).toThrow(/maxAmplification/);
});
