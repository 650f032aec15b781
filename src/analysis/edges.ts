// First and follow sets, by which the writer knows that its output has one reading. `many(tag("a"))` reads back as it
// was written unless an "a" follows it. So each node has a first set, and a set of bytes that must not follow it. Where
// the first set of one part meets the forbidden set of the part before, there is a clash: an LL(1) conflict. The step
// that writes a node with a clash has the output read back.

import { isEqual } from "../core/difference.js";
import { branchesOf, type DispatchNode, isByte, selectsByByte } from "../kinds/dispatch.js";
import type { Node, WrapperNode } from "../kinds/node.js";
import type { RegionNode } from "../kinds/region.js";
import type { ReparseNode } from "../kinds/reparse.js";
import type { RepeatNode } from "../kinds/repeat.js";
import type { ScanNode } from "../kinds/scan.js";
import { constantSize } from "../kinds/support/analysis.js";
import type { Row } from "../kinds/support/rows.js";
import type { Walk } from "../kinds/support/walk.js";
import type { TaggedFieldsNode } from "../kinds/tagged-fields.js";

/** A set of bytes: bit n stands for the byte n. Among bits a set is all or nothing. */
export type ByteSet = bigint;

/** The set of all 256 bytes. */
export const EVERY_BYTE: ByteSet = (1n << 256n) - 1n;

/** A member of a first set: at the end of input the node fails with a cut, so no alternative is tried. */
export const THE_END: ByteSet = 1n << 256n;

/** A node that enters more `lazy` parsers than this before it consumes input is taken to be left-recursive. */
export const MOST_PROBED = 8;

/** How a node begins and ends, as far as its neighbours can tell. */
export interface Edges {
  /** The first set. On any other byte the node mismatches or, if it is nullable, may match nothing. */
  readonly starts: ByteSet;
  /** It is nullable: it can match without consuming input. */
  readonly empty: boolean;
  /** It may be written as no bytes. A nullable node need not be, as a `lineEnding` that could also be `eof` is not. */
  readonly blank: boolean;
  /** The bytes that its follow set must not hold. For `digit1` they are the digits, which it would read too. */
  readonly stops: ByteSet;
  /** Its direct children conflict, as in `tuple(digit1, digit1)`, so they may not read back as written. */
  readonly clash: boolean;
  /** How many `lazy` parsers it can enter before it consumes input. */
  readonly probes: number;
}

/** The edges of a node that matches no input. It is the identity of `union`. */
export const NEVER: Edges = { starts: 0n, empty: false, blank: false, stops: 0n, clash: false, probes: 0 };
/** The edges of a node that matches without input. It is the identity of `followedBy`. */
export const NOTHING: Edges = { ...NEVER, empty: true, blank: true };
const SOME_BYTES: Edges = { ...NEVER, starts: EVERY_BYTE };
/** The edges of data of any length whose end is known without looking at what follows. */
export const ANY_BYTES: Edges = { ...NOTHING, starts: EVERY_BYTE };
const TO_THE_END: Edges = { ...ANY_BYTES, stops: EVERY_BYTE };
/** The safe answer for a node that cannot be analysed: it conflicts with every neighbour. */
export const UNKNOWN: Edges = { ...TO_THE_END, starts: EVERY_BYTE | THE_END, clash: true };

/** Gives the edges of a child. */
export type EdgesOf = (node: Node) => Edges;

/** The set of some bytes. */
export const setOf = (bytes: Iterable<number>): ByteSet =>
  [...bytes].reduce((set, byte) => set | (1n << BigInt(byte)), 0n);

/** Concatenation. A nullable part lets the sets of its neighbour show through. */
export function followedBy(first: Edges, second: Edges): Edges {
  return {
    starts: first.starts | (first.empty ? second.starts : 0n),
    empty: first.empty && second.empty,
    blank: first.blank && second.blank,
    stops: second.stops | (second.blank ? first.stops : 0n),
    clash: first.clash || second.clash || (first.stops & second.starts) !== 0n,
    probes: Math.max(first.probes, first.empty ? second.probes : 0),
  };
}

/** Alternation where a selector picks the branch, as in `dispatch`, so first sets may overlap. */
export function union(one: Edges, other: Edges): Edges {
  return {
    starts: one.starts | other.starts,
    empty: one.empty || other.empty,
    blank: one.blank || other.blank,
    stops: one.stops | other.stops,
    clash: one.clash || other.clash,
    probes: Math.max(one.probes, other.probes),
  };
}

