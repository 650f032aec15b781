// One layout of a whole value: in passes until its offsets hold, and in stages if it is too deep for the stack.

import { factsOf } from "../analysis/facts.js";
import { isStackOverflow } from "../core/active.js";
import { BYTES } from "../core/cursor.js";
import type { LazyNode } from "../kinds/lazy.js";
import type { Node } from "../kinds/node.js";
import { Choices, type Spacing } from "./choices.js";
import { writeInput } from "./constructs/heap.js";
import { closurePlanner, newWriter } from "./engines.js";
import type { CheckedOptions } from "./options.js";
import { inPasses, type Layout } from "./passes.js";
import { copyOf, type Refusal } from "./refusal.js";
import type { Part, Writer } from "./writer.js";

/** What writes the value in place of the grammar's plan, in a rewrite. */
export interface Guide extends Part {
  /** The bytes will be read as a string. */
  readonly onString: boolean;
}

/** How one layout differs from the plain one. */
export interface Settings {
  /** Which optional parts are written. None are without it. */
  readonly spacing?: Spacing;
  readonly wary?: boolean;
  readonly lenient?: boolean;
  readonly mayPoint?: boolean;
  readonly guide?: Guide;
  /** See `SearchBudget.ignored`. */
  readonly ignored?: Set<unknown>;
  /** The step to run in place of the closures. */
  readonly root?: Part;
}

/** Lays out one node in passes. `prepare` is shown each new writer. */
type LayOutPart = (node: Node, value: unknown, prepare?: (writer: Writer) => void) => Layout;

function partLayouts(
  options: CheckedOptions,
  { spacing, guide, root, ignored, wary = false, lenient = false, mayPoint = true }: Settings,
): LayOutPart {
  const { round, maxDepth, maxBytes } = options;
  return (node, value, prepare) => {
    const step = guide ?? root ?? closurePlanner(round).step(node);
    const start = (): Writer => {
      const choices = Object.assign(new Choices(undefined, spacing), { wary, lenient, mayPoint });
      const writer = newWriter(node, choices, guide?.onString).start(maxDepth, maxBytes);
      writer.search.ignored = ignored;
      prepare?.(writer);
      return writer;
    };
    return inPasses(start, (writer) => writeInput(writer, node, () => step.run(writer, value)));
  };
}

/** How many levels of recursion one stage writes. */
const LEVELS = 48;
/** More than this shows a cycle that branches, or an inverse that makes new objects on each try. */
const MOST_POSTPONED = 100_000;

interface Stage {
  readonly node: Node;
  readonly value: unknown;
  readonly depth: number;
}

/**
 * Lays out a value that is too deep for the native stack, since writing takes more frames for a level than reading
 * does. Parts below a certain level are put off and written first, and then what holds them is written again.
 */
function layOutInStages(root: Node, rootValue: unknown, layOutPart: LayOutPart): Layout | undefined {
  const finished = new Map<Node, Map<unknown, { bytes?: Uint8Array; refusal?: Refusal; hopeless: boolean }>>();
  const todo: Stage[] = [{ node: root, value: rootValue, depth: 0 }];
  let [stage, postponed] = [todo[0], 0];

  function postpone(writer: Writer, node: LazyNode, value: unknown): boolean | undefined {
    if (writer.recursion.depth < stage.depth + LEVELS || writer.out.unit !== BYTES || typeof value !== "object")
      return undefined;
    const done = finished.get(node)?.get(value);
    if (!done) {
      todo.push({ node, value, depth: writer.recursion.depth });
      writer.hopeless = ++postponed > MOST_POSTPONED;
      return !writer.hopeless;
    }
    if (done.bytes) return writer.out.append(done.bytes);
    Object.assign(writer, { hopeless: done.hopeless, refusal: copyOf(done.refusal) });
    return false;
  }

  while (postponed <= MOST_POSTPONED) {
    const layout = layOutPart(stage.node, stage.value, (writer) => {
      writer.unsure = true;
      writer.recursion.depth = stage.depth;
      writer.recursion.postpone = (node, value) => postpone(writer, node, value);
    });
    if (todo.at(-1) === stage) {
      todo.pop();
      if (todo.length === 0) return layout;
      const { refusal, hopeless } = layout.writer;
      finished.set(
        stage.node,
        (finished.get(stage.node) ?? new Map()).set(stage.value, { bytes: layout.bytes, refusal, hopeless }),
      );
    }
    stage = todo.at(-1) as Stage;
  }
  return undefined;
}

/** Lays out a value of any depth with the plan's closures. */
export function layOut(node: Node, value: unknown, options: CheckedOptions, settings: Settings): Layout {
  const layOutPart = partLayouts(options, settings);
  try {
    return layOutPart(node, value);
  } catch (error) {
    // A target cannot be written apart from the region that holds it, nor a part apart from its original.
    if (!isStackOverflow(error) || factsOf(node).points || settings.guide) throw error;
    let layout: Layout | undefined;
    try {
      layout = layOutInStages(node, value, layOutPart);
    } catch {
      // A part that reads refs from the levels above it cannot be written apart from them.
    }
    if (!layout) throw error;
    return layout;
  }
}
