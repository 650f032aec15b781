// The parts of formats as users write them, by the feature of the writer that they exercise. A capital is a hole:
//   P any part          Q any part, which may use the ref n$     L a primitive      U an unsigned integer
//   N a size            R a ref to a number                      H "_" or nothing, to hide a field or show it
//   T a text part       W a word     D a delimiter               B a part in bits   F a function of a number
//   Z a terminator      A the options of a pointer               C a checksum function
// Within one template every H is the same, and $ is its depth, which keeps the names of nested refs apart.

import { lines } from "./fillers.js";

const COMPUTED = lines(`
  struct({ a: P, Hc: U }).computed(({ a }) => ({ Hc: a.map(small) }))
  struct({ Hc: U, a: P, b: L }).computed(({ a, b }) => ({ Hc: derive([a, b], (x, y) => small(x) * 60 + small(y)) }))
  struct({ a: L, Hc: U, b: P }).computed((_, own) => ({ Hc: own.map(C) }))
  struct({ a: P, Hc: U }).computed((_, own) => ({ Hc: own.map(C) })).extend(() => ({ b: P }))
  struct({ Hc: U, a: P }).computed((_, own) => ({ Hc: own.map((bytes) => bytes.length) }))
  struct({ Hc: U, a: count(P, U) }).computed(({ a }) => ({ Hc: a.map((list) => list.length * 100) }))
  struct({ _c: u8, a: P, Hd: U }).computed(({ a }, own) => ({ _c: a.map(small), Hd: own.map(C) }))
  struct({ Hc: u8, a: P, _d: u8 }).computed((_, own) => ({ Hc: own.map(C), _d: own.map((bytes) => bytes.length & 255) }))
  struct({ _c: U, Hd: U, a: P }).computed(({ a, Hd }) => ({ _c: Hd.map(F), Hd: a.map(small) }))
  struct({ a: L, Hc: U }).computed(({ a }) => ({ Hc: a.map(small) })).extend(({ Hc: n$ }) => ({ b: Q }))
  struct({ _n: U, Hc: U }).extend(({ _n: n$ }) => ({ a: take(n$), b: Q })).computed(({ _n }) => ({ Hc: _n.map(F) }))
  struct({ _n: U }).extend(({ _n }) => ({ a: count(L, _n) })).computed(({ a }) => ({ _n: a.map((all) => all.length) }))
  struct({ _pad: L, a: P, Hc: beU64 }).computed(({ _pad }) => ({ Hc: _pad.map(small) }))
  struct({ a: string(u8), Hc: string(u8) }).computed(({ a }) => ({ Hc: a.map((word) => word.slice(1)) }))
  struct({ Hc: U, a: P }).computed(() => ({ Hc: R.map(F) }))
  checksummed(P, U, C)
  checksummed(P, U, C, { before: true })
  checksummed(within(U, P), beU32, crc32)
`);

const STATES = lines(`
  stateful(1, (_, v) => small(v), (n$) => tuple(L, Q))
  stateful(0, (n, v) => (n + small(v)) & 3, (n$) => struct({ a: Q, b: Q }))
  stateful(R, (n) => n + 1, (n$) => preceded(tag([1]), Q))
  stateful(1, (_, data) => (data.at(-1) ?? 0) & 3, (n) => take(n.map(F)))
  stateful(0, (_, v) => v.at, (last) => struct({ _step: zigzag32, a: P }).extend(({ _step }) => ({ at: derive([last, _step], (a, b) => a + b) })))
  stateful(0, (_, v) => v.a.length, (last) => struct({ _n: u8 }).extend(({ _n }) => ({ a: take(derive([last, _n], (a, b) => (a ^ b) & 3)) })))
  stateful({ n: 1 }, (_, v) => ({ n: small(v) }), (state) => struct({ _n: u8 }).extend(({ _n }) => ({ a: count(L, derive([state, _n], (s, n) => n - s.n)) })))
  stateful(0, (_, v) => small(v), (n$) => struct({ a: Q, Hc: U }).computed(({ a }) => ({ Hc: derive([n$, a], (n, v) => n + small(v)) })))
  stateful(0, (_, v) => (v.body.type === "x" ? 128 : 130) + v.low, (last) => struct({ _status: alt(verify(u8, (n) => n > 127 && n < 132), preceded(peek(verify(u8, (n) => n < 128)), verify(last, (n) => n > 0))) })
    .extend(({ _status }) => ({ low: _status.map((n) => n & 1), body: tagged(_status.map((n) => n & 254), { x: [128, L], y: [130, P] }) })))
`);

