import { BYTES, CHARS } from "../core/cursor.js";
import { type FieldExpr, fieldsOf, type Scope } from "../core/refs.js";
import type { LazyNode } from "../kinds/lazy.js";
import type { Node } from "../kinds/node.js";
import { LAZY_BUDGET, someNode } from "../kinds/support/analysis.js";
import { misuseOf } from "../kinds/support/misuse.js";
import { isRow, keepsItem } from "../kinds/support/rows.js";
import { EDGES, type Edges, endsWithNext, MOST_PROBED, NEVER, UNKNOWN } from "./edges.js";

/** What the bytes of a node can depend on, besides its value: its place in the region, in a byte, or in the input. */
const IN_REGION = 1;
const IN_BYTE = 2;
const IN_INPUT = 4;

/** What the writer knows of a node before it has a value. */
export interface Facts extends Edges {
  /** There is a clash somewhere inside it. */
  readonly tangled: boolean;
  /** The fields of surrounding structs that it reads. */
  readonly fields: readonly FieldExpr[];
  /** It holds code that cannot be seen, which may read any field. */
  readonly opaque: boolean;
  readonly recursive: boolean;
  /** It holds a pointer. */
  readonly points: boolean;
  readonly place: number;
  /** Its value may hold a view of the input. */
  readonly givesBytes: boolean;
}

const NO_FACTS: Facts = {
  ...NEVER,
  tangled: false,
  fields: [],
  opaque: false,
  recursive: true,
  points: false,
  place: 0,
  givesBytes: false,
};
const UNFOLLOWED: Facts = {
  ...NO_FACTS,
  ...UNKNOWN,
  tangled: true,
  opaque: true,
  place: IN_REGION | IN_BYTE | IN_INPUT,
};

function scopesOf(node: Node): readonly (Scope | undefined)[] {
  if (node.kind !== "struct") return "scope" in node ? [node.scope] : [];
  return [...(node.scopes ?? []), ...(node.computed ?? []).map(({ bytes }) => bytes)];
}

function ownFields(node: Node): FieldExpr[] {
  if (node.kind === "struct") return (node.computed ?? []).flatMap(({ expr }) => fieldsOf(expr));
  return node.kind === "value" ? fieldsOf(node.expr) : node.kind === "stateItem" ? [node.cell] : [];
}

function placeOf(node: Node, inside: number): number {
  if (node.kind === "measure") return node.what === "position" ? IN_INPUT : node.what === "end" ? 0 : IN_REGION;
  // A target has a place of its own.
  if (node.kind === "pointer") return 0;
  if (node.kind === "bits") return node.unit === BYTES ? inside | IN_BYTE : inside & IN_INPUT;
  // A list that is made up fills a region whose size is known.
  return node.kind === "repeat" && node.toEnd ? inside | IN_REGION : inside;
}

function givesBytes(node: Node, inside: readonly Facts[]): boolean {
  if (node.kind === "map" && node.role !== "verify") return false;
  if (node.kind === "checksum") return inside[0].givesBytes;
  if (isRow(node)) return inside.some((facts, index) => facts.givesBytes && keepsItem(node, index));
  if (node.kind === "take" || node.kind === "until") return !node.codec && !node.textual;
  if (node.kind === "span" && node.gives !== "offsets" && !node.text) return true;
  if (node.kind === "literal" || node.kind === "echo" || node.kind === "scan") return !node.textual;
  return inside.some((facts) => facts.givesBytes);
}

function factsFrom(node: Node, of: (node: Node) => Facts): Facts {
  const parts =
    node.kind === "lazy" ? [node.resolve()] : node.kind === "checksum" ? [node.body, node.stored] : node.children;
  const inside = parts.map(of);
  const edges = EDGES[node.kind](node as never, (child) => ({ ...of(child), clash: false }));
  const scopes = scopesOf(node);
  const fields = new Set([...ownFields(node), ...inside.flatMap((facts) => facts.fields)]);
  const isTangled = (facts: Facts, index: number): boolean =>
    facts.tangled && !(isRow(node) && endsWithNext(node, index));
  // Padding follows the last bits, and the part of a region that its parser leaves.
  const isPadded =
    node.kind === "bits" ? node.unit !== BYTES : node.kind === "reparse" || (node.kind === "region" && !node.exact);
  const places = inside.map(({ place }, index) => (node.kind === "region" && index === 1 ? place & ~IN_REGION : place));
  return {
    ...edges,
    tangled: edges.clash || inside.some(isTangled) || (isPadded && inside[inside.length - 1].stops !== 0n),
    fields: [...fields].filter(({ scope }) => !scopes.includes(scope)),
    opaque: node.kind === "flatMap" || node.kind === "plain" || inside.some((facts) => facts.opaque),
    recursive: node.kind === "lazy" || inside.some((facts) => facts.recursive),
    points: node.kind === "pointer" || inside.some((facts) => facts.points),
    place: placeOf(
      node,
      places.reduce((all, place) => all | place, 0),
    ),
    givesBytes: givesBytes(node, inside),
  };
}

const known = new WeakMap<Node, Facts>();

const isSame = (one: Facts, other: Facts): boolean =>
  (Object.keys(NO_FACTS) as (keyof Facts)[]).every((key) =>
    key === "fields" ? one[key].length === other[key].length : one[key] === other[key],
  );

/** Recursion is worked out in rounds: each `lazy` starts with no facts, and gains them until nothing changes. */
function study(root: Node): void {
  const assumed = new Map<LazyNode, Facts>();
  let round = new Map<Node, Facts>();
  function of(node: Node): Facts {
    if (node.kind === "lazy" && !known.has(node) && !assumed.has(node)) {
      if (assumed.size < LAZY_BUDGET && canResolve(node)) assumed.set(node, NO_FACTS);
      else return UNFOLLOWED;
    }
    let facts = known.get(node) ?? assumed.get(node as LazyNode) ?? round.get(node);
    if (!facts) {
      facts = factsFrom(node, of);
      (facts.recursive ? round : known).set(node, facts);
    }
    return facts;
  }
  for (let changed = true; changed; ) {
    changed = false;
    round = new Map();
    of(root);
    for (const [lazy, before] of assumed) {
      let facts = factsFrom(lazy, of);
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

export function factsOf(node: Node): Facts {
  if (!known.has(node)) study(node);
  return known.get(node) ?? UNFOLLOWED;
}

/** Whether a node is written the same wherever it stands, so that what was found for it once can be kept. */
export function standsAlone(node: Node): boolean {
  const { fields, opaque, recursive, points, place } = factsOf(node);
  return fields.length === 0 && !opaque && !recursive && !points && place === 0;
}

/** Whether bytes that a node has read on their own are sure to be read the same in their place. */
export const readsAlike = (node: Node): boolean => standsAlone(node) && !factsOf(node).tangled;

const stringOnly = new WeakMap<Node, boolean>();

/** Whether a grammar reads strings only, so that its bytes must be decoded before it can read them. */
export function needsString(root: Node): boolean {
  if (!stringOnly.has(root)) {
    const hasRegex = someNode(root, (node) => node.kind === "regex");
    stringOnly.set(root, hasRegex && !someNode(root, (node) => misuseOf(node, CHARS) !== undefined));
  }
  return stringOnly.get(root) as boolean;
}
