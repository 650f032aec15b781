import type { Node } from "../kinds/node.js";
import type { Runner } from "../run/engines.js";
import { RUNNER } from "../run/parser.js";

/** The node of a parser that this copy of the library has built, or `undefined` for anything else. */
export const nodeOfParser = (value: unknown): Node | undefined =>
  typeof value === "function" ? (value as { [RUNNER]?: Runner })[RUNNER]?.node : undefined;
