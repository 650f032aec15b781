// The one table that names every kind. A row is a family, then where the kind's value comes from, then any flags.
// It would add 250 gzipped bytes to a bundle, so only the type checker reads it. Code that asks for a flag at run time
// uses that flag's set, below the table, and the type checker holds each set equal to the rows.
import type { Node, WrapperNode } from "./node.js";

/** Family: it reads input itself, or none. A child only gives it a size or an end marker. */
export const LEAF = 0;
/** Family: it runs `inner` at the cursor and consumes what that does. It may change the value or the failure. */
export const WRAPPER = 1;
/** Family: any other kind. It runs several nodes, or one in another place, as `peek` and `pointer` do. */
export const COMPOSITE = 2;

/** Value: it makes its own, from the input or with a callback. */
export const OWN_VALUE = 3;
/** Value: that of `inner`, unchanged. */
export const INNER_VALUE = 4;
/** Value: that of one of its children, or a list or an object of theirs. */
export const PARTS_VALUE = 5;

/** Flag: it reads exactly as `inner` does, but for the details of an error. An engine that keeps none runs `inner`. */
export const READS_AS_INNER = 6;
/** Flag: a wrapper that does more than run `inner` once and judge the outcome, as `memo` does when it skips it. */
export const STEERS = 7;
/** Flag: it never reads again the input that a child has passed, so a stream may drop that. Safe to leave out. */
export const FORWARD_ONLY = 8;
/** Flag: it looks at no child's value, so a file need not load one if its own is unused. Safe to leave out. */
export const IGNORES_VALUES = 9;
/** Flag: it runs a grammar that is not among its children, which may hold any kind. */
export const OPAQUE = 10;
/** Flag: it may look refs up in `cursor.frame` itself, so generated code must make frames. */
export const READS_FRAMES = 11;
/** Flag: its value, or code that it calls, may keep the cursor or its source after the parse. */
export const KEEPS_CURSOR = 12;
/** Flag: it jumps, or can tell one page of a file from partial input, so it is never tried on a page alone. */
export const NON_LOCAL = 13;
/** Flag: every match begins with a match of its first child, so `atLast` can search for a tag there. Safe to leave out. */
export const BEGINS_WITH_CHILD = 14;
/** Flag: where its first child mismatches it does too, and calls no callback, so `alt` can pass it over. Safe to leave out. */
export const FAILS_WITH_CHILD = 15;
/** Flag: a wrapper that `emitFixed` can read in place: `map`, or one that reads as `inner`. Safe to leave out. */
export const INLINED = 16;
/** Flag: a wrapper that takes any bytes written for `inner`, so they need not be read back for its sake. Safe to leave out. */
export const WRITES_AS_INNER = 17;

type Value = typeof OWN_VALUE | typeof INNER_VALUE | typeof PARTS_VALUE;

/** What a row may hold after its family and its value. A flag that is not safe to leave out must be set if true. */
type Flag =
  | typeof READS_AS_INNER
  | typeof STEERS
  | typeof FORWARD_ONLY
  | typeof IGNORES_VALUES
  | typeof OPAQUE
  | typeof READS_FRAMES
  | typeof KEEPS_CURSOR
  | typeof NON_LOCAL
  | typeof BEGINS_WITH_CHILD
  | typeof FAILS_WITH_CHILD
  | typeof INLINED
  | typeof WRITES_AS_INNER;

/** Every wrapper has an `inner` and no leaf has one, which is how `handlerFor` tells them apart without this table. */
type TraitsOf<N extends Node> = N extends { inner: Node }
  ? readonly [typeof WRAPPER | typeof COMPOSITE, Value, ...Flag[]]
  : readonly [typeof LEAF | typeof COMPOSITE, Exclude<Value, typeof INNER_VALUE>, ...Flag[]];

