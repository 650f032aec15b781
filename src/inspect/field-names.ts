import { isHidden, type Node } from "../core/nodes.js";
import type { AnyParser, Infer } from "../core/types.js";
import { nodeOf } from "../run/parser.js";

/** The node whose value `node` hands on unchanged, if there is one. */
function valueSourceOf(node: Node): Node | undefined {
  switch (node.kind) {
    case "sequence":
      return node.pick === undefined ? undefined : node.items[node.pick];
    case "guard":
      return node.rule === "not" ? undefined : (node.checksum?.body ?? node.inner);
    case "map":
      return node.role === "verify" ? node.inner : undefined;
    case "lazy":
      return node.resolve();
    case "region":
    case "pointer":
    case "bits":
      return node.inner;
    default:
      return undefined;
  }
}

/**
 * The visible fields of a struct, in order, without parsing anything. It sees through combinators that keep the value,
 * such as `within`, `context` and `verify`. Any other parser is a `TypeError`.
 *
 * @example
 * fieldNames(struct({ _magic: tag("HD"), version: u8, size: leU32 })); // ["version", "size"]
 */
export function fieldNames<P extends AnyParser>(parser: P): (keyof Infer<P> & string)[] {
  const seen = new Set<Node>();
  for (let node: Node | undefined = nodeOf(parser); node && !seen.has(node); node = valueSourceOf(node)) {
    if (node.kind === "sequence" && node.names) return node.names.filter((name) => !isHidden(name)) as never;
    seen.add(node);
  }
  throw new TypeError("fieldNames takes a struct, or a parser that gives a struct's value unchanged");
}
