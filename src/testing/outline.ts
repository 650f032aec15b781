// The parts of a grammar that can be seen without running it, and the paths that name them.
import { branchesOf } from "../kinds/dispatch.js";
import type { Node } from "../kinds/node.js";
import { LAZY_BUDGET } from "../kinds/support/analysis.js";
import { isRow, nameOfItem } from "../kinds/support/rows.js";

export type Path = readonly (string | number)[];

/** The item of a list, or `undefined` for any other node. */
export const itemOf = (node: Node): Node | undefined =>
  node.kind === "repeat" || node.kind === "count" || node.kind === "each" ? node.item : undefined;

/** The nodes of which an input takes one. */
export const alternativesOf = (node: Node): readonly Node[] =>
  node.kind === "choice" ? node.options : node.kind === "dispatch" ? branchesOf(node) : [];

/** Whether a node is `fail`, perhaps with a message or a value around it. No input is meant to get through it. */
export function alwaysFails(node: Node): boolean {
  if (node.kind === "choice") return node.options.length === 0;
  if (node.kind === "sequence") return node.items.some((item) => item.kind !== "sequence" && alwaysFails(item));
  return node.kind !== "not" && "inner" in node && alwaysFails(node.inner);
}

/** A node directly inside another. `branch` is its index among the alternatives, or 0 for the item of a list. */
export interface Inner {
  readonly node: Node;
  readonly name?: string | number;
  readonly branch?: number;
}

function innersOf(node: Node): Inner[] {
  if (node.kind === "lazy") return [{ node: node.resolve() }];
  // These only look for what is not there, or for where they end.
  if (node.kind === "not" || node.kind === "until") return [];
  // What it skips after an error is no part of a valid input.
  if (node.kind === "recover") return [{ node: node.inner }];
  if (node.kind === "taggedFields") return innersOf(node.entry);
  if (node.kind === "context") return [{ node: node.inner, name: node.label }];
  if (isRow(node)) return node.items.map((item, index) => ({ node: item, name: nameOfItem(node, index) }));
  if (node.kind === "choice") return node.options.map((option, branch) => ({ node: option, branch }));
  if (node.kind !== "dispatch") {
    // A list's count or separator may be the same node as its item.
    const item = node.children.lastIndexOf(itemOf(node) as Node);
    return node.children.map((child, index) => ({ node: child, branch: index === item ? 0 : undefined }));
  }
  const nameOf = (branch: number): string | undefined =>
    node.shape === "tagged" ? (node.cases[branch]?.name ?? "unknown") : undefined;
  const cases = branchesOf(node).map((each, branch) => ({ node: each, name: nameOf(branch), branch }));
  return [{ node: node.selector }, ...cases];
}

/** One node of a grammar. If it is used in several places, the path is that of the outermost. */
export interface Place {
  readonly path: Path;
  readonly inners: readonly Inner[];
}

export const pathTo = (outer: Path, { name }: Inner): Path => (name === undefined ? outer : [...outer, name]);

/** The nodes of a grammar from the outside in, without those that `follows` turns away. */
export function outlineOf(root: Node, follows: (outer: Node, inner: Inner) => boolean = () => true): Map<Node, Place> {
  const paths = new Map<Node, Path>([[root, []]]);
  const places = new Map<Node, Place>();
  let lazies = 0;
  for (const [node, path] of paths) {
    const inners = node.kind === "lazy" && lazies++ >= LAZY_BUDGET ? [] : innersOf(node);
    places.set(node, { path, inners });
    for (const inner of inners) {
      if (!paths.has(inner.node) && follows(node, inner)) paths.set(inner.node, pathTo(path, inner));
    }
  }
  return places;
}
