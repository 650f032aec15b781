// Small grammars in which parts meet, with values that are put together part by part. Nothing makes such a value read
// back, so this is what tests the first and follow sets by which the writer decides not to read its output.
import type { Random } from "../../support/random.js";
import type { Library } from "../libraries.js";
import { DELIMITERS, PRIMITIVES, TERMINATORS, WORDS } from "./fillers.js";

export interface Piece {
  readonly source: string;
  /** A value of the right type, each leaf of which that leaf can read. */
  value(random: Random): unknown;
}

const encodeUtf8 = (text: string) => [...new TextEncoder().encode(text)];

const UNITS = {
  text: ["a", "b", "ab", "A", "1", "0", ",", ";", " ", "\n", "\r", ".", "e", "-", '"', "é", "😀"].map(encodeUtf8),
  bytes: [[0], [0, 0], [1], [2], [44], [97], [97, 98], [98], [128], [255]],
};

const LEAVES = {
  text: [WORDS, WORDS, DELIMITERS],
  bytes: [PRIMITIVES, PRIMITIVES, TERMINATORS, TERMINATORS, WORDS],
};

type Mode = keyof typeof UNITS;

const pools = new Map<string, unknown[]>();

/** What a leaf reads at the start of any two units, with or without a delimiter or zeros after them. */
function poolOf(release: Library, source: string, mode: Mode): unknown[] {
  if (!pools.has(mode + source)) {
    const [parser, units] = [release.build(source), [[], ...UNITS[mode]]];
    const starts = units.flatMap((first) => units.map((second) => [...first, ...second]));
    const inputs = starts.flatMap((start) => [start, [...start, 44, 97, 98], [...start, ...Array(8).fill(0)]]);
    const quoted = units.map((unit) => [34, ...unit, 34]);
    const results = [...inputs, ...quoted].map((input) => release.attempt(parser, Uint8Array.from(input)));
    const values = results.filter(({ ok }) => ok).map(({ value }) => value);
    // Shorter values come first and are drawn more often: they are the likelier to look like something else.
    const distinct = new Map(values.map((value) => [`${value}`, value]));
    pools.set(
      mode + source,
      [...distinct].sort(([a], [b]) => a.length - b.length).map(([, value]) => value),
    );
  }
  return pools.get(mode + source);
}

const some =
  (item: Piece, least = 0) =>
  (random: Random) =>
    random.list(least, 3, () => item.value(random));
const all =
  (...items: Piece[]) =>
  (random: Random) =>
    items.map((item) => item.value(random));
const any =
  (...items: Piece[]) =>
  (random: Random) =>
    random.pick(items).value(random);
const maybe = (item: Piece) => (random: Random) => (random.oneIn(2) ? undefined : item.value(random));
const named = (fields: Record<string, Piece["value"]>) => (random: Random) =>
  Object.fromEntries(Object.entries(fields).map(([name, value]) => [name, value(random)]));

