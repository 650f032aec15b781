import type { LazyNode } from "../../kinds/lazy.js";
import type { Node } from "../../kinds/node.js";
import type { Part, Writer } from "../writer.js";

/** Writes the item of a row at an index, and follows where in the grammar that is if the writer wants to know. */
export function writeAt(writer: Writer, node: Node, index: number, part: Part, value: unknown): boolean {
  const { choices } = writer;
  const { site } = choices;
  if (!site) return part.run(writer, value);
  choices.site = site.of(node, index);
  const written = part.run(writer, value);
  choices.site = site;
  return written;
}

/** Runs the target of a `lazy` one level deeper. All levels of a recursion count as one place in the grammar. */
export function writeNested(writer: Writer, node: LazyNode, target: Part, value?: unknown): boolean {
  const { choices } = writer;
  const { site } = choices;
  choices.site = choices.spacing?.root.of(node);
  const written = writer.nest(target, value);
  choices.site = site;
  return written;
}
