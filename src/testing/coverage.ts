// The branches of a grammar that none of some inputs takes, and what to call them.

import { describe } from "../core/describe.js";
import type { DispatchNode } from "../kinds/dispatch.js";
import type { Node } from "../kinds/node.js";
import type { StructParts } from "../kinds/struct.js";
import { isRow } from "../kinds/support/rows.js";
import { noteBranches } from "./branches.js";
import { alwaysFails, type Inner, itemOf, outlineOf, type Place, pathTo } from "./outline.js";

/**
 * A part of a grammar that no input reached.
 *
 * @example
 * const branch: Unreached = { path: ["body", "ping"], branch: "the case 9" };
 */
export interface Unreached {
  /** The fields and variants that lead to it, without the indexes of lists. */
  path: (string | number)[];
  /** Which branch it is, in words: an option of `alt`, a case, an optional part or its absence, or a list's item. */
  branch: string;
}

const isAbsence = (node: Node): boolean =>
  node.kind === "value" && node.expr.op === "constant" && node.expr.value === undefined;

/** The tag, label or field that a node begins with, by which a reader can tell it from the other options. */
function beginningOf(node: Node): string | undefined {
  if (node.kind === "literal" || node.kind === "context" || node.kind === "expecting") return node.label;
  if (isRow(node) && node.items.length > 0)
    return beginningOf(node.items[0]) ?? (node as Partial<StructParts>).names?.[0];
  return "inner" in node && node.children.length === 1 && node.kind !== "not" ? beginningOf(node.inner) : undefined;
}

function describeCase({ cases, shape }: DispatchNode, branch: number): string {
  if (branch === cases.length) return "the case for all other values";
  const { key, node } = cases[branch];
  const name = shape === "enum" && node.kind === "value" && node.expr.op === "constant" ? node.expr.value : undefined;
  return `the case ${describe(key)}${name === undefined ? "" : ` (${describe(name)})`}`;
}

function describeBranch(outer: Node, { inners }: Place, { node, branch = 0 }: Inner): string {
  if (itemOf(outer)) return "an item of the list";
  if (outer.kind === "taggedFields") return describeCase(outer.entry, branch);
  const options = inners.filter((inner) => inner.branch !== undefined);
  const absence = outer.kind === "choice" ? 1 : 0;
  if (options.length === 2 && isAbsence(options[absence].node))
    return branch === absence ? "the optional part left out" : "the optional part";
  if (outer.kind === "dispatch") return describeCase(outer, branch);
  const beginning = beginningOf(node);
  return `option ${branch + 1} of ${options.length}${beginning === undefined ? "" : ` (${beginning})`}`;
}

/** A labelled run of text, such as a number, is one thing to its user however many spellings it has. */
const isToken = (node: Node): boolean => node.kind === "expecting" && node.inner.kind === "span";

/** Gathers the branches that inputs take. */
export class Coverage {
  readonly #taken = new Map<Node, Set<number>>();

  constructor(private readonly root: Node) {}

  /** Notes the branches that a valid input takes. */
  add(input: Uint8Array | string): void {
    noteBranches(this.root, input, this.#taken);
  }

  #isMissed(outer: Node, { branch }: Inner): boolean {
    return branch !== undefined && !this.#taken.get(outer)?.has(branch);
  }

  /** The branches that no input took, each with the node that it leads to. What lies inside one is not listed again. */
  missed(): (Unreached & { readonly node: Node })[] {
    const places = outlineOf(this.root, (outer, inner) => !isToken(outer) && !this.#isMissed(outer, inner));
    return [...places].flatMap(([outer, place]) =>
      place.inners
        .filter((inner) => this.#isMissed(outer, inner) && !alwaysFails(inner.node))
        .map((inner) => ({
          path: [...pathTo(place.path, inner)],
          branch: describeBranch(outer, place, inner),
          node: inner.node,
        })),
    );
  }
}
