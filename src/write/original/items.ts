// The items of a list in a rewrite. Each keeps its own bytes when others come or go.

import type { Node } from "../../kinds/node.js";
import { call } from "../planner.js";
import type { PlanStep } from "../steps.js";
import type { Editor } from "./editor.js";
import { type Match, matchItems } from "./matching.js";
import type { Original } from "./original.js";

/** Writes the items of one list, one after another. */
export class ItemEditor {
  readonly matches: (Match | undefined)[];
  /** The index of the item that is written next. */
  next = 0;

  constructor(
    private readonly editor: Editor,
    private readonly isHidden: boolean,
    private readonly olds: readonly Original[],
    items: unknown,
  ) {
    const values = olds.map(({ value }) => value);
    this.matches = matchItems(values, Array.isArray(items) ? items : []);
  }

  oldAt(index: number): Original | undefined {
    return this.olds[this.matches[index]?.index ?? -1];
  }

  stepFor(item: Node): PlanStep {
    const { editor, isHidden, matches, olds } = this;
    return call(item, (writer, value) => {
      const match = matches[this.next++];
      if (!match) return editor.planner(writer).step(item).run(writer, value);
      return editor.write(writer, { original: olds[match.index], isHidden, isUnchanged: match.isUnchanged }, value);
    });
  }
}