/** X, Y and Z are pieces, which the function gets in that order. */
const JOINS: Record<string, (x: Piece, y: Piece, z: Piece) => Piece["value"]> = {
  "tuple(X, Y)": (x, y) => all(x, y),
  "pair(X, Y)": (x, y) => all(x, y),
  "tuple(X, Y, Z)": all,
  "tuple(X, opt(Y), Z)": (x, y, z) => all(x, { ...y, value: maybe(y) }, z),
  "terminated(X, Y)": (x) => x.value,
  "preceded(Y, X)": (x) => x.value,
  "preceded(pair(Y, Z), X)": (x) => x.value,
  "delimited(Y, X, Z)": (x) => x.value,
  "separatedPair(X, Z, Y)": (x, y) => all(x, y),
  "struct({ a: X, _b: Z, c: Y })": (x, y) => named({ a: x.value, c: y.value }),
  "opt(X)": maybe,
  "alt(X, Y)": (x, y) => any(x, y),
  "alt(X, Y, Z)": any,
  "alt(struct({ a: X }), struct({ b: Y }))": (x, y) => (random) =>
    named(random.oneIn(2) ? { a: x.value } : { b: y.value })(random),
  "many0(X)": (x) => some(x),
  "many1(X)": (x) => some(x, 1),
  "manyMN(1, 2, X)": (x) => some(x, 1),
  "count(X, u8)": (x) => some(x),
  "untilEnd(X)": (x) => some(x),
  "terminated(many0(X), Y)": (x) => some(x),
  "terminated(many0(preceded(not(Y), X)), Y)": (x) => some(x),
  "many0(terminated(X, Y))": (x) => some(x),
  "manyTill(X, Y)": (x, y) => all({ ...x, value: some(x) }, y),
  "map(manyTill(X, Y), (both) => both.toReversed(), (both) => both.toReversed())": (x, y) =>
    all(y, { ...x, value: some(x) }),
  "repeatUntil(X, (v) => small(v) < 2)": (x) => some(x, 1),
  "separatedList0(Y, X)": (x) => some(x),
  "separatedList1(Y, X, { trailing: true })": (x) => some(x, 1),
  "permutation(X, Y)": (x, y) => all(x, y),
  "terminated(X, not(Y))": (x) => x.value,
  "terminated(X, peek(Y))": (x) => x.value,
  "preceded(not(Y), X)": (x) => x.value,
  "preceded(peek(Y), X)": (x) => x.value,
  "pair(peek(Y), X)": (x, y) => all(y, x),
  "pair(peek(Y), alt(X, preceded(Y, Z)))": (x, y, z) => all(y, { ...x, value: any(x, z) }),
  "pair(terminated(peek(Y), skip(2)), X)": (x, y) => all(y, x),
  "text.token(X)": (x) => x.value,
  "cond(bool, X)": maybe,
  "dispatch(u8, { 0: X, 97: Y })": (x, y) => any(x, y),
  "within(u8, X)": (x) => x.value,
  "within(text.u8, X)": (x) => x.value,
  "lengthValue(4, X)": (x) => x.value,
  "checksummed(X, u8, codecs.xor8)": (x) => x.value,
  "cut(X)": (x) => x.value,
  "lazy(() => X)": (x) => x.value,
  "verify(X, usual)": (x) => x.value,
  "terminated(X, align(2))": (x) => x.value,
  "terminated(tuple(at(u8, X), Y), rest)": (x, y) => all(x, y),
  "terminated(tuple(at(u8, X), at(u8, Y)), rest)": (x, y) => all(x, y),
  "struct({ a: X, _c: text.u8, b: Y }).computed(({ a }) => ({ _c: a.map(small) }))": (x, y) =>
    named({ a: x.value, b: y.value }),
  "struct({ a: X, _c: u8 }).computed((_, own) => ({ _c: own.map(codecs.xor8) }))": (x) => named({ a: x.value }),
  "many0(stateful(0, (_, v) => small(v), (n) => terminated(X, cond(n, Y))))": (x) => some(x),
  "recursive((self) => struct({ a: X, next: opt(preceded(Y, self)) }))": (x) =>
    function chain(random) {
      return { a: x.value(random), next: random.oneIn(2) ? undefined : chain(random) };
    },
};

function piece(random: Random, release: Library, mode: Mode, depth: number): Piece {
  if (depth === 0) {
    const source = random.pick(random.pick(LEAVES[mode]));
    const pool = poolOf(release, source, mode);
    return { source, value: (dice) => pool[dice.below(1 + dice.below(pool.length))] };
  }
  const [template, join] = random.pick(Object.entries(JOINS));
  const [X, Y, Z] = random.list(3, 3, () => piece(random, release, mode, random.oneIn(2) ? 0 : depth - 1));
  return { source: template.replace(/\b[XYZ]\b/g, (hole) => ({ X, Y, Z })[hole].source), value: join(X, Y, Z) };
}

export const randomJunction = (random: Random, release: Library): Piece =>
  piece(random, release, random.pick(["text", "bytes"] as const), random.pick([1, 1, 2, 2, 3]));
