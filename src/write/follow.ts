// First and follow sets for the bytes that the writer makes, which are sharper than those for any input. A discarded
// `space0` is always written as nothing, and a list of `verify(u8, Boolean)` never takes the 0 that ends it. Where
// these sets show one reading the output is not read back. A sharp set is a subset of the plain one in
// analysis/edges.ts, so it is computed only for a node whose plain sets clash.

import { alphabetOf } from "../analysis/alphabet.js";
import {
  ANY_BYTES,
  type ByteSet,
  EDGES,
  type Edges,
  type EdgesOf,
  EVERY_BYTE,
  endsWithNext,
  followedBy,
  type ListClashes,
  NOTHING,
  ofRepeat,
  THE_END,
  UNKNOWN,
} from "../analysis/edges.js";
import { type Facts, factsBy, factsOf, readsAlike, standsAlone } from "../analysis/facts.js";
import { NO_BYTES } from "../core/source.js";
import type { CutNode } from "../kinds/cut.js";
import type { Node } from "../kinds/node.js";
import type { RecoverNode } from "../kinds/recover.js";
import type { RepeatNode } from "../kinds/repeat.js";
import type { ScanNode } from "../kinds/scan.js";
import type { SpanNode } from "../kinds/span.js";
import { isRow, keepsItem, type Row } from "../kinds/support/rows.js";
import { layoutOf } from "./constructs/fields.js";
import { planFill } from "./constructs/fill.js";
import type { Planner } from "./planner.js";
import { MISMATCH, membersWhere, readAhead } from "./read-back.js";
import type { Answer } from "./solve/answers.js";

/** The scan that reads the plain characters of `escapedTransform`, if a list is such a fold of text. */
export function plainRunOf({ fold, item }: RepeatNode): ScanNode | undefined {
  const first = fold?.unfold && fold.init() === "" && item.kind === "choice" ? item.options[0] : undefined;
  const run = first?.kind === "progress" ? first.inner : undefined;
  return run?.kind === "scan" && run.text && !run.size && run.min === 1 ? run : undefined;
}

/** Whether text that a span has read on its own is sure to be read the same in front of any byte that may follow it. */
export const isSureAlone = (node: SpanNode): boolean =>
  node.gives === "input" && standsAlone(node) && (readsAlike(node) || (alphabetOf(node) & ~factsOf(node).stops) === 0n);

/** The literal that all input for a node starts with, if one is plain to see. */
function prefixOf(node: Node | undefined): Uint8Array {
  if (node?.kind === "literal") return node.bytes;
  return node && (isRow(node) || node.kind === "context" || node.kind === "cut")
    ? prefixOf(node.children[0])
    : NO_BYTES;
}

/** The sets as written, for the nodes of one planner. */
export class FollowSets {
  readonly #factsOf: (node: Node) => Facts;

