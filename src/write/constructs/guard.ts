// Where first and follow sets overlap, the byte that is actually written decides whether there is a second reading.

import type { ByteSet } from "../../analysis/edges.js";
import { factsOf } from "../../analysis/facts.js";
import { BYTES } from "../../core/cursor.js";
import { doubting, type Planner } from "../planner.js";
import type { PlanStep } from "../steps.js";
import type { Write } from "../writer.js";

/**
 * A step that has the output read back if it starts with one of `clashing`. Among bits there is no first byte to look
 * at, so there it always does.
 */
export function guarded(inner: PlanStep, clashing: ByteSet, { unit, keeping }: Planner): PlanStep {
  if (keeping || clashing === 0n) return inner;
  const { points, place } = factsOf(inner.node);
  // The first byte may be that of an offset, which is backpatched later.
  if (unit !== BYTES || points) return doubting(inner);
  // A hidden `rest` writes nothing, but may stand for a heap that is appended later.
  const isSureIfBlank = place === 0;
  const clashes = Uint8Array.from({ length: 256 }, (_, byte) => Number((clashing >> BigInt(byte)) & 1n));
  const run: Write = (writer, value) => {
    const { out } = writer;
    const start = out.pos;
    if (!inner.run(writer, value)) return false;
    return (out.pos === start ? isSureIfBlank : clashes[out.buffer[start]] === 0) || writer.doubt();
  };
  return { op: "guard", node: inner.node, inner, clashes, isSureIfBlank, run };
}
