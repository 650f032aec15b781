// A size, an offset, a selector or a sum that a part stores for itself. Its parser may read more than that number, such
// as a reserved byte beside it or the flags that a mask takes off, and that stays when the number changes.

import { standsAlone } from "../../analysis/facts.js";
import { FAIL } from "../../core/cursor.js";
import { isEqual } from "../../core/difference.js";
import type { MapNode } from "../../kinds/map.js";
import type { Node } from "../../kinds/node.js";
import { someNode } from "../../kinds/support/analysis.js";
import { isRow, keepsItem } from "../../kinds/support/rows.js";
import { toSize } from "../../kinds/support/size.js";
import { readBack, startOf } from "../read-back.js";
import { attempting } from "../solve/goal.js";
import { nearestTo } from "../solve/nearest.js";
import type { Part, Write, Writer } from "../writer.js";
import { type Editor, editing, writeAsItWas } from "./editor.js";
import { textureOf } from "./lines.js";
import type { Original } from "./original.js";

const isOneWay = (node: Node): node is MapNode => node.kind === "map" && node.role !== "verify" && !node.inverse;

const discardsSome = (node: Node): boolean =>
  isRow(node) && node.items.some((item, index) => !keepsItem(node, index) && textureOf(item).isFree);

const hiders = new WeakMap<Node, boolean>();

/** Whether the input of a node can hold something that its value does not show. */
function mayHide(root: Node): boolean {
  if (!hiders.has(root))
    hiders.set(
      root,
      someNode(root, (node) => isOneWay(node) || discardsSome(node)),
    );
  return hiders.get(root) as boolean;
}

/** Whether a part holds hidden bytes other than those that would be made up for it. */
export function hidesSome(editor: Editor, writer: Writer, original: Original): boolean {
  const { node, value } = original;
  if (!mayHide(node)) return false;
  const [checkpoint, { refusal }] = [writer.checkpoint(), writer];
  const isWritten = editor.planner(writer).step(node).run(writer, value);
  const isPlain = isWritten && isEqual(writer.out.since(checkpoint.mark), original.piece());
  writer.rollback(checkpoint);
  writer.refusal = refusal;
  return !isPlain;
}

/** Has `anew` find out what is to be stored, and then writes that in place of the original. */
export function keepingStored(editor: Editor, original: Original, anew: Part): Write {
  const { node } = original;
  if (node.children.length === 0 || !mayHide(node) || !standsAlone(node)) return anew.run;
  const source = isOneWay(node) ? original.parts[0] : original;
  return (writer, value) => {
    const [start, checkpoint] = [startOf(writer), writer.checkpoint()];
    if (!anew.run(writer, value)) return false;
    const found = readBack(writer, source.node, start);
    if (found === FAIL) return true;
    writer.rollback(checkpoint);
    const meansTheSame = (other: unknown): boolean =>
      isOneWay(node) && attempting(() => isEqual(node.apply(other), node.apply(found)), false);
    const stored = nearestTo(source.value, found, (other) => isEqual(other, found) || meansTheSame(other));
    return writer.firstOf(2, (attempt) =>
      attempt === 0 ? writer.doubt() && editing(editor, source, true)(writer, stored) : anew.run(writer, value),
    );
  };
}

/** The step for a size or an offset. A prefix that still gives the right number keeps its bytes. */
export function keepingSize(editor: Editor, original: Original | undefined, anew: Part): Write {
  if (!original || original.node.kind === "value" || original.node.kind === "measure") return anew.run;
  return (writer, size) =>
    toSize(original.value) === size
      ? writeAsItWas(editor, writer, original, true)
      : keepingStored(editor, original, anew)(writer, size);
}
