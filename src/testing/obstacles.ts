// The parts that can be told from the grammar alone to be impossible to generate.
import type { Node } from "../kinds/node.js";
import { CannotGenerate } from "./generate.js";
import { alternativesOf, alwaysFails, outlineOf } from "./outline.js";

const REASONS: Partial<Record<Node["kind"], string>> = {
  plain: "it is a plain function",
  regex: "it is a regex",
};

export interface Obstacles {
  readonly all: readonly CannotGenerate[];
  /** One that no other branch leads round. */
  readonly unavoidable: CannotGenerate | undefined;
}

export function obstaclesIn(root: Node, isSupplied: (node: Node) => boolean): Obstacles {
  const isEntered = (node: Node): boolean => !isSupplied(node) && node.kind !== "peek" && !REASONS[node.kind];
  const places = [...outlineOf(root, isEntered)];
  const blocked = new Map<Node, CannotGenerate>();
  for (const [node, { path }] of places) {
    const reason = REASONS[node.kind];
    if (reason && !isSupplied(node)) blocked.set(node, new CannotGenerate(reason, path));
  }
  const all = [...blocked.values()];
  // Leaving a part out, as `opt` or an empty list can, is no way round it: the inputs would test nothing there.
  const isWayRound = (option: Node): boolean => !blocked.has(option) && option.kind !== "value" && !alwaysFails(option);
  places.reverse();
  for (let known = 0; known < blocked.size; ) {
    known = blocked.size;
    for (const [node, { inners }] of places) {
      if (blocked.has(node) || !isEntered(node)) continue;
      const hasWayRound = alternativesOf(node).some(isWayRound);
      const obstacle = inners
        .map((inner) => (hasWayRound && inner.branch !== undefined ? undefined : blocked.get(inner.node)))
        .find(Boolean);
      if (obstacle) blocked.set(node, obstacle);
    }
  }
  return { all, unavoidable: blocked.get(root) };
}
