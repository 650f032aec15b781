// What the writer asks about a node, gathered bottom-up in one pass and kept. Recursion is solved as a fixed point.

import { BYTES, CHARS } from "../core/cursor.js";
import { type FieldExpr, fieldsOf, type Scope } from "../core/refs.js";
import type { LazyNode } from "../kinds/lazy.js";
import type { Node } from "../kinds/node.js";
import type { StructNode } from "../kinds/struct.js";
import { LAZY_BUDGET, someNode } from "../kinds/support/analysis.js";
import type { Computed } from "../kinds/support/computed.js";
import { misuseOf } from "../kinds/support/misuse.js";
import { isRow, keepsItem } from "../kinds/support/rows.js";
import { handlerFor } from "../kinds/support/walk.js";
import { isImplied, shownFields } from "../kinds/tagged-fields.js";
import { OPAQUE_KINDS } from "../kinds/traits.js";
import { EDGES, type Edges, type EdgesTable, endsWithNext, MOST_PROBED, NEVER, UNKNOWN } from "./edges.js";

/**
 * The bits of `place`. Bytes can depend on the offset in the region (`align`), in a byte, or in the input (`position`).
 */
const IN_REGION = 1;
const IN_BYTE = 2;
const IN_INPUT = 4;

/** What the writer knows of a node before it has a value. */
export interface Facts extends Edges {
  /** It has a clash, or a node at any depth inside it has. */
  readonly tangled: boolean;
  /** Its free variables: the fields of enclosing structs that its refs read. */
  readonly fields: readonly FieldExpr[];
  /** It holds a plain function or a `flatMap`, which may read any field. */
  readonly opaque: boolean;
  /** It holds a `lazy`. */
  readonly recursive: boolean;
  /** It holds a pointer. */
  readonly points: boolean;
  /** Which offsets its bytes depend on, as bits. With 0 they are the same wherever it stands. */
  readonly place: number;
  /** It may be given a value that is not quite what it reads: a `Buffer` for bytes, or no field for a default. */
  readonly takesLooseValues: boolean;
}

/** Where the fixed point starts for a `lazy`. */
const NO_FACTS: Facts = {
  ...NEVER,
  tangled: false,
  fields: [],
  opaque: false,
  recursive: true,
  points: false,
  place: 0,
  takesLooseValues: false,
};
/** The worst case, for a `lazy` that throws or is past the budget. */
const UNFOLLOWED: Facts = {
  ...NO_FACTS,
  ...UNKNOWN,
  tangled: true,
  opaque: true,
  place: IN_REGION | IN_BYTE | IN_INPUT,
};

const rulesIn = ({ computed = [], written = [] }: StructNode): Computed[] => [...computed, ...written];

/** The scopes that a node binds. Refs into them are not free outside it. */
function scopesOf(node: Node): readonly (Scope | undefined)[] {
  if (node.kind !== "struct") return "scope" in node ? [node.scope] : [];
  return [...(node.scopes ?? []), ...rulesIn(node).map(({ bytes }) => bytes)];
}

function ownFields(node: Node): FieldExpr[] {
  if (node.kind === "struct") return rulesIn(node).flatMap(({ expr }) => fieldsOf(expr));
  return node.kind === "value" ? fieldsOf(node.expr) : node.kind === "stateItem" ? [node.cell] : [];
}

function placeOf(node: Node, inside: number): number {
  if (node.kind === "measure") return node.what === "position" ? IN_INPUT : node.what === "end" ? 0 : IN_REGION;
  // A pointer's target is laid out elsewhere, so it does not depend on where the pointer stands.
  if (node.kind === "pointer") return 0;
  if (node.kind === "bits") return node.unit === BYTES ? inside | IN_BYTE : inside & IN_INPUT;
  // A generated list that runs to the end fills its region, so it depends on how much of that is left.
  return node.kind === "repeat" && node.toEnd ? inside | IN_REGION : inside;
}

function takesLooseValues(node: Node, inside: readonly Facts[]): boolean {
  if (node.kind === "map" && node.role !== "verify") return false;
  if (node.kind === "taggedFields" && shownFields(node).some(isImplied)) return true;
  if (node.kind === "checksum") return inside[0].takesLooseValues;
  if (isRow(node)) return inside.some((facts, index) => facts.takesLooseValues && keepsItem(node, index));
  if (node.kind === "take" || node.kind === "until") return !node.codec && !node.textual;
  if (node.kind === "span" && node.gives !== "offsets" && !node.text) return true;
  if (node.kind === "literal" || node.kind === "echo" || node.kind === "scan") return !node.textual;
  return inside.some((facts) => facts.takesLooseValues);
}

