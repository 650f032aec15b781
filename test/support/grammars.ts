// Random grammars over every kind of node. A grammar is made as source, so a failing case prints as code.
import { ANYWHERE, BITS, BYTES, REGEXES, TEXT, UNRELEASED_LEAVES } from "./leaves.js";
import type { Random } from "./random.js";

export type Mode = "bytes" | "text" | "bits";

/** What a property cannot allow in its grammars. */
export interface Restrictions {
  /** `complete` answers before the input has ended. */
  noComplete?: boolean;
  /** Allows `regex`, so the grammar reads complete strings only. */
  regex?: boolean;
  /** Only what release 1.0 has. */
  released?: boolean;
  /** Only parts that can be reversed and that show where they end, so that every value they read has bytes. */
  reversible?: boolean;
}

interface Place extends Restrictions {
  readonly random: Random;
  readonly mode: Mode;
  readonly depth: number;
  /** The refs in scope, and the recursive or shared parsers in scope for this mode. */
  readonly refs: readonly string[];
  readonly parsers: readonly string[];
}

/** What has no inverse, reads on until something stops it, depends on its place, or leaves its bytes to a search. */
const IRREVERSIBLE = new RegExp(
  "plain|text\\.|[mM]any|List|opt\\(|alt\\(|permutation|[uU]ntil|While|Till|isA|isNot|rest|eof|position|spanned|peek|not\\(|" +
    "flatMap|P, small|at\\(|expression|mapParser|allConsuming|recognize|consumed|usual|success|align|bit\\.bytes|lengthValue|taggedFields|recover|letters|atLast|deferred|bcd\\(N",
);

const UNRELEASED = /taggedFields|recover|transformed|letters|atLast|deferred|"end"|align:/;

const isAllowed = ({ reversible, released }: Restrictions, source: string) =>
  !(reversible && IRREVERSIBLE.test(source)) && !(released && UNRELEASED.test(source));

function leaf(place: Place): string {
  const source = anyLeaf(place);
  return isAllowed(place, source) ? source : leaf(place);
}

function anyLeaf({ random, mode, refs, parsers, regex, released }: Place): string {
  if (parsers.length > 0 && random.oneIn(3)) return random.pick(parsers);
  if (refs.length > 0 && random.oneIn(8)) return random.pick(refs);
  if (refs.length > 0 && mode !== "bits" && random.oneIn(10)) {
    const tag = `${mode === "text" ? "text." : ""}tag(${random.pick(refs)}.map(letters))`;
    return random.pick([tag, tag, `text.takeUntil(${tag})`]);
  }
  if (random.oneIn(14)) return random.pick(ANYWHERE);
  if (!released && random.oneIn(8)) return random.pick(UNRELEASED_LEAVES[mode]);
  if (mode === "bits") return random.pick(BITS);
  if (mode === "text" && regex && random.oneIn(4)) return random.pick(REGEXES);
  return random.pick(mode === "text" || random.oneIn(6) ? TEXT : BYTES);
}

const UNRELEASED_SIZES: Record<Mode, string[]> = {
  bytes: ["bcd(1)", "scaled(u8, { offset: -2 })"],
  text: ["text.digits(1)"],
  bits: ["scaled(bit.take(2), { offset: 1 })"],
};

function size({ random, mode, refs, released, reversible }: Place): string {
  if (refs.length > 0 && !random.oneIn(4)) {
    const ref = random.pick(refs);
    if (reversible) return random.pick([ref, `${ref}.map((n) => (typeof n === "number" ? 2 * n : -1))`]);
    if (!released && random.oneIn(8)) return `${ref}.map((v) => [small(v)]).get(0)`;
    const derived = `derive([${ref}, ${random.pick(refs)}], (a, b) => small(a) + small(b))`;
    return random.pick([ref, `${ref}.map(small)`, `${ref}.map(small, same)`, derived]);
  }
  if (random.oneIn(3)) return String(random.below(5));
  if (!released && random.oneIn(8)) return random.pick(UNRELEASED_SIZES[mode]);
  if (mode === "bits") return random.pick(["bit.take(2)", "bit.signed(3)"]);
  if (mode === "text") return random.pick(["map(text.anyChar, small)", "text.u8"]);
  return random.pick(["u8", "u8", "i8", "varU32", "varU64", reversible ? "leU16" : "map(u8, small, same)"]);
}

