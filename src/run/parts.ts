import type { Step, Unit } from "../core/cursor.js";
import type { Node } from "../kinds/node.js";
import { Runner } from "./engines.js";

const runners = /* @__PURE__ */ new WeakMap<Node, Runner>();

/** The runner for a node inside a grammar that is run on its own. It is compiled once it has run often enough. */
export function runnerOfPart(node: Node): Runner {
  if (!runners.has(node)) runners.set(node, new Runner(node));
  return runners.get(node) as Runner;
}

export const stepOfPart = (node: Node, unit: Unit): Step => runnerOfPart(node).step(unit, 0);
