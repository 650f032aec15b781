import type { AnyParser, Infer, Parser, Ref, SourceOf } from "../src/core/types.js";
import { stateItemNode } from "../src/kinds/state-item.js";
import { stateLoopNode } from "../src/kinds/state-loop.js";
import { constant } from "../src/kinds/value.js";
import { callback, nodeOf, parserOf, refNodeOf } from "./build.js";
import { refOf } from "./refs.js";

/**
 * The item of a list, of `iterate` or of a stream, with a ref to a state. Each run of the loop starts from `initial`, which
 * may be a ref, and after each item `next` gives the new state; it must not change the old one. Anywhere else it is a `TypeError`.
 * TypeScript reads arguments from left to right, so give the type of `next`'s second parameter.
 *
 * @example
 * const run = stateful(1, (_, data: Uint8Array) => data[0], (size) => take(size));
 * parse(many(run), Uint8Array.of(2, 3, 9)); // [<02>, <03 09>]
 */
export function stateful<S, V, P extends AnyParser<V>>(
  initial: S | Ref<S>,
  next: (state: S, value: V) => NoInfer<S>,
  itemFor: (state: Ref<S>) => P,
): Parser<Infer<P>, SourceOf<P>> {
  const scope = {};
  const item = callback("stateful's third argument", itemFor)(refOf({ op: "field", scope, index: 0, name: "state" }));
  const parts = {
    start: refNodeOf(initial) ?? constant(initial),
    next: callback("stateful's second argument", next),
    scope,
    loop: stateLoopNode,
  };
  return parserOf(stateItemNode(nodeOf(item), parts));
}
