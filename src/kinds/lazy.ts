import type { Step } from "../core/cursor.js";
import type { ChildStep, Kind, Node } from "./node.js";
import { nest } from "./support/nesting.js";

/** Runs a grammar that is defined later, one level deeper. Recursion goes through it. */
export interface LazyNode extends Kind<"lazy"> {
  readonly resolve: () => Node;
}

export function lazyNode(define: () => Node): LazyNode {
  let node: Node | undefined;
  const resolve = (): Node => {
    node ??= define();
    return node;
  };
  return { kind: "lazy", step: lazyStep, children: [], resolve };
}

function lazyStep({ resolve }: LazyNode, child: ChildStep): Step {
  let step: Step | undefined;
  return (cursor) => {
    step ??= child(resolve());
    return nest(cursor, step);
  };
}
