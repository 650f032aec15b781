// `bits` and `bit.bytes`: the inner node is written in another unit, from a byte boundary to a byte boundary.

import { factsOf } from "../../analysis/facts.js";
import { BYTES } from "../../core/cursor.js";
import type { BitsNode } from "../../kinds/bits.js";
import type { MakeUp, Planner } from "../planner.js";
import type { BitsStep } from "../steps.js";
import type { Part, Writer } from "../writer.js";
import { writeInside } from "./region.js";

function writeInUnit(writer: Writer, node: BitsNode, inner: Part, value: unknown): boolean {
  const { out } = writer;
  const { bitsStart } = writer.place;
  const toBits = node.unit !== BYTES;
  if (toBits) writer.place.bitsStart = out.length;
  else writer.place.offsetUsedAt = out.pos;
  const written = out.inUnit(node.unit, () => {
    if (writeInside(writer, node, inner, value, undefined, toBits ? out.length : bitsStart) < 0) return false;
    // The parser may read on into the bits that fill the last byte.
    return out.bit === 0 || factsOf(node.inner).stops === 0n || writer.doubt();
  });
  writer.place.bitsStart = bitsStart;
  return written;
}

export function planBits(node: BitsNode, planner: Planner): BitsStep {
  const body = planner.in(node.unit).step(node.inner);
  return { op: "bits", node, body, run: (writer, value) => writeInUnit(writer, node, body, value) };
}

export function makeUpBits(node: BitsNode, planner: Planner): MakeUp {
  const inner = planner.in(node.unit).madeUp(node.inner);
  return (writer) => writeInUnit(writer, node, inner, undefined);
}