/** Ordered choice. It clashes if `earlier` is nullable or the first sets overlap: it could read what `later` wrote. */
function orElse(earlier: Edges, later: Edges): Edges {
  const both = union(earlier, later);
  const clash = both.clash || earlier.empty || (earlier.starts & (later.starts | THE_END)) !== 0n;
  return { ...both, stops: both.stops | (later.blank ? earlier.starts : 0n), clash };
}

/** Repetition. A blank item clashes, since an empty match stops a loop or counts against a limit. */
const several = (item: Edges, mayBeNone: boolean): Edges => ({
  ...item,
  empty: mayBeNone || item.empty,
  blank: mayBeNone || item.blank,
  clash: item.blank || followedBy(item, item).clash,
});

/** A size and then that much `data`, which is nullable unless the size is a constant above 0. */
function sized(
  size: Node,
  of: EdgesOf,
  data: (mayBeNone: boolean) => Edges = (none) => (none ? ANY_BYTES : SOME_BYTES),
): Edges {
  const edges = data(!constantSize(size));
  if (size.kind !== "measure") return followedBy(of(size), edges);
  return size.what === "remaining" ? { ...edges, stops: EVERY_BYTE } : edges;
}

/** Whether the item at `index` is a `takeUntil` of the literal after it, as in a C string. Those two never clash. */
export function endsWithNext({ items }: Row, index: number): boolean {
  const [item, next] = [items[index], items[index + 1]];
  if (item.kind !== "until" || item.end.kind !== "literal" || next?.kind !== "literal") return false;
  const { bytes } = item.end;
  // A marker that begins as it ends, such as "\n\n", may be found early, where the data ends in a part of it.
  const overlapsItself = (_: number, at: number): boolean =>
    at > 0 && isEqual(bytes.subarray(at), bytes.subarray(0, -at));
  const isFoundInPlace =
    item.stride === 1 ? bytes.length > 0 && !bytes.some(overlapsItself) : bytes.length === item.stride;
  return isFoundInPlace && isEqual(bytes, next.bytes);
}

const ofRow = (node: Row, of: EdgesOf): Edges =>
  node.items.reduce(
    (edges: Edges, item, index) => followedBy(edges, endsWithNext(node, index) ? ANY_BYTES : of(item)),
    NOTHING,
  );

/** The edges of a run of characters or bytes. */
export function ofScan({ set: { table, asciiOnly }, text, min, max, size }: ScanNode, of: EdgesOf): Edges {
  const wide = text && !asciiOnly ? EVERY_BYTE ^ ((1n << 128n) - 1n) : 0n;
  const starts = table ? setOf([...table.keys()].filter((code) => table[code] === 1)) | wide : EVERY_BYTE;
  const run = { ...NEVER, starts, empty: min === 0, blank: min === 0, stops: size || min === max ? 0n : starts };
  return size ? sized(size, of, () => run) : run;
}

function ofDispatch(node: DispatchNode, of: EdgesOf): Edges {
  const { selector, cases } = node;
  const edges = followedBy(of(selector), branchesOf(node).map(of).reduce(union, NEVER));
  return selectsByByte(node) ? { ...edges, starts: setOf(cases.map(({ key }) => key).filter(isByte)) } : edges;
}

/** The bytes that each part of a list must not start with, or the part before it would read on. */
export interface ListClashes {
  readonly item: ByteSet;
  readonly separator: ByteSet;
  readonly end: ByteSet;
  /** No first byte can show that the list has one reading. */
  readonly always: boolean;
}

/** The edges of an open-ended list, and the conflicts between its parts. */
export function ofRepeat(
  { item, separator, till, toEnd, isLast, min }: RepeatNode,
  of: EdgesOf,
): Edges & { readonly clashes: ListClashes } {
  const [first, gap, end] = [item, separator, till].map((part) => part && of(part)) as [Edges, Edges?, Edges?];
  const next = gap ? followedBy(gap, first) : first;
  const last = first.stops | (first.blank ? next.stops : 0n);
  // The list ends where one more item fails, unless something else says where.
  const further = toEnd ? EVERY_BYTE : isLast || end ? 0n : next.starts | (min === 0 ? first.starts : 0n);
  const endsByFailing = !toEnd && !isLast && !end;
  // An empty match is an error where the reader looks for one more item, and only a separator can keep it from that.
  const isKeptApart = gap !== undefined && !gap.empty && min > 0 && endsByFailing;
  const mayMatchNothing = (endsByFailing ? first.empty : first.blank) && !isKeptApart;
  const clashes = {
    item: first.starts & ((gap?.stops ?? 0n) | (!gap || gap.blank ? first.stops : 0n) | (end?.starts ?? 0n)),
    separator: (gap?.starts ?? 0n) & last,
    end: (end?.starts ?? 0n) & last,
    always: mayMatchNothing || (further & THE_END) !== 0n || (end !== undefined && (end.empty || gap !== undefined)),
  };
  // Where an item matches nothing, the reader stops with an error that no alternative mends, whatever the next byte is.
  const starts = next.empty
    ? EVERY_BYTE | first.starts | (toEnd ? 0n : THE_END)
    : first.starts | (first.empty ? next.starts : 0n);
  const items = {
    ...several(first, min === 0),
    starts,
    stops: last | further,
    probes: Math.max(first.probes, next.probes),
  };
  const clash = clashes.always || (clashes.item | clashes.separator | clashes.end) !== 0n;
  return { ...(end ? followedBy(items, end) : items), clash, clashes };
}