/** The traits of each kind. */
export const TRAITS = {
  number: [LEAF, OWN_VALUE],
  varint: [LEAF, OWN_VALUE],
  bitField: [LEAF, OWN_VALUE],
  literal: [LEAF, OWN_VALUE],
  regex: [LEAF, OWN_VALUE],
  value: [LEAF, OWN_VALUE],
  measure: [LEAF, OWN_VALUE],
  take: [LEAF, OWN_VALUE, FAILS_WITH_CHILD],
  scan: [LEAF, OWN_VALUE],
  until: [LEAF, OWN_VALUE],
  echo: [LEAF, OWN_VALUE, READS_FRAMES],
  plain: [LEAF, OWN_VALUE, OPAQUE, READS_FRAMES, KEEPS_CURSOR],

  sequence: [COMPOSITE, PARTS_VALUE, FORWARD_ONLY, BEGINS_WITH_CHILD],
  struct: [COMPOSITE, PARTS_VALUE, BEGINS_WITH_CHILD],
  choice: [COMPOSITE, PARTS_VALUE, IGNORES_VALUES],
  permutation: [COMPOSITE, PARTS_VALUE, IGNORES_VALUES],
  dispatch: [COMPOSITE, PARTS_VALUE, FORWARD_ONLY],
  repeat: [COMPOSITE, PARTS_VALUE],
  count: [COMPOSITE, PARTS_VALUE, FORWARD_ONLY, FAILS_WITH_CHILD],
  each: [COMPOSITE, PARTS_VALUE, FORWARD_ONLY],
  taggedFields: [COMPOSITE, PARTS_VALUE, FORWARD_ONLY],
  lazy: [COMPOSITE, PARTS_VALUE, FORWARD_ONLY, IGNORES_VALUES, OPAQUE, READS_FRAMES, KEEPS_CURSOR],
  flatMap: [COMPOSITE, OWN_VALUE, OPAQUE, READS_FRAMES, KEEPS_CURSOR],
  region: [COMPOSITE, INNER_VALUE],
  reparse: [COMPOSITE, INNER_VALUE],
  pointer: [COMPOSITE, INNER_VALUE, NON_LOCAL],
  deferred: [COMPOSITE, OWN_VALUE, READS_FRAMES, KEEPS_CURSOR, NON_LOCAL],
  bits: [COMPOSITE, INNER_VALUE, IGNORES_VALUES],
  peek: [COMPOSITE, INNER_VALUE, IGNORES_VALUES, FAILS_WITH_CHILD],
  not: [COMPOSITE, OWN_VALUE],

  map: [WRAPPER, OWN_VALUE, FORWARD_ONLY, BEGINS_WITH_CHILD, FAILS_WITH_CHILD, INLINED],
  span: [WRAPPER, OWN_VALUE, BEGINS_WITH_CHILD, FAILS_WITH_CHILD],
  checksum: [WRAPPER, PARTS_VALUE, READS_AS_INNER, BEGINS_WITH_CHILD],
  recover: [WRAPPER, OWN_VALUE, STEERS, READS_FRAMES, KEEPS_CURSOR, NON_LOCAL, WRITES_AS_INNER],
  cut: [WRAPPER, INNER_VALUE, FORWARD_ONLY, IGNORES_VALUES, WRITES_AS_INNER],
  progress: [WRAPPER, INNER_VALUE, FORWARD_ONLY, IGNORES_VALUES, FAILS_WITH_CHILD, WRITES_AS_INNER],
  context: [
    WRAPPER,
    INNER_VALUE,
    FORWARD_ONLY,
    IGNORES_VALUES,
    READS_AS_INNER,
    BEGINS_WITH_CHILD,
    FAILS_WITH_CHILD,
    INLINED,
  ],
  expecting: [
    WRAPPER,
    INNER_VALUE,
    FORWARD_ONLY,
    IGNORES_VALUES,
    READS_AS_INNER,
    BEGINS_WITH_CHILD,
    FAILS_WITH_CHILD,
    WRITES_AS_INNER,
  ],
  writable: [
    WRAPPER,
    INNER_VALUE,
    FORWARD_ONLY,
    IGNORES_VALUES,
    READS_AS_INNER,
    BEGINS_WITH_CHILD,
    FAILS_WITH_CHILD,
    INLINED,
  ],
  complete: [WRAPPER, INNER_VALUE, IGNORES_VALUES, NON_LOCAL, WRITES_AS_INNER],
  early: [WRAPPER, INNER_VALUE, WRITES_AS_INNER],
  memo: [WRAPPER, INNER_VALUE, STEERS, FORWARD_ONLY, NON_LOCAL, WRITES_AS_INNER],
  stateLoop: [WRAPPER, INNER_VALUE, STEERS],
  stateItem: [WRAPPER, INNER_VALUE, STEERS, FORWARD_ONLY, READS_FRAMES],
} as const satisfies { [N in Node as N["kind"]]: TraitsOf<N> };

