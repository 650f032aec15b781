import * as n from "nomkit";
import * as bit from "nomkit/bits";
import { checkLaws } from "nomkit/testing";
import * as text from "nomkit/text";
import { expect, test } from "vitest";
import { hex } from "../support/kit.js";

const { u8, beU16, tag, take, struct } = n;
const isHigh = (byte) => byte > 127;
const add = (a, b) => a + b;
const reversed = (bytes) => bytes.toReversed();
const comma = text.char(",");
const withSize = (field) =>
  struct({ _size: u8, other: u8 }).extend((refs) => ({ field: field(refs._size, refs.other) }));
const tree = n.lazy(() => n.count(tree, u8));

/** A use of each combinator, with examples where it cannot be generated. Exports that are parsers stand for themselves. */
const uses = {
  nomkit: {
    tag: tag("ab"),
    tagNoCase: n.tagNoCase("a1"),
    take: take(u8),
    takeWhile: n.takeWhile(isHigh),
    takeWhile1: n.takeWhile1(isHigh),
    takeWhileMN: n.takeWhileMN(2, 4, isHigh),
    takeTill: n.takeTill(isHigh),
    takeTill1: n.takeTill1(isHigh),
    takeUntil: n.terminated(n.takeUntil("\r\n"), tag("\r\n")),
    takeUntil1: n.terminated(n.takeUntil1(n.tagNoCase("x")), tag("x")),
    isA: n.isA("ab"),
    isNot: n.isNot("ab"),
    skip: n.skip(u8),
    scaled: n.scaled(beU16, { factor: 0.1, offset: -40 }),
    bcd: n.pair(n.bcd(3), n.bcd(u8)),
    typedArray: n.typedArray(n.beF32, u8),
    string: n.pair(n.string(n.varU32), n.string(u8, "utf-16be")),
    paddedString: n.paddedString(6, "windows-1251"),
    cString: n.cString({ max: 5 }),
    tuple: n.tuple(u8, beU16, n.bool),
    pair: n.pair(u8, u8),
    preceded: n.preceded(tag("a"), u8),
    terminated: n.terminated(u8, tag("a")),
    delimited: n.delimited(tag("("), u8, tag(")")),
    separatedPair: n.separatedPair(u8, tag("="), u8),
    struct: withSize((size) => n.within(size, n.untilEnd(beU16))),
    derive: withSize((size, other) => take(n.derive([size, other], add))),
    alt: n.alt(n.preceded(tag([1]), u8), n.preceded(tag([2]), n.cString())),
    preferred: n.alt(n.preceded(tag([1]), beU16), n.preferred(n.preceded(tag([2]), u8))),
    permutation: n.permutation(tag("a"), n.opt(tag("b")), tag("c")),
    opt: n.opt(beU16),
    cond: withSize((flags) => n.cond(flags.map(isHigh), u8)),
    dispatch: withSize((kind) => n.dispatch(kind, { 1: u8, 2: n.cString() }, n.rest)),
    tagged: n.tagged(n.string(2), { a: ["AA", u8], b: ["BB", n.uuid] }, { otherwise: take(u8) }),
    taggedFields: n.taggedFields(
      u8,
      { id: [1, beU16], level: [2, u8, { default: 5 }], names: [3, n.cString(), { repeated: true }] },
      { otherwise: take(u8) },
    ),
    enumOf: n.enumOf(n.leU64, ["a", "b"], { keepUnknown: true }),
    many: n.many(beU16, { min: 1, max: 3 }),
    many0: n.many0(beU16),
    many1: n.many1(beU16),
    manyMN: n.manyMN(2, 3, u8),
    many0Count: n.many0Count(tag("a")),
    many1Count: n.many1Count(tag("a")),
    manyTill: n.manyTill(u8, tag([0, 0])),
    count: n.count(beU16, n.leU32),
    lengthCount: n.lengthCount(u8, u8),
    separatedList0: n.separatedList0(tag(","), u8, { trailing: true }),
    separatedList1: n.separatedList1(tag(","), u8),
    foldMany0: n.foldMany0(u8, () => 0, add),
    foldMany1: n.foldMany1(u8, () => 0, add),
    foldManyMN: n.foldManyMN(1, 3, u8, () => 0, add),
    untilEnd: n.within(6, n.untilEnd(beU16)),
    repeatUntil: n.repeatUntil(u8, (byte) => byte === 0),
    each: struct({ _sizes: n.count(u8, u8) }).extend(({ _sizes }) => ({ items: n.each(_sizes, take) })),
    stateful: n.count(
      n.stateful(1, (_, data) => data.length + 1, take),
      u8,
    ),
    map: n.map(u8, String, Number),
    mapRes: n.mapRes(n.string(1), JSON.parse),
    mapOpt: n.mapOpt(u8, (index) => ["a", "b"][index]),
    verify: n.verify(n.leU32, (value) => value === 1000),
    value: n.value("a", tag([1])),
    success: n.success(1),
    fail: n.alt(n.fail("nothing"), u8),
    flatMap: n.flatMap(beU16, (size) => n.count(u8, size)),
    recognize: n.recognize(n.pair(u8, n.varU32)),
    consumed: n.consumed(n.varU32),
    spanned: n.preceded(u8, n.spanned(beU16)),
    peek: n.pair(n.peek(tag("ab")), beU16),
    not: n.preceded(n.not(tag([0])), u8),
    cut: n.opt(n.preceded(tag("a"), n.cut(beU16))),
    recover: n.untilEnd(n.recover(n.verify(u8, isHigh), u8, () => "bad")),
    complete: n.complete(beU16),
    allConsuming: n.allConsuming(u8),
    context: n.context("label", u8),
    expecting: n.expecting("a byte", u8),
    lazy: tree,
    memo: n.memo(n.varU32),
    expression: n.expression(text.u8, { infix: [{ op: text.char("+"), precedence: 1, apply: add }] }),
    within: n.within(n.varU32, n.cString()),
    lengthData: n.lengthData(beU16),
    lengthValue: n.lengthValue(u8, beU16),
    mapParser: n.mapParser(take(u8), n.untilEnd(beU16)),
    transformed: n.transformed(take(u8), { decode: reversed, encode: reversed }, n.pair(u8, n.cString())),
    align: n.tuple(take(u8), n.align(4), u8),
    at: [n.pair(n.at(u8, u8), u8), hex("0107")],
    atLast: [n.pair(n.atLast(n.preceded(tag([1]), u8)), beU16), hex("0107")],
    deferred: n.untilEnd(n.within(u8, n.deferred(n.pair(beU16, n.cString())))),
    checksummed: n.checksummed(take(u8), n.beU32, n.crc32),
    bits: n.bits(n.count(bit.take(3), bit.take(4)), { order: "lsb" }),
  },
  bits: {
    take: n.bits(bit.take(53)),
    signed: n.bits(bit.signed(9)),
    takeBig: n.bits(bit.takeBig(70)),
    bool: n.bits(bit.bool),
    tag: n.bits(bit.tag(5, 3)),
    bytes: n.bits(n.tuple(bit.take(3), bit.bytes(n.cString()), bit.take(3))),
  },
  text: {
    tag: text.tag("é"),
    tagNoCase: text.tagNoCase("été"),
    take: text.take(u8),
    takeWhile: text.takeWhile(/\p{L}/u),
    takeWhile1: text.takeWhile1((char) => char > "z"),
    takeWhileMN: text.takeWhileMN(1, 3, /\p{Script=Greek}/u),
    takeTill: text.takeTill(/,/),
    takeTill1: text.takeTill1(/,/),
    takeUntil: n.terminated(text.takeUntil("--"), text.tag("--")),
    takeUntil1: n.terminated(text.takeUntil1(comma), comma),
    isA: text.isA("a💙"),
    isNot: text.isNot("a💙"),
    recognize: text.recognize(n.pair(text.alpha1, text.digit0)),
    consumed: text.consumed(text.integer),
    char: comma,
    oneOf: text.oneOf("aé"),
    noneOf: text.noneOf("aé"),
    satisfy: text.satisfy(/\d/),
    escaped: text.escaped(text.alpha1, "\\", text.oneOf("n\\")),
    escapedTransform: text.escapedTransform(text.alpha1, "\\", n.value("\n", text.char("n"))),
    digits: text.digits(3, { radix: 16 }),
    token: text.token(text.integer),
    regex: [text.regex(/a+b/), "aab"],
  },
};

