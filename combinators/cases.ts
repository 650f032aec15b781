import { describe } from "../src/core/describe.js";
import { keyOf } from "../src/core/keys.js";
import type { Case } from "../src/kinds/dispatch.js";
import type { Node } from "../src/kinds/node.js";

/** What a selector may give. */
export type Key = number | bigint | string | boolean;

export function caseOf(key: unknown, node: Node, name?: string): Case {
  const spelled = keyOf(key);
  if (typeof spelled === "number" || typeof spelled === "string") return { key: spelled, node, name };
  throw new TypeError(`a tag is a number, a bigint, a string or a boolean, not ${describe(key)}`);
}
