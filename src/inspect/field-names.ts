import type { AnyParser, Infer } from "../core/types.js";
import type { Node, WrapperNode } from "../kinds/node.js";
import { isHidden } from "../kinds/support/rows.js";
import { handlerFor, type Walk } from "../kinds/support/walk.js";
import type { KindWith, OWN_VALUE, PARTS_VALUE, WRAPPER } from "../kinds/traits.js";
import { nodeOf } from "../run/parser.js";

const none = (): undefined => undefined;
const inner = (node: WrapperNode): Node => node.inner;

type ChangesValue = Extract<KindWith<typeof WRAPPER>, KindWith<typeof OWN_VALUE | typeof PARTS_VALUE>>;

/** For each kind, the node whose value it hands on unchanged, if there is one. */
const VALUE_SOURCES: Walk<[], Node | undefined, ChangesValue> = {
  leaf: none,
  wrapper: inner,
  sequence: ({ items, pick }) => (pick === undefined ? undefined : items[pick]),
  map: (node) => (node.role === "verify" ? node.inner : undefined),
  lazy: ({ resolve }) => resolve(),
  checksum: ({ body }) => body,
  region: inner,
  reparse: inner,
  pointer: inner,
  bits: inner,
  peek: inner,
  taggedFields: none,
  recover: none,
  deferred: none,
  struct: none,
  choice: none,
  permutation: none,
  dispatch: none,
  repeat: none,
  count: none,
  each: none,
  flatMap: none,
  span: none,
  not: none,
};

/**
 * The visible fields of a struct, in order, without parsing anything. It sees through combinators that keep the value,
 * such as `within`, `context` and `verify`. Any other parser is a `TypeError`.
 *
 * @example
 * fieldNames(struct({ _magic: tag("HD"), version: u8, size: leU32 })); // ["version", "size"]
 */
export function fieldNames<P extends AnyParser>(parser: P): (keyof Infer<P> & string)[] {
  const seen = new Set<Node>();
  for (
    let node: Node | undefined = nodeOf(parser);
    node && !seen.has(node);
    node = handlerFor(VALUE_SOURCES, node)(node)
  ) {
    if (node.kind === "struct") return node.names.filter((name) => !isHidden(name)) as never;
    if (node.kind === "taggedFields") {
      const known = node.fields.map(({ name }) => name).filter((name) => !isHidden(name));
      return (node.entry.otherwise ? [...known, "unknown"] : known) as never;
    }
    seen.add(node);
  }
  throw new TypeError("fieldNames takes a struct, or a parser that gives a struct's value unchanged");
}