const notCombinators =
  /^(ParseError|Slice|slice|attempt|parse|safeParse|iterate|configure|engineOf|formatError|endian|crc32|uuid(From|To)U128|decode)$/;

const cases = Object.entries({ nomkit: n, bits: bit, text }).flatMap(([entry, exports]) =>
  Object.entries(exports)
    .filter(([name]) => !notCombinators.test(name))
    .map(([name, exported]) => [entry, name, uses[entry][name] ?? exported]),
);

test.each(cases)("%s: %s obeys the laws", (_entry, _name, use) => {
  const [parser, ...examples] = Array.isArray(use) ? use : [use];
  // A combinator that is missing above would run as a plain function, which cannot be generated.
  expect(() => checkLaws(parser, { examples, numRuns: 40, seed: 1 })).not.toThrow();
});

test.each([
  ["tag(ref)", struct({ first: take(u8) }).extend(({ first }) => ({ _again: tag(first) }))],
  ["text.tag(ref)", struct({ name: text.alpha1, _comma: comma }).extend(({ name }) => ({ _again: text.tag(name) }))],
  ["computed", struct({ _sum: n.beU32, data: take(u8) }).computed((_, bytes) => ({ _sum: bytes.map(n.crc32) }))],
  ["ref.get", struct({ _head: struct({ size: u8 }) }).extend(({ _head }) => ({ data: take(_head.get("size")) }))],
])("%s obeys the laws", (_, parser) => {
  expect(() => checkLaws(parser, { mustWrite: true, numRuns: 40, seed: 1 })).not.toThrow();
});
