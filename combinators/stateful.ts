import type { AnyParser, Infer, Parser, Ref, SourceOf } from "../src/core/types.js";
import { stateItemNode } from "../src/kinds/state-item.js";
import { stateLoopNode } from "../src/kinds/state-loop.js";
import { callback, nodeOf, parserOf } from "./build.js";
import { refOf } from "./refs.js";

/**
 * The item of a list, of `iterate` or of a stream, with a ref to a state. Each run of the loop starts from `initial`, and
 * after each item `next` gives the new state; it must not change the old one. Anywhere else it is a `TypeError`.
 *
 * @example
 * const sum = stateful(0, (_, total) => total, (before) =>
 *   map(struct({ _step: u8 }).extend(({ _step }) => ({ total: derive([before, _step], (a, b) => a + b) })), (s) => s.total));
 * parse(many(sum), Uint8Array.of(1, 2, 3)); // [1, 3, 6]
 */
export function stateful<S, P extends AnyParser>(
  initial: S,
  next: (state: S, value: Infer<P>) => NoInfer<S>,
  itemFor: (state: Ref<S>) => P,
): Parser<Infer<P>, SourceOf<P>> {
  const scope = {};
  const item = callback("stateful's third argument", itemFor)(refOf({ op: "field", scope, index: 0, name: "state" }));
  const parts = { initial, next: callback("stateful's second argument", next), scope, loop: stateLoopNode };
  return parserOf(stateItemNode(nodeOf(item), parts));
}