function struct(place: Place): string {
  const { random, depth } = place;
  const refs: string[] = [];
  const numbers: string[] = [];
  const fields = (): string => {
    const inner = { ...place, depth: depth - 1, refs: [...place.refs, ...(place.reversible ? numbers : refs)] };
    const entries = random.list(1, 3, () => {
      refs.push(`${random.oneIn(3) ? "_" : ""}f${depth}x${refs.length}`);
      if (random.oneIn(3)) numbers.push(refs.at(-1));
      const parser = numbers.includes(refs.at(-1))
        ? size({ ...inner, refs: [] }).replace(/^\d$/, "success($&)")
        : any(inner);
      return `${refs.at(-1)}: ${parser}`;
    });
    return `{ ${entries.join(", ")} }`;
  };
  const computed = new Set<string>();
  const rule = (): string => {
    const name = random.pick(refs);
    if (place.released || place.reversible || !random.oneIn(5) || computed.has(name)) return "";
    computed.add(name);
    const ref = random.pick(["own.map(sum)", `${random.pick([...refs, ...place.refs])}.map(small)`, random.pick(refs)]);
    return `.computed(({ ${refs.join(", ")} }, own) => ({ ${name}: ${ref} }))`;
  };
  const extension = (): string => `.extend(({ ${refs.join(", ")} }) => (${fields()}))${rule()}`;
  return `struct(${fields()})${rule()}${random.list(0, 2, extension).join("")}`;
}

function each(place: Place): string {
  const { depth, refs } = place;
  const list = `count(${leaf(place)}, ${size(place)})`;
  const item = any({ ...place, depth: depth - 1, refs: place.reversible ? refs : [...refs, `m${depth}`] });
  return `struct({ list: ${list} }).extend(({ list }) => ({ items: each(list, (m${depth}) => ${item}) }))`;
}

function statefulLoop(place: Place): string {
  const { random, depth, refs } = place;
  const body = any({ ...place, depth: depth - 1, refs: [...refs, `s${depth}`] });
  const item = `stateful(${random.pick(["1", ...(place.reversible ? [] : refs)])}, (state, v) => small([state, small(v)]), (s${depth}) => ${body})`;
  return random.oneIn(2) && !place.reversible ? `many0(${item})` : `count(${item}, ${size(place)})`;
}

/** In a template P is any parser, L a primitive, N a size, K a selector, and B or Y a parser of bits or bytes. */
const STRUCTURAL = [
  ...["tuple(P, P)", "tuple(P, P, P)", "tuple(L, L, L)", "tuple()", "preceded(P, P)", "terminated(P, P)"],
  ...["delimited(L, P, L)", "alt(P, P)", "alt(P, P)", "alt(P, P, P)", "opt(P)", "permutation(P, P)"],
  ...["permutation(opt(L), P, L)", "cond(K, P)", "dispatch(K, { 0: P, 1: P })", "dispatch(K, { 1: P, a: L }, P)"],
  ...["tagged(K, { x: [0, P], y: [1, P] })", "tagged(K, { x: [1, P] }, { otherwise: P })"],
  ...["many0(P)", "many1(P)", "manyMN(1, 2, P)", "manyMN(0, 0, P)", "many0Count(P)", "manyTill(P, L)", "untilEnd(P)"],
  ...["separatedList0(L, P)", "separatedList1(L, P, { trailing: true })", "repeatUntil(P, (v) => small(v) === 0)"],
  ...["foldMany1(P, () => [], (all, v) => (all.push(small(v)), all))", "count(P, N)", "count(P, N)"],
  ...["map(P, same, same)", "map(P, small)", "verify(P, usual)", "mapRes(P, usualOrThrow, same)", "value(7, P)"],
  ...["mapOpt(P, same, same)", "flatMap(P, choose(P, P))", "flatMap(L, (v) => count(L, small(v)))", "spanned(P)"],
  ...[
    "peek(P)",
    "not(P)",
    "cut(P)",
    "complete(P)",
    "allConsuming(P)",
    'context("label", P)',
    'expecting("a token", P)',
    "lazy(() => P)",
  ],
  "taggedFields(K, { x: [0, P], y: [1, L, { repeated: true }], z: [2, L, { default: 1 }] })",
  'taggedFields(K, { x: [1, P, { optional: true }], _y: [0, L, { optional: true }] }, { otherwise: L, duplicates: "last" })',
  "within(N, taggedFields(K, { x: [1, L] }, { otherwiseFor: (key) => count(L, key.map(small)) }))",
  ...["recover(P, L, placeOf)", "untilEnd(recover(P, L, placeOf))"],
  ...["memo(P)", "within(N, P)", "lengthValue(N, P)", "lengthValue(N, P)"],
  ...["plainPair(P, P)", "plainOpt(P)", "plainVerify(P)", "heavy(P, 80)", "heavy(P, 160)", "heavy(P, 410)"],
];
const TEXTUAL = ["text.recognize(P)", "text.consumed(P)", "text.takeUntil(P)", "text.take(N)", "mapParser(T, P)"];
const TEMPLATES: Record<Mode, string[]> = {
  bits: [...STRUCTURAL, "bit.bytes(Y)", "bit.bytes(Y)", "bit.bytes(Y)", "skip(N)"],
  text: [
    ...STRUCTURAL,
    ...TEXTUAL,
    ...["deferred(P)", "within(N, deferred(P))"],
    "expression(L, { infix: [{ op: L, precedence: 1, associativity: 'none', apply: (a, b) => [a, b] }] })",
  ],
  bytes: [
    ...STRUCTURAL,
    ...TEXTUAL.slice(0, 4),
    ...["take(N)", "skip(N)", "string(N)", "paddedString(N)", "typedArray(leU16, N)", "takeUntil(peek(P))"],
    ...[
      "writable(u8, (byte) => Uint8Array.of(byte))",
      "recognize(P)",
      "consumed(P)",
      "mapParser(take(N), P)",
      "mapParser(map(take(N), (b) => b.slice()), P)",
    ],
    ...["at(N, P)", "at(N, P)", 'lengthValue(N, at(N, P, { from: "region" }))', 'at(N, P, { from: "region" })'],
    "transformed(take(N), { decode: reversed, encode: reversed }, P)",
    ...['at(N, P, { from: "end" })', 'lengthValue(N, at(N, P, { from: "end", align: 2 }))'],
    ...["terminated(at(N, P), rest)", 'within(N, terminated(tuple(at(N, P, { from: "region" }), P), rest))'],
    "terminated(tuple(at(u8, P), at(u8, P, { align: 2 }), P), rest)",
    ...["atLast(P)", "atLast(tuple(L, P), { max: 3 })", "lengthValue(N, atLast(preceded(tag([1]), P)))"],
    ...["deferred(P)", "within(N, deferred(P))", "lengthValue(N, plainOpt(at(N, P)))"],
    ...["checksummed(P, u8, sum)", "checksummed(P, u8, sum, { before: true })"],
    ...["bits(B)", "bits(B)", "bits(B)", 'bits(B, { order: "lsb" })'],
  ],
};

