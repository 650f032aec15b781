import type { AnyParser, Infer } from "../core/types.js";
import type { Node } from "../kinds/node.js";
import { isHidden } from "../kinds/support/rows.js";
import { CHANGING_VALUE_KINDS } from "../kinds/traits.js";
import { nodeOf } from "../run/parser.js";

/** The node whose value this one hands on unchanged, if there is one. */
function sourceOfValue(node: Node): Node | undefined {
  if (node.kind === "sequence") return node.pick === undefined ? undefined : node.items[node.pick];
  if (node.kind === "map") return node.role === "verify" ? node.inner : undefined;
  if (node.kind === "lazy") return node.resolve();
  if (node.kind === "checksum") return node.body;
  return "inner" in node && !(node.kind in CHANGING_VALUE_KINDS) ? node.inner : undefined;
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
  for (let node: Node | undefined = nodeOf(parser); node && !seen.has(node); node = sourceOfValue(node)) {
    if (node.kind === "struct") return node.names.filter((name) => !isHidden(name)) as never;
    if (node.kind === "taggedFields") {
      const known = node.fields.map(({ name }) => name).filter((name) => !isHidden(name));
      return (node.entry.otherwise ? [...known, "unknown"] : known) as never;
    }
    seen.add(node);
  }
  throw new TypeError("fieldNames takes a struct, or a parser that gives a struct's value unchanged");
}