/** `mapParser(take(n), p)` as the region that it amounts to, or `undefined` for any other source. */
export function regionOf({ source, inner }: ReparseNode): RegionNode | undefined {
  if (source.kind !== "take" || source.codec) return undefined;
  // It is never read, and `regionNode` would bring the reader of regions into every bundle that writes.
  return {
    kind: "region",
    children: [source.size, inner],
    size: source.size,
    inner,
    exact: false,
  } as unknown as RegionNode;
}

function ofRegion({ size, inner }: RegionNode, of: EdgesOf): Edges {
  // A region of size 0 still runs its parser, which may cut or recurse before any input is consumed.
  const edges = sized(size, of);
  if (!edges.empty) return edges;
  const { starts, probes } = of(inner);
  return { ...edges, starts: edges.starts | (starts & THE_END), probes: Math.max(edges.probes, probes) };
}

/** taggedFields fails on an unknown tag, but can fail on empty input too, so its first set is unknown. */
function ofTaggedFields(node: TaggedFieldsNode, of: EdgesOf): Edges {
  // An entry that clashes also clashes with the next, so `several` keeps its clash.
  return { ...several(ofDispatch(node.entry, of), true), starts: EVERY_BYTE, stops: EVERY_BYTE };
}

/** A `cut` ends the parse and a `recover` skips, whatever the next byte is. So both clash with every later option. */
const takesAnyStart = ({ inner }: WrapperNode, of: EdgesOf): Edges => ({
  ...of(inner),
  starts: EVERY_BYTE | THE_END,
  empty: true,
  blank: true,
});

const someBytes = (): Edges => SOME_BYTES;
const unknown = (): Edges => UNKNOWN;

/** The edges of each kind, from those of its children. `of` gives those with `clash` cleared. */
export type EdgesTable = Walk<[of: EdgesOf], Edges>;

/** The edges that hold for any input which a node reads. */
export const EDGES: EdgesTable = {
  leaf: unknown,
  wrapper: ({ inner }, of) => of(inner),
  number: someBytes,
  varint: someBytes,
  bitField: ({ width }) => (width > 0 ? SOME_BYTES : NOTHING),
  literal: ({ bytes }) => (bytes.length > 0 ? { ...NEVER, starts: setOf([bytes[0]]) } : NOTHING),
  value: () => NOTHING,
  measure: ({ what }) => (what === "end" || what === "remaining" ? { ...NOTHING, stops: EVERY_BYTE } : NOTHING),
  take: ({ size }, of) => sized(size, of),
  scan: ofScan,
  sequence: ofRow,
  struct: ofRow,
  choice: ({ options }, of) => options.map(of).reduce(orElse, NEVER),
  permutation: unknown,
  dispatch: ofDispatch,
  repeat: ofRepeat,
  count: ({ size, item }, of) => sized(size, of, (mayBeNone) => several(of(item), mayBeNone)),
  each: ({ item }, of) => several(of(item), true),
  flatMap: unknown,
  lazy: (node, of) => ({ ...of(node.resolve()), probes: of(node.resolve()).probes + 1 }),
  region: ofRegion,
  reparse: (node, of) => {
    const region = regionOf(node);
    return region ? ofRegion(region, of) : { ...of(node.source), clash: true };
  },
  pointer: unknown,
  deferred: unknown,
  bits: ({ inner }, of) => ({
    ...of(inner),
    starts: EVERY_BYTE | of(inner).starts,
    stops: of(inner).stops && EVERY_BYTE,
  }),
  peek: unknown,
  not: unknown,
  cut: takesAnyStart,
  progress: ({ inner }, of) => ({ ...of(inner), clash: of(inner).empty }),
  writable: ({ inner }, of) => ({ ...of(inner), clash: true }),
  checksum: ({ body, stored, before }, of) =>
    before ? followedBy(of(stored), of(body)) : followedBy(of(body), of(stored)),
  echo: () => ANY_BYTES,
  taggedFields: ofTaggedFields,
  recover: takesAnyStart,
};
