import { BYTES } from "../core/cursor.js";
import type { Node } from "../kinds/node.js";
import { type Layout, layOut, type Settings, writePart } from "./layout.js";
import { copyOf, type Writer } from "./writer.js";

/** How many levels of recursion one stage writes. */
const LEVELS = 48;
/** More than this shows a cycle that branches, or an inverse that makes new objects on each try. */
const MOST_POSTPONED = 100_000;

interface Part {
  readonly node: Node;
  readonly value: unknown;
  readonly depth: number;
}

/**
 * Lays out a value that is too deep for the native stack, since writing takes more frames for a level than reading
 * does. Parts below a certain level are put off and written first, and then what holds them is written again.
 */
export function layOutInStages(root: Node, rootValue: unknown, settings: Settings): Layout | undefined {
  const finished = new Map<Node, Map<unknown, Layout>>();
  const todo: Part[] = [{ node: root, value: rootValue, depth: 0 }];
  let postponed = 0;

  function write(writer: Writer, node: Node, value: unknown): boolean {
    const isDeep = node.kind === "lazy" && writer.depth >= stage.depth + LEVELS && writer.unit === BYTES;
    if (!isDeep || typeof value !== "object") return writePart(writer, node, value);
    const layout = finished.get(node)?.get(value);
    if (!layout) {
      todo.push({ node, value, depth: writer.depth });
      writer.hopeless = ++postponed > MOST_POSTPONED;
      return !writer.hopeless;
    }
    const { refusal, hopeless } = layout.writer;
    if (layout.bytes) writer.out.bytes(layout.bytes);
    else Object.assign(writer, { hopeless, refusal: copyOf(refusal) });
    return layout.bytes !== undefined;
  }

  let stage = todo[0];
  while (postponed <= MOST_POSTPONED) {
    const layout = layOut(stage.node, stage.value, { ...settings, write, depth: stage.depth });
    if (todo.at(-1) === stage) {
      todo.pop();
      if (todo.length === 0) return layout;
      finished.set(stage.node, (finished.get(stage.node) ?? new Map()).set(stage.value, layout));
    }
    stage = todo.at(-1) as Part;
  }
  return undefined;
}
