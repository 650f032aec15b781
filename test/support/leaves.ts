// The primitives of random grammars, as source. They favour the few bytes and characters that inputs are made of.

const words = (list: string) => list.trim().split(/\s{2,}/);

export const ANYWHERE = words(`success(1)  success("a")  position  eof  restLen  fail("nothing")  plainSkip(0)`);

export const BYTES = words(`
  u8  u8  u8  u8  u8  u8  i8  bool  leU16  beU16  leI16  beI24  leU24  leU32  beI32  beU64  leI64  leF16  beF32  leF64
  leI128  uuid  guid  map(leU128, uuidFromU128)  varU32  varI32  zigzag32  vlq  varU64  varI64  zigzag64  varU128
  tag("a")  tag("ab")  tag([0])  tag([1])  tag([1, 2])  tag("")  tagNoCase("aB")  take(0)  take(1)  take(2)  rest
  isA("ab")  isNot([0, 44])  takeWhile((b) => b > 3)  takeWhile1((b) => b < 3)  takeWhileMN(1, 2, (b) => b < 98)
  takeWhileMN(2, 3, (b) => b !== 0)  takeTill((b) => b === 0)  takeTill1((b) => b === 44)  takeUntil("ab")
  takeUntil1([0])  skip(1)  align(2)  align(4)  string(2)  paddedString(3)  string(2, "utf-16le")  cString()
  cString({ max: 2 })  cString({ encoding: "utf-16be" })  cString({ encoding: "utf-16le", max: 3 })
  typedArray(beU16, 1)  enumOf(u8, ["x", "y"])  enumOf(u8, { x: 1, y: 2 }, { keepUnknown: true })  plainSkip(2)
`);

export const TEXT = words(`
  text.tag("a")  text.tag("a")  text.tag("ab")  text.char(",")  text.char("1")  text.tag("é")  text.tag("😀")
  text.tag("")  text.tagNoCase("Aé")  text.anyChar  text.anyChar  text.oneOf("ab😀")  text.noneOf(",é")  text.take(2)
  text.alpha0  text.alpha1  text.digit1  text.multispace0  text.lineEnding  text.notLineEnding  text.rest
  text.isA("aé")  text.isNot(",")  text.takeWhile(/[^,]/)  text.takeWhile1((c) => c > "9")  text.takeTill(/[1é]/)
  text.takeWhileMN(2, 3, /[a-zé😀]/u)  text.takeWhileMN(0, 1, (c) => c !== "a")  text.takeUntil(",")
  text.takeUntil1("😀")  text.takeUntil("ab")  text.u8  text.i8  text.i64  text.integer  text.hexU32  text.double
  text.recognizeFloat  text.token(text.alpha1)  text.escaped(text.alpha1, ",", text.oneOf("1,"))
  text.escapedTransform(text.isNot(",1"), ",", value("!", text.anyChar))
`);

/** These read complete strings only. */
export const REGEXES = words("text.regex(/a+b?/)  text.regex(/[^,]*/u)  text.regex(/./)  text.regex(/\\d|$/)");

export const BITS = words(`
  bit.take(0)  bit.take(1)  bit.take(2)  bit.take(3)  bit.take(4)  bit.take(8)  bit.take(13)  bit.take(31)
  bit.take(32)  bit.take(40)  bit.signed(1)  bit.signed(5)  bit.signed(32)  bit.takeBig(9)  bit.takeBig(60)  bit.bool
  bit.bool  bit.tag(0, 1)  bit.tag(1, 2)  skip(3)  align(4)  align(8)  plainSkip(1)
`);

/** What release 1.0 lacks. */
export const UNRELEASED_LEAVES = {
  bytes: words(`
    scaled(u8, { factor: 0.1, offset: -4 })  scaled(leI16, { factor: -1 / 3 })  scaled(varU64, { factor: 2 })
    scaled(bcd(1), { offset: 1 })  bcd(1)  bcd(2)  skip(2, { fill: 97 })  align(4, { fill: 1 })
    paddedString(3, { fill: 97 })  paddedString(4, { encoding: "utf-16le", fill: 1 })  string(2, codecs.ascii)
    paddedString(3, { encoding: codecs.ebcdic, fill: 64 })  string(1, codecs.cp437)  string(4, codecs.utf32le)
    paddedString(4, codecs.utf32le)  cString({ encoding: codecs.utf32be, max: 5 })  cString({ encoding: sparse })
    string(2, sparse)  plainNeed(2)
  `),
  text: words(`
    text.digits(1)  text.digits(2, { radix: 16, upper: true })  text.digits(3, { radix: 2 })
    scaled(text.u8, { factor: 0.5 })  plainNeed(1)
  `),
  bits: words(`
    scaled(bit.signed(5), { factor: 0.25, offset: 1 })  skip(3, { fill: 0xa5 })  align(8, { fill: 255 })  plainNeed(3)
  `),
};