function factsFrom(node: Node, of: (node: Node) => Facts, table: EdgesTable): Facts {
  const parts =
    node.kind === "lazy" ? [node.resolve()] : node.kind === "checksum" ? [node.body, node.stored] : node.children;
  const inside = parts.map(of);
  const { starts, empty, blank, stops, clash, probes } = handlerFor(table, node)(node, (child) => ({
    ...of(child),
    clash: false,
  }));
  const scopes = scopesOf(node);
  const fields = new Set([...ownFields(node), ...inside.flatMap((facts) => facts.fields)]);
  const isTangled = (facts: Facts, index: number): boolean =>
    facts.tangled && !(isRow(node) && endsWithNext(node, index));
  // Padding follows the last bit field, or a parser that leaves part of its region. A greedy parser would read it.
  const isPadded =
    node.kind === "bits" ? node.unit !== BYTES : node.kind === "reparse" || (node.kind === "region" && !node.exact);
  const place = inside.reduce(
    (all, { place }, index) => all | (node.kind === "region" && index === 1 ? place & ~IN_REGION : place),
    0,
  );
  return {
    starts,
    empty,
    blank,
    stops,
    clash,
    probes,
    // A `recover` also matches input that its inner parser does not, and its sets say nothing of that.
    tangled:
      clash ||
      node.kind === "recover" ||
      inside.some(isTangled) ||
      (isPadded && inside[inside.length - 1].stops !== 0n),
    fields: [...fields].filter(({ scope }) => !scopes.includes(scope)),
    opaque: (node.kind in OPAQUE_KINDS && node.kind !== "lazy") || inside.some((facts) => facts.opaque),
    recursive: node.kind === "lazy" || inside.some((facts) => facts.recursive),
    points: node.kind === "pointer" || inside.some((facts) => facts.points),
    place: placeOf(node, place),
    takesLooseValues: takesLooseValues(node, inside),
  };
}

const isSame = (one: Facts, other: Facts): boolean =>
  (Object.keys(NO_FACTS) as (keyof Facts)[]).every((key) =>
    key === "fields" ? one[key].length === other[key].length : one[key] === other[key],
  );

/** Iterates to the least fixed point: each `lazy` starts at `NO_FACTS`, and is computed again until none changes. */
function study(root: Node, known: WeakMap<Node, Facts>, table: EdgesTable): void {
  const assumed = new Map<LazyNode, Facts>();
  let round = new Map<Node, Facts>();
  function of(node: Node): Facts {
    if (node.kind === "lazy" && !known.has(node) && !assumed.has(node)) {
      if (assumed.size < LAZY_BUDGET && canResolve(node)) assumed.set(node, NO_FACTS);
      else return UNFOLLOWED;
    }
    let facts = known.get(node) ?? assumed.get(node as LazyNode) ?? round.get(node);
    if (!facts) {
      facts = factsFrom(node, of, table);
      (facts.recursive ? round : known).set(node, facts);
    }
    return facts;
  }
  for (let changed = true; changed; ) {
    changed = false;
    round = new Map();
    of(root);
    for (const [lazy, before] of assumed) {
      let facts = factsFrom(lazy, of, table);
      if (facts.probes > MOST_PROBED) facts = { ...facts, ...UNKNOWN, tangled: true, probes: MOST_PROBED + 1 };
      changed ||= !isSame(facts, before);
      assumed.set(lazy, facts);
    }
  }
  for (const [node, facts] of [...round, ...assumed]) known.set(node, facts);
}

function canResolve(node: LazyNode): boolean {
  try {
    return node.resolve() !== undefined;
  } catch {
    // The step throws the same error if and when a value gets there.
    return false;
  }
}

/** The function that gives the facts about a node, with its edges from a table. They are computed once. */
export function factsBy(table: EdgesTable): (node: Node) => Facts {
  const known = new WeakMap<Node, Facts>();
  return (node) => {
    if (!known.has(node)) study(node, known, table);
    return known.get(node) ?? UNFOLLOWED;
  };
}

/** The facts about a node that hold for any input which it reads. */
export const factsOf: (node: Node) => Facts = /* @__PURE__ */ factsBy(EDGES);

/** Whether a node's bytes depend on nothing but its value and the fields that it reads. */
export function dependsOnFieldsAlone(node: Node): boolean {
  const { opaque, recursive, points, place } = factsOf(node);
  return !opaque && !recursive && !points && place === 0;
}

/** Whether a node's bytes depend on its value alone, with no free ref and no offset, so that they can be memoised. */
export const standsAlone = (node: Node): boolean => factsOf(node).fields.length === 0 && dependsOnFieldsAlone(node);

/** Whether a node stands alone and has no clash, so that reading its bytes in isolation is a sound check. */
export const readsAlike = (node: Node): boolean => standsAlone(node) && !factsOf(node).tangled;

const stringOnly = new WeakMap<Node, boolean>();

/** Whether a grammar has a `regex` and no byte parser, so that written bytes must be decoded to be read back. */
export function needsString(root: Node): boolean {
  if (!stringOnly.has(root)) {
    const hasRegex = someNode(root, (node) => node.kind === "regex");
    stringOnly.set(root, hasRegex && !someNode(root, (node) => misuseOf(node, CHARS) !== undefined));
  }
  return stringOnly.get(root) as boolean;
}
