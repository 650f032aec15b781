// What fills the holes of templates.ts. The parts share a few bytes and characters, so that their first sets often meet.

/** One entry a line. A line that starts with a dot continues the one above. */
export const lines = (list: string) => list.trim().split(/\s*\n\s*(?![\s.])/);
const words = (list: string) => list.trim().split(/\s{2,}/);

export const PRIMITIVES = words(`
  u8  u8  u8  u8  i8  bool  leU16  beU16  beI24  leU32  beU64  leF32  leF16  beF64  varU32  vlq  zigzag32  varU64
  take(1)  take(2)  take(u8)  string(u8)  string(varU32)  cString()  cString()  paddedString(3)  bcd(1)  tag("a")
  string(u8, "latin1")  typedArray(beU16, u8)  enumOf(u8, ["x", "y"])  scaled(u8, { factor: 0.5 })  text.digits(2)
  verify(u8, (n) => n < 128)  verify(u8, (n) => n > 0)  map(u8, (n) => n + 1, (n) => n - 1)  success(null)
  string(verify(u8, (n) => n > 0 && n < 64))  cString({ max: 3 })  takeWhile1((b) => b > 96)  isNot([0, 44])
`);

export const UNSIGNED = words("u8  u8  u8  u8  leU16  beU16  beU24  leU32  beU32  varU32  varU32  vlq");
export const TERMINATORS = words(
  `tag([0])  tag([0])  tag([1])  tag(",")  tag([0, 0])  tag("ab")  tag([255])  verify(u8, (n) => n === 0)  eof`,
);
export const POINTER_OPTIONS = words(`{}  {}  {}  { align: 2 }  { align: 4 }  { from: "region" }  { from: "end" }`);
export const CHECKSUMS = words("sum  codecs.sum8  codecs.xor8  codecs.crc8");
export const FUNCTIONS = words(`
  (n) => n * 2  (n) => n + 1  (n) => n - 1  (n) => n & 3  (n) => n >> 1  (n) => n % 3  (n) => 4 - n
  (n) => n + 2, (n) => n - 2  (n) => n * 2, (n) => n / 2  (n) => [2, 0, 1, 5][n & 3]
`);

export const REF_USERS = words(`
  take(R)  string(R)  count(L, R)  R  R.map(F)  cond(R, L)  cond(R.map((n) => (n & 2) > 0), L)  take(R.map(F))
  dispatch(R, { 0: L, 1: L }, L)  tagged(R.map((n) => n & 1), { x: [0, L], y: [1, L] })  skip(R)  lengthValue(R, L)
  take(derive([R, R], (a, b) => a + b))  paddedString(R)  within(R, untilEnd(L))
`);

export const WORDS = words(`
  text.alpha1  text.alpha1  text.alpha0  text.digit1  text.alphanumeric1  text.u8  text.integer  text.double
  text.isNot(",")  text.isNot(",;\\n")  text.takeWhile(/[^;]/)  text.takeUntil(",")  text.takeUntil("ab")  text.anyChar
  text.oneOf("ab,")  text.noneOf(",1")  text.tag("a")  text.tag("ab")  text.tagNoCase("ab")  text.take(2)  text.hexU32
  text.notLineEnding  text.takeWhileMN(1, 2, /[a-zé]/)  text.digits(2)  value(true, text.tag("a"))  text.isA("aé😀")
  delimited(text.char('"'), text.takeWhile(/[^"]/), text.char('"'))  text.takeTill((c) => c === ";")
  text.escapedTransform(text.isNot(",;"), ";", text.oneOf(",;"))  text.escaped(text.alpha1, ";", text.oneOf(",;"))
  map(text.digit1, Number, String)  text.recognize(pair(text.alpha1, text.digit0))
`);

export const DELIMITERS = words(`
  text.char(",")  text.char(",")  text.char(",")  text.char(";")  text.char(";")  text.tag("ab")  text.char("1")
  text.lineEnding  text.space1  text.multispace0  text.token(text.char(","))  opt(text.char(","))  text.oneOf(",;")
  text.char(".")  text.char("é")  text.tag(",,")  alt(text.char(";"), eof)
`);

export const TEXT_PARTS = lines(`
  tuple(T, T)
  terminated(T, D)
  terminated(T, D)
  preceded(D, T)
  separatedPair(T, D, T)
  struct({ key: W, _is: D, value: T, _end: D })
  separatedList0(D, T)
  separatedList1(D, T)
  separatedList1(D, T, { trailing: true })
  delimited(text.char("["), separatedList0(D, T), text.char("]"))
  many0(terminated(T, D))
  many1(T)
  manyTill(T, D)
  terminated(many0(T), D)
  untilEnd(terminated(T, D))
  alt(T, T)
  alt(W, W, T)
  alt(struct({ a: T }), struct({ b: T }))
  alt(preceded(D, T), preceded(D, T))
  opt(T)
  tuple(opt(preceded(D, T)), T)
  text.token(T)
  tuple(text.token(W), text.token(T))
  many0(text.token(W))
  terminated(T, not(W))
  preceded(not(D), T)
  terminated(T, peek(D))
  permutation(terminated(W, D), T)
  tagged(text.anyChar, { x: ["a", T], y: [",", T] })
  within(terminated(text.u8, D), T)
  struct({ Hn: text.u8, _is: D, word: W }).computed(({ word }) => ({ Hn: word.map(small) }))
  recursive((self) => alt(delimited(text.char("["), separatedList0(D, self), text.char("]")), T))
  recursive((self) => struct({ head: W, tail: opt(preceded(D, self)) }))
`);

export const BIT_FIELDS = words(`
  bit.take(1)  bit.take(3)  bit.take(4)  bit.take(8)  bit.take(13)  bit.signed(5)  bit.bool  bit.takeBig(9)
  bit.tag(1, 2)  skip(3)  align(8)
`);

export const BIT_PARTS = lines(`
  tuple(B, B)
  struct({ a: B, _b: B, c: B })
  count(B, bit.take(2))
  cond(bit.bool, B)
  alt(preceded(bit.tag(0, 1), B), preceded(bit.tag(1, 1), B))
  struct({ Hn: bit.take(3), a: B }).extend(({ Hn }) => ({ b: count(B, Hn.map(F)) }))
  struct({ a: B, Hodd: bit.take(2) }).computed(({ a }) => ({ Hodd: a.map(small) }))
  count(stateful(0, (_, v) => small(v), (state) => tuple(B, cond(state, B))), 3)
  recursive((self) => struct({ a: B, next: cond(bit.bool, self) }))
  terminated(many0(preceded(bit.tag(1, 1), B)), bit.tag(0, 1))
  preceded(align(8), bit.bytes(L))
`);
