import { CHARS, type Step } from "../core/cursor.js";
import type { Kind } from "./node.js";

/** Consumes nothing and tells where the cursor is. "padding" is the distance to the next `multiple` in the region. */
export interface MeasureNode extends Kind<"measure"> {
  readonly what: "position" | "remaining" | "end" | "padding";
  readonly multiple: number;
}

export function measureNode(what: MeasureNode["what"], multiple = 1): MeasureNode {
  return { kind: "measure", step: measureStep, children: [], what, multiple };
}

function measureStep({ what, multiple }: MeasureNode): Step {
  return (cursor) => {
    const { pos, end } = cursor;
    if (what === "position") return cursor.offsetOf(pos);
    if (what === "padding") {
      const used = (cursor.unit > CHARS ? pos : cursor.offsetOf(pos)) - cursor.regionStart;
      return (multiple - (used % multiple)) % multiple;
    }
    if (what === "end" && pos < end) return cursor.mismatch("end of input");
    if (cursor.partial) return cursor.short("end of input", 1);
    return what === "end" ? undefined : end - pos;
  };
}