const UNRELEASED_TEMPLATES: Record<Mode, string[]> = {
  bytes: [
    "lengthValue(N, P, { fill: 97 })",
    "bcd(N || 1)",
    "paddedString(N, { fill: 1 })",
    "checksummed(P, u8, codecs.xor8)",
  ],
  text: ["lengthValue(N, P, { fill: 97 })"],
  bits: ["lengthValue(N, P, { fill: 0x5a })", "skip(N, { fill: 0xc3 })"],
};

function any(place: Place): string {
  const { random, mode, depth, refs, parsers } = place;
  if (depth <= 0 || random.oneIn(8)) return leaf(place);
  const inner = { ...place, depth: depth - 1 };
  const naming = { ...inner, parsers: [...parsers, `p${depth}`] };
  const roll = random.below(30);
  if (roll < 4) return struct(place);
  if (roll === 4) return each(place);
  if (roll === 7 && !place.released) return statefulLoop(place);
  if (roll === 5 && !place.reversible)
    return `recursive((p${depth}) => alt(tuple(${leaf(inner)}, ${any(naming)}), ${any(inner)}))`;
  if (roll === 6 && !place.reversible) {
    return `twice(memo(${any(inner)}), (p${depth}) => alt(tuple(p${depth}, ${any(naming)}), ${any(naming)}))`;
  }
  const template = random.pick((!place.released && random.oneIn(16) ? UNRELEASED_TEMPLATES : TEMPLATES)[mode]);
  if ((place.noComplete && template.startsWith("complete")) || !isAllowed(place, template)) return any(place);
  const selector = () => {
    if (refs.length > 0 && random.oneIn(2)) return random.pick(refs);
    return mode === "bits" ? "bit.take(1)" : mode === "text" ? "text.anyChar" : random.pick(["u8", "bool", "varU64"]);
  };
  const holes = {
    P: () => any(inner),
    L: () => leaf(inner),
    N: () => size(inner),
    K: selector,
    T: () => random.pick(["text.take(2)", 'text.isNot(",")', "map(text.alpha1, (s) => s.toUpperCase())"]),
    B: () => any({ ...inner, mode: "bits", parsers: [] }),
    Y: () => any({ ...inner, mode: "bytes", parsers: [] }),
  };
  return template.replace(/\b[PLNKTBY]\b/g, (hole) => holes[hole]());
}

/** The source of a random grammar; `build` makes a parser of it. */
export function randomGrammar(random: Random, mode: Mode, restrictions: Restrictions = {}): string {
  const source = any({ random, mode, depth: 1 + random.below(4), refs: [], parsers: [], ...restrictions });
  return mode === "bits" ? `bits(${source}, { order: "${random.pick(["msb", "lsb"])}" })` : source;
}
