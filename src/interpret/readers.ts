import { fixedSize } from "../core/analysis.js";
import { BYTES, MSB_BITS, type Unit } from "../core/cursor.js";
import { keepsItem, type Node, type SequenceNode } from "../core/nodes.js";
import { placesFor, store } from "./stores.js";

/** Gives the value at an index whose room has been checked. */
export type Reader = (bytes: Uint8Array, at: number) => unknown;

/** Past this many nodes a reader is not built, so that a subgrammar shared many times stays cheap. */
const MOST_NODES = 256;

/** The commonest integers are read in place, since calling a reader costs more than reading does. */
const IN_PLACE = ["u8", "leU16", "beU16", "leU32", "beU32"];

function readAs(type: number, read: Reader, b: Uint8Array, at: number): unknown {
  switch (type) {
    case 0:
      return b[at];
    case 1:
      return b[at] | (b[at + 1] << 8);
    case 2:
      return (b[at] << 8) | b[at + 1];
    case 3:
      return (b[at] | (b[at + 1] << 8) | (b[at + 2] << 16) | (b[at + 3] << 24)) >>> 0;
    case 4:
      return ((b[at] << 24) | (b[at + 1] << 16) | (b[at + 2] << 8) | b[at + 3]) >>> 0;
    default:
      return read(b, at);
  }
}

function sequenceReader(node: SequenceNode, readers: Reader[], offsets: number[]): Reader {
  const { names, pick } = node;
  const kept = [...readers.keys()].filter((index) => keepsItem(node, index));
  const [reads, starts] = [kept.map((index) => readers[index]), kept.map((index) => offsets[index])];
  const types = kept.map((index) => {
    const item = node.items[index];
    return item.kind === "number" ? IN_PLACE.indexOf(item.label) : -1;
  });
  if (names) {
    const keys = kept.map((index) => names[index]);
    const placesNow = placesFor(keys);
    return (bytes, at) => {
      const fields: Record<string, unknown> = {};
      const places = placesNow();
      for (let i = 0; i < keys.length; i++)
        store(places[i], fields, keys[i], readAs(types[i], reads[i], bytes, at + starts[i]));
      return fields;
    };
  }
  if (pick !== undefined) return (bytes, at) => reads[0]?.(bytes, at + starts[0]);
  return (bytes, at) => {
    const values = new Array<unknown>(reads.length);
    for (let i = 0; i < reads.length; i++) values[i] = readAs(types[i], reads[i], bytes, at + starts[i]);
    return values;
  };
}

/**
 * A reader for a node made of numbers alone. Such a node has a fixed size and matches any bytes, so one bounds check
 * serves all of it, or a whole list of it.
 */
export function readerOf(root: Node, rootUnit: Unit): { read: Reader; size: number } | undefined {
  let nodes = 0;
  /** Among bits, `bit` is the distance from the byte at the reader's index. */
  function build(node: Node, unit: Unit, bit: number): Reader | undefined {
    if (++nodes > MOST_NODES) return undefined;
    if (node.kind === "number") return node.read;
    if (node.kind === "bits") return build(node.inner, node.unit, 0);
    if (node.kind === "bitField") {
      const { read } = node;
      return (bytes, at) => read(bytes, at, bit, unit === MSB_BITS);
    }
    if (node.kind !== "sequence") return undefined;
    const readers: Reader[] = [];
    const offsets: number[] = [];
    let offset = 0;
    for (const item of node.items) {
      const reader = build(item, unit, bit + offset);
      if (!reader) return undefined;
      readers.push(reader);
      offsets.push(unit === BYTES ? offset : 0);
      offset += fixedSize(item, unit) as number;
    }
    return sequenceReader(node, readers, offsets);
  }
  const size = rootUnit === BYTES ? fixedSize(root, BYTES) : undefined;
  const read = size ? build(root, BYTES, 0) : undefined;
  return read && { read, size: size as number };
}
