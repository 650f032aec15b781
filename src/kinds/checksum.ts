import { describe, hexOf } from "../core/describe.js";
import { Rejection } from "../core/tracker.js";
import { contextNode } from "./context.js";
import { checked } from "./map.js";
import type { Node, Wrapper } from "./node.js";
import { unnamedRow } from "./sequence.js";
import { spanNode } from "./span.js";

/** Gives the value of `body`, if `compute` of its bytes equals the value of `stored`. `inner` reads and checks both. */
export interface ChecksumNode extends Wrapper<"checksum"> {
  readonly body: Node;
  readonly stored: Node;
  readonly compute: (bytes: Uint8Array) => unknown;
  /** The stored sum comes first. */
  readonly before: boolean;
}

/** One spelling for equal sums, whether a number or a bigint holds them. */
function spell(sum: unknown): string {
  if (sum instanceof Uint8Array) return `<${hexOf(sum)}>`;
  if (typeof sum === "bigint" || Number.isInteger(sum))
    return `0x${(sum as number).toString(16)}`.replace("0x-", "-0x");
  return typeof sum === "string" ? JSON.stringify(sum) : describe(sum);
}

export function checksumNode(
  body: Node,
  stored: Node,
  compute: ChecksumNode["compute"],
  before: boolean,
): ChecksumNode {
  const parts = [spanNode(body, "both"), contextNode(stored, "checksum")];
  const check = (values: [[Uint8Array, unknown], [Uint8Array, unknown]]): unknown => {
    const [bytes, value] = values[before ? 1 : 0];
    const found: unknown = values[before ? 0 : 1];
    const wanted = compute(bytes);
    if (wanted === found || spell(wanted) === spell(found)) return value;
    return new Rejection(`checksum ${spell(wanted)}`, { found: `a stored ${spell(found)}` });
  };
  const inner = checked(unnamedRow(...(before ? parts.reverse() : parts)), check);
  return {
    kind: "checksum",
    step: (_, child) => child(inner),
    children: [inner],
    inner,
    body,
    stored,
    compute,
    before,
  };
}