const LOOPS = [
  "count(I, N)",
  "count(I, 3)",
  "within(U, untilEnd(I))",
  "many0(I)",
  "repeatUntil(I, (v) => small(v) < 2)",
];

const POINTERS = lines(`
  at(U, P, A)
  at(U, P)
  tuple(at(U, P, A), P, at(U, L, A))
  count(at(U, P, A), N)
  struct({ Hto: U, a: P }).extend(({ Hto }) => ({ b: at(Hto, P, A) }))
  struct({ _at: U, Hn: U }).extend(({ _at, Hn: n$ }) => ({ a: at(_at, Q, A), b: Q }))
  struct({ _at: U, _n: U }).extend(({ _at, _n }) => ({ a: at(_at, within(_n, P), A) }))
  struct({ _at: U }).extend(({ _at }) => ({ a: cond(_at, at(_at, P)) }))
  struct({ _at: U }).extend(({ _at }) => ({ a: at(_at.map(F), P, A) }))
  struct({ _at: U }).extend(({ _at }) => ({ a: at(_at, u8), b: at(_at.map((n) => n + 1), P) }))
  struct({ _here: position, _step: U }).extend(({ _here, _step }) => ({ a: at(derive([_here, _step], (a, b) => a + b), P) }))
  struct({ Hall: count(U, N) }).extend(({ Hall }) => ({ a: each(Hall, (one) => at(one, P, A)) }))
  struct({ _all: count(struct({ at: U, n: U }), u8) }).extend(({ _all }) => ({ a: each(_all, (one) => at(one.get("at"), take(one.get("n")), A)) }))
  struct({ _at: U, Hc: u8 }).extend(({ _at }) => ({ a: at(_at, P) })).computed((_, own) => ({ Hc: own.map(C) }))
  lengthValue(U, tuple(L, at(U, P, { from: "region" }), P))
  within(U, terminated(tuple(at(U, P, { from: "region", align: 2 }), P), rest))
  lengthValue(24, at(U, P, { from: "region" }), { fill: 97 })
  checksummed(within(U, terminated(at(U, P, { from: "region" }), rest)), u8, C)
  transformed(take(U), { decode: reversed, encode: reversed }, terminated(at(U, P, A), rest))
  struct({ _end: atLast(struct({ _mark: tag("END"), at: U })) }).extend(({ _end }) => ({ a: at(_end.get("at"), P) }))
  alt(preceded(tag([1]), at(U, P)), preceded(tag([2]), P))
  alt(preceded(tag([1]), at(U, take(u8))), preceded(tag([2]), take(u8)))
  twice(P, (shared) => tagged(u8, { far: [0, at(U, shared)], near: [1, shared] }))
  twice(P, (shared) => dispatch(u8, { 0: at(U, shared), 1: shared }))
  twice(P, (shared) => count(alt(preceded(tag([1]), at(U, shared)), preceded(tag([2]), shared)), 2))
  at(U, tuple(L, align(4), P))
  at(U, spanned(P))
  at(12, L)
`);