  /**
   * Unless it `isSharp`, it has only the sets for any input. Sharper ones take longer to find than a few read-backs do.
   */
  constructor(
    private readonly planner: () => Planner,
    readonly isSharp: boolean,
  ) {
    const staticEdges = (node: Node): Edges => factsOf(node);
    const ofRow = (node: Row, of: EdgesOf): Edges => this.#ofItems(node, of).reduce(followedBy, NOTHING);
    const asInner = (node: CutNode | RecoverNode, of: EdgesOf): Edges => ({
      ...of(node.inner),
      starts: factsOf(node).starts,
      empty: true,
    });
    this.#factsOf = factsBy({
      ...EDGES,
      sequence: ofRow,
      struct: ofRow,
      repeat: (node, of) => this.#ofList(node, of),
      cut: asInner,
      recover: asInner,
      bits: staticEdges,
      map(node, of) {
        const edges = of(node.inner);
        if (node.role === "map" || edges.empty || !standsAlone(node)) return edges;
        const starts = membersWhere(edges.starts, (byte) => readAhead(node, Uint8Array.of(byte)) !== MISMATCH);
        return { ...edges, starts: starts | (edges.starts & THE_END) };
      },
      span: (node) => ({
        ...factsOf(node),
        stops: factsOf(node).stops & (isSureAlone(node) ? alphabetOf(node) : EVERY_BYTE),
      }),
      not({ inner }) {
        const { starts, empty } = factsOf(inner);
        return empty || starts >= THE_END ? UNKNOWN : { ...NOTHING, starts, stops: starts };
      },
      pointer({ offset, inner }, of) {
        const edges = of(offset);
        // Its first set is unknown if its offset is a ref, since it then jumps whatever the next byte is. It clashes if
        // its target is greedy, since the next target follows that in the heap.
        return { ...edges, starts: edges.empty ? UNKNOWN.starts : edges.starts, clash: of(inner).stops !== 0n };
      },
    });
  }

  /** The edges of a node. */
  of = (node: Node): Edges => (this.isSharp ? this.#factsOf(node) : factsOf(node));

  /** Whether the parts directly inside a node may be read differently from how they were written. */
  clashes(node: Node): boolean {
    return factsOf(node).clash && this.of(node).clash;
  }

  /** For each item of a row, the bytes that it must not start with, or the items before it would read on. */
  clashesInRow(node: Row): ByteSet[] {
    let before = NOTHING;
    return (this.clashes(node) ? this.#ofItems(node, this.of) : []).map((edges) => {
      const clashing = before.stops & edges.starts;
      before = followedBy(before, edges);
      return clashing;
    });
  }

  /** The same for the parts of a list, or `undefined` if they have no clash. */
  clashesInList(node: RepeatNode): ListClashes | undefined {
    return this.clashes(node) ? this.#ofList(node, this.of).clashes : undefined;
  }

  /** The answer for a discarded part, if it is always written as the same bytes. */
  #constantFor(node: Node): Answer | undefined {
    const step = this.isSharp ? planFill(node, this.planner()) : undefined;
    return step?.op === "constant" ? step.answer() : undefined;
  }

  /** The edges of a discarded part. `next` holds the bytes that are sure to follow it. */
  #ofDiscarded(node: Node, edges: Edges, next = (): Uint8Array => NO_BYTES): Edges {
    const answer = edges.stops !== 0n || edges.blank ? this.#constantFor(node) : undefined;
    const piece = answer?.piece;
    if (!piece) return edges;
    // Wherever it is written the output is read back, so nothing around it needs a guard for its sake.
    if (answer.unsure) return { ...edges, stops: 0n, blank: false };
    const stops = answer.value as ByteSet;
    const endsAtNext = stops !== 0n && readAhead(node, Uint8Array.from([...piece, ...next()])) === piece.length;
    return { ...edges, stops: endsAtNext ? 0n : stops, blank: piece.length === 0 };
  }

  #ofItems(node: Row, of: EdgesOf): Edges[] {
    const open = node.kind === "struct" && node.scopes ? layoutOf(node, this.planner()).open : [];
    return node.items.map((item, index) => {
      if (endsWithNext(node, index)) return ANY_BYTES;
      const edges = { ...of(item), clash: false };
      const next = (): Uint8Array => prefixOf(node.items[index + 1]);
      if (!keepsItem(node, index) && !open[index]) return this.#ofDiscarded(item, edges, next);
      // A list ends at its terminator if the item mismatches on that, though the two may start alike.
      const isPlainList =
        this.isSharp && item.kind === "repeat" && !item.separator && !item.till && !item.toEnd && standsAlone(item);
      return isPlainList && readAhead(item.item, next()) === MISMATCH
        ? { ...edges, stops: of(item.item).stops }
        : edges;
    });
  }

  #ofList(node: RepeatNode, of: EdgesOf): ReturnType<typeof ofRepeat> {
    const run = plainRunOf(node);
    return ofRepeat(node, (part) => {
      if (part === node.separator && part !== node.item) return this.#ofDiscarded(part, of(part));
      if (!run) return of(part);
      // One run of plain characters may swallow the next, since the fold joins them anyway.
      return { ...of(part), stops: part.children.slice(1).reduce((stops, option) => stops | of(option).stops, 0n) };
    });
  }
}