/** The names of the kinds that have any of some traits: `KindWith<typeof LEAF>`. */
export type KindWith<Trait extends number> = {
  [K in keyof typeof TRAITS]: [Extract<(typeof TRAITS)[K][number], Trait>] extends [never] ? never : K;
}[keyof typeof TRAITS];

/** Exactly the kinds that have a trait, for `node.kind in set`. One too many or too few is a type error. */
type KindSet<Trait extends number> = Readonly<Record<KindWith<Trait>, 1>>;

/** The kinds with the flag `READS_AS_INNER`. */
export const READS_AS_INNER_KINDS: KindSet<typeof READS_AS_INNER> = {
  checksum: 1,
  context: 1,
  expecting: 1,
  writable: 1,
};

/** The kinds with the flag `FORWARD_ONLY`. */
export const FORWARD_ONLY_KINDS: KindSet<typeof FORWARD_ONLY> = {
  sequence: 1,
  dispatch: 1,
  count: 1,
  each: 1,
  taggedFields: 1,
  lazy: 1,
  map: 1,
  cut: 1,
  progress: 1,
  context: 1,
  expecting: 1,
  writable: 1,
  memo: 1,
  stateItem: 1,
};

/** The kinds with the flag `IGNORES_VALUES`. */
export const IGNORES_VALUES_KINDS: KindSet<typeof IGNORES_VALUES> = {
  choice: 1,
  permutation: 1,
  lazy: 1,
  bits: 1,
  peek: 1,
  cut: 1,
  progress: 1,
  context: 1,
  expecting: 1,
  writable: 1,
  complete: 1,
};

/** The kinds with the flag `OPAQUE`. */
export const OPAQUE_KINDS: KindSet<typeof OPAQUE> = { plain: 1, lazy: 1, flatMap: 1 };

/** The kinds with the flag `READS_FRAMES`. */
export const READS_FRAMES_KINDS: KindSet<typeof READS_FRAMES> = {
  echo: 1,
  plain: 1,
  lazy: 1,
  flatMap: 1,
  deferred: 1,
  recover: 1,
  stateItem: 1,
};

/** The kinds with the flag `KEEPS_CURSOR`. */
export const KEEPS_CURSOR_KINDS: KindSet<typeof KEEPS_CURSOR> = {
  plain: 1,
  lazy: 1,
  flatMap: 1,
  deferred: 1,
  recover: 1,
};

/** The kinds with the flag `NON_LOCAL`. */
export const NON_LOCAL_KINDS: KindSet<typeof NON_LOCAL> = { pointer: 1, deferred: 1, recover: 1, complete: 1, memo: 1 };

/** The kinds with the flag `BEGINS_WITH_CHILD`. */
export const BEGINS_WITH_CHILD_KINDS: KindSet<typeof BEGINS_WITH_CHILD> = {
  sequence: 1,
  struct: 1,
  map: 1,
  span: 1,
  context: 1,
  expecting: 1,
  checksum: 1,
  writable: 1,
};

/** The kinds with the flag `FAILS_WITH_CHILD`. */
export const FAILS_WITH_CHILD_KINDS: KindSet<typeof FAILS_WITH_CHILD> = {
  take: 1,
  count: 1,
  peek: 1,
  map: 1,
  span: 1,
  progress: 1,
  context: 1,
  expecting: 1,
  writable: 1,
};

/** The kinds with the flag `INLINED`. */
export const INLINED_KINDS: KindSet<typeof INLINED> = { map: 1, context: 1, writable: 1 };

/** The kinds that have an `inner` and do not just hand its value on. */
export const CHANGING_VALUE_KINDS: Readonly<Record<Exclude<WrapperNode["kind"], KindWith<typeof INNER_VALUE>>, 1>> = {
  flatMap: 1,
  deferred: 1,
  not: 1,
  map: 1,
  span: 1,
  checksum: 1,
  recover: 1,
};

/** The kinds with the flag `WRITES_AS_INNER`. */
export const WRITES_AS_INNER_KINDS: KindSet<typeof WRITES_AS_INNER> = {
  cut: 1,
  progress: 1,
  expecting: 1,
  complete: 1,
  early: 1,
  memo: 1,
  recover: 1,
};
