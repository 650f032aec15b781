import { BYTES } from "../core/cursor.js";
import type { Node } from "../kinds/node.js";
import { isRow } from "../kinds/support/rows.js";
import { writeDirectly } from "./direct.js";
import { needsString, writeNode } from "./walk.js";
import { ANY, Writer } from "./writer.js";

/** Padding after a prefix of variable width can change that prefix, so the layout is repeated until it holds. */
const MOST_PASSES = 8;

/** Lists and records inside any grammar may take the fast path. */
export function writePart(writer: Writer, node: Node, value: unknown): boolean {
  const { kind } = node;
  const isComposite = isRow(node) || kind === "count" || kind === "repeat";
  if (isComposite && value !== ANY && writer.unit === BYTES && writeDirectly(writer, node, value)) return true;
  return writeNode(writer, node, value);
}

export interface Layout {
  /** Absent after a refusal, which the writer then holds. */
  readonly bytes: Uint8Array | undefined;
  readonly writer: Writer;
}

export interface Settings {
  readonly maxDepth: number;
  readonly generous: boolean;
  /** For one stage of a deep value: its walk, and the depth at which it starts. */
  readonly write?: Writer["write"];
  readonly depth?: number;
}

/** Walks with a new writer until the sizes that it assumed for holes are the ones that they get. */
export function inPasses(newWriter: () => Writer, walk: (writer: Writer) => boolean): Layout {
  let holeSizes: number[] = [];
  for (let pass = 1; ; pass++) {
    const writer = newWriter();
    const start = writer.out.mark();
    writer.holeSizes = holeSizes;
    if (!walk(writer)) return { bytes: undefined, writer };
    const sizes = writer.usedOffsets ? writer.holes.map(({ size }) => size) : [];
    const holds = sizes.every((size, index) => size === holeSizes[index]);
    if (holds || pass === MOST_PASSES) return { bytes: writer.out.since(start), writer };
    holeSizes = sizes;
  }
}

export function layOut(node: Node, value: unknown, settings: Settings): Layout {
  const { maxDepth, generous, write = writePart, depth = 0 } = settings;
  const newWriter = (): Writer => Object.assign(new Writer(write, maxDepth, needsString(node)), { generous, depth });
  return inPasses(newWriter, (writer) => writeNode(writer, node, value));
}

/** The bytes for a value if the fast path can write all of it, in which case they are sure to read back. */
export function layOutDirectly(node: Node, value: unknown): Uint8Array | undefined {
  const writer = new Writer(writeNode, 0, false);
  const start = writer.out.mark();
  return writeDirectly(writer, node, value) ? writer.out.since(start) : undefined;
}
