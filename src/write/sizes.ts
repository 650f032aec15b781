import { FAIL } from "../core/cursor.js";
import type { Node } from "../kinds/node.js";
import { toSize } from "../kinds/support/size.js";
import type { Goal } from "./guesses.js";
import { writeSome } from "./search.js";
import { constrain, knownValue, resolve } from "./slots.js";
import type { Writer } from "./writer.js";

/** No part that the writer makes up by itself is larger. */
const LARGEST_MADE_UP = 2 ** 24;

/** A size that is settled already, or -1. */
export const knownSize = (writer: Writer, node: Node): number => toSize(knownValue(writer, node));

/** What is left of a region whose size is known. */
export const roomLeft = ({ regionEnd, out }: Writer): number | undefined =>
  regionEnd === undefined ? undefined : Math.max(0, regionEnd - out.length);

/** Decides and writes the size of a part that has no value to go by. Gives -1 after a refusal. */
export function chooseSize(writer: Writer, node: Node): number {
  if (node.kind === "measure") {
    if (node.what !== "padding") return roomLeft(writer) ?? writer.someLength(0, Number.POSITIVE_INFINITY);
    const { multiple = 1 } = node;
    writer.usedOffsets = true;
    return (multiple - ((writer.out.length - writer.regionStart) % multiple)) % multiple;
  }
  let size = -1;
  const upTo = (most: number): boolean => {
    const goal: Goal = { wanted: [], small: true, accepts: (value) => toSize(value) >= 0 && toSize(value) <= most };
    const value =
      node.kind !== "value"
        ? writeSome(writer, node, goal)
        : constrain(writer, node.expr, goal)
          ? resolve(writer, node.expr)
          : FAIL;
    size = toSize(value);
    return size >= 0;
  };
  const bounds = writer.generation && knownValue(writer, node) === FAIL ? [1024, 2 ** 17] : [LARGEST_MADE_UP];
  return writer.firstOf(bounds.length, (index) => upTo(bounds[index])) ? size : -1;
}
