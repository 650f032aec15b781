import type { Node } from "../node.js";
import type { COMPOSITE, KindWith, LEAF, WRAPPER } from "../traits.js";

type Handler<K extends Node["kind"], Args extends unknown[], Result> = (
  node: Extract<Node, { kind: K }>,
  ...args: Args
) => Result;

type Handlers<Kinds extends Node["kind"], Args extends unknown[], Result> = {
  readonly [K in Kinds]: Handler<K, Args, Result>;
};

/** The default for a family, unless none of its kinds is left to use it. */
type Default<Name extends string, Kinds extends Node["kind"], Args extends unknown[], Result> = [Kinds] extends [never]
  ? unknown
  : Readonly<Record<Name, Handler<Kinds, Args, Result>>>;

/**
 * The table of one walk over a grammar. Each handler gets a node and `Args`. There must be one for every composite, and
 * for the kinds in `Also`, which have no sound default in this walk. Any other kind may have one, and otherwise falls to
 * `leaf` or `wrapper`.
 */
export type Walk<Args extends unknown[], Result, Also extends Node["kind"] = never> = Handlers<
  KindWith<typeof COMPOSITE> | Also,
  Args,
  Result
> &
  Partial<Handlers<Node["kind"], Args, Result>> &
  Default<"leaf", Exclude<KindWith<typeof LEAF>, Also>, Args, Result> &
  Default<"wrapper", Exclude<KindWith<typeof WRAPPER>, Also>, Args, Result>;

/**
 * The handler that a walk has for a node. The caller calls it, so a deep grammar takes no extra stack.
 *
 * @example
 * handlerFor(EDGES, node)(node, of);
 */
export function handlerFor<Args extends unknown[], Result>(
  walk: Handlers<KindWith<typeof COMPOSITE>, Args, Result>,
  node: Node,
): Handler<Node["kind"], Args, Result>;
export function handlerFor(walk: Record<string, unknown>, node: Node): unknown {
  return walk[node.kind] ?? ("inner" in node ? walk.wrapper : walk.leaf);
}
