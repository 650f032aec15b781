import { be32, le32, wordToFloat } from "../../codecs/numbers.js";
import { BYTES, MSB_BITS, type Unit } from "../../core/cursor.js";
import type { Node } from "../node.js";
import { inlineSize } from "./analysis.js";
import { isRow, keepsItem, type Row } from "./rows.js";
import { assignPlaces, RUNS_BEFORE_HOT, SHARED_PLACE, type Stored, store } from "./stores.js";

/** Gives the value at an index whose room has been checked. */
export type Reader = (bytes: Uint8Array, at: number) => unknown;

/** Past this many nodes a reader is not built, so that a subgrammar shared many times stays cheap. */
const MOST_NODES = 256;

/** The commonest numbers are read in place, since calling a reader costs more than reading does. */
const IN_PLACE = ["u8", "leU16", "beU16", "leU32", "beU32", "leF32", "beF32"];

interface Item extends Stored {
  readonly key: string;
  /** Its index in `IN_PLACE`, or -1. */
  readonly type: number;
  readonly read: Reader;
  readonly offset: number;
}

function readItem(item: Item, b: Uint8Array, start: number): unknown {
  const { type } = item;
  const at = start + item.offset;
  if (type < 0) return item.read(b, at);
  if (type === 0) return b[at];
  if (type < 3) return type === 1 ? b[at] | (b[at + 1] << 8) : (b[at] << 8) | b[at + 1];
  const word = type & 1 ? le32(b, at) : be32(b, at);
  return type < 5 ? word >>> 0 : wordToFloat(word);
}

function sequenceReader(node: Row, readers: Reader[], offsets: number[]): Reader {
  const names = node.kind === "struct" ? node.names : undefined;
  const items = node.items.flatMap((item, i): Item[] => {
    const type = item.kind === "number" ? IN_PLACE.indexOf(item.label) : -1;
    const key = names?.[i] ?? "";
    return keepsItem(node, i) ? [{ key, place: SHARED_PLACE, type, read: readers[i], offset: offsets[i] }] : [];
  });
  if (names) {
    let runs = 0;
    return (bytes, at) => {
      if (runs < RUNS_BEFORE_HOT && ++runs === RUNS_BEFORE_HOT) assignPlaces(items);
      const record: Record<string, unknown> = {};
      for (let i = 0; i < items.length; i++) {
        const item = items[i];
        store(item.place, record, item.key, readItem(item, bytes, at));
      }
      return record;
    };
  }
  if (node.kind === "sequence" && node.pick !== undefined)
    return (bytes, at) => items[0] && readItem(items[0], bytes, at);
  return (bytes, at) => {
    const values = new Array<unknown>(items.length);
    for (let i = 0; i < items.length; i++) values[i] = readItem(items[i], bytes, at);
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
    if (!isRow(node)) return undefined;
    const readers: Reader[] = [];
    const offsets: number[] = [];
    let offset = 0;
    for (const item of node.items) {
      const reader = build(item, unit, bit + offset);
      if (!reader) return undefined;
      readers.push(reader);
      offsets.push(unit === BYTES ? offset : 0);
      offset += inlineSize(item, unit) as number;
    }
    return sequenceReader(node, readers, offsets);
  }
  const size = rootUnit === BYTES ? inlineSize(root, BYTES) : undefined;
  const read = size ? build(root, BYTES, 0) : undefined;
  return read && { read, size: size as number };
}