const RECURSION = lines(`
  recursive((self) => struct({ a: P, kids: count(self, u8) }))
  recursive((self) => struct({ a: P, next: cond(bool, self) }))
  recursive((self) => tagged(u8, { leaf: [0, P], pair: [1, tuple(self, self)], box: [2, within(U, self)] }))
  recursive((self) => alt(preceded(tag([0]), P), delimited(tag([1]), many0(self), Z)))
  recursive((self) => alt(L, tuple(tag([1]), self)))
  recursive((self) => struct({ a: L, kids: within(U, untilEnd(self)) }))
  recursive((self) => struct({ a: P, next: opt(preceded(Z, self)) }))
  recursive((self) => struct({ Hn: u8, a: L }).extend(({ Hn: n$ }) => ({ kids: count(self, n$), b: Q })))
  recursive((self) => struct({ Hc: u8, a: P, next: cond(bool, self) }).computed((_, own) => ({ Hc: own.map(C) })))
  recursive((self) => struct({ a: P, _at: U }).extend(({ _at }) => ({ next: cond(_at, at(_at, self)) })))
  recursive((self) => count(stateful(0, (n) => n + 1, (n$) => tuple(Q, cond(bool, self))), u8))
  recursive((self) => within(U, taggedFields(u8, { a: [1, P], kid: [2, self, { optional: true }] })))
  lazy(() => P)
  twice(P, (shared) => tuple(shared, within(U, shared)))
`);

const LOOKAHEAD = lines(`
  manyTill(P, Z)
  manyTill(L, Z)
  terminated(many0(P), Z)
  terminated(many0(L), Z)
  terminated(many0(preceded(not(Z), L)), Z)
  terminated(many0(preceded(tag([1]), P)), Z)
  tuple(manyMN(1, 2, L), P)
  repeatUntil(P, (v) => small(v) === 0)
  separatedList0(Z, P)
  terminated(separatedList1(tag(","), L), Z)
  terminated(takeUntil([0]), tag([0]))
  terminated(takeUntil("ab"), tag("ab"))
  terminated(takeUntil("aa"), tag("aa"))
  terminated(takeUntil(tag(",")), tag(","))
  tuple(opt(P), P)
  tuple(opt(preceded(Z, L)), P)
  alt(P, P)
  alt(L, L, L)
  alt(preceded(Z, P), preceded(Z, P))
  alt(struct({ a: P }), struct({ b: P }))
  alt(value(null, Z), P)
  tuple(peek(L), P)
  permutation(preceded(Z, L), P)
  terminated(T, Z)
  within(U, T)
  tuple(T, P)
`);

const LAYOUT = lines(`
  tuple(P, P)
  struct({ a: P, b: P, c: L })
  struct({ _a: L, b: P })
  struct({ Hn: U, a: L }).extend(({ Hn: n$ }) => ({ b: Q }))
  struct({ Hn: U }).extend(({ Hn: n$ }) => ({ a: Q, b: Q }))
  struct({ _n: U, _m: U }).extend(({ _n: n$, _m }) => ({ a: take(n$.map(F)), b: take(derive([_m, n$], (m, n) => m - n)), c: Q }))
  struct({ _flags: u8 }).extend(({ _flags }) => ({ a: cond(_flags.map((n) => n & 1), P), b: cond(_flags.map((n) => n & 4), P) }))
  struct({ _head: bits(struct({ kind: bit.take(1), n: bit.take(7) })) }).extend(({ _head }) => ({ a: tagged(_head.get("kind"), { x: [0, L], y: [1, P] }), b: take(_head.get("n")) }))
  count(P, N)
  within(N, P)
  within(U, untilEnd(P))
  lengthValue(N, P)
  lengthValue(12, P, { fill: 97 })
  tuple(P, align(4), L)
  terminated(P, skip(2, { fill: 1 }))
  tagged(U, { x: [0, P], y: [1, P] }, { otherwise: L })
  dispatch(u8, { 0: P, 1: P })
  cond(bool, P)
  within(U, taggedFields(u8, { a: [1, P], b: [2, L, { repeated: true }], c: [3, u8, { default: 1 }] }))
  within(U, taggedFields(U, { a: [0, P, { optional: true }], b: [200, P] }, { otherwise: take(u8), duplicates: "last" }))
  transformed(take(U), { decode: reversed, encode: reversed }, P)
  map(P, (v) => ({ boxed: v }), (box) => box.boxed)
  verify(P, usual)
  context("label", P)
  within(U, deferred(P))
  spanned(P)
  bits(B)
  bits(B, { order: "lsb" })
`);

const STATEFUL = LOOPS.flatMap((loop) => STATES.map((item) => loop.replace("I", () => item)));

export const FAMILIES = [COMPUTED, STATEFUL, POINTERS, RECURSION, LOOKAHEAD, LAYOUT];
