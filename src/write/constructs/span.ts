import { factsOf } from "../../analysis/facts.js";
import { FAIL } from "../../core/cursor.js";
import type { Node } from "../../kinds/node.js";
import type { RegexNode } from "../../kinds/regex.js";
import type { SpanNode } from "../../kinds/span.js";
import { call, doubting, type Planner } from "../planner.js";
import { readBack, startOf } from "../read-back.js";
import type { Fields } from "../solve/records.js";
import type { PlanStep } from "../steps.js";
import type { Writer } from "../writer.js";
import { writeRaw } from "./text.js";

/** Writes input as it stands. On trial it is read at once, so that an alternative that would not read it gives way. */
function writeMatched(writer: Writer, node: Node, input: unknown, text: boolean, value: unknown): boolean {
  const start = startOf(writer);
  if (!writeRaw(writer, input, text)) return false;
  return (
    writer.tentative === 0 || readBack(writer, node, start) !== FAIL || writer.expect("what this parser matches", value)
  );
}

export const planRegex = (node: RegexNode): PlanStep =>
  call(node, (writer, value) => writeMatched(writer, node, value, true, value));

export function planSpan(node: SpanNode, planner: Planner): PlanStep {
  const { gives, text } = node;
  // Going through the parser derives the hidden fields that it refers to, which the raw input cannot.
  const isParsed =
    gives === "offsets" || (factsOf(node).fields.length > 0 && (gives === "both" || node.inner.kind === "take"));
  const inner = isParsed ? planner.step(node.inner) : undefined;
  const step = call(node, (writer, value) => {
    if (gives === "offsets") {
      if (typeof value !== "object" || value === null) return writer.expect("{ start, end, value }", value);
      return (inner as PlanStep).run(writer, (value as Fields).value) || writer.under("value");
    }
    if (gives === "both" && !Array.isArray(value)) return writer.expect("[input, value]", value);
    const [input, parsed] = gives === "both" ? (value as unknown[]) : [value, value];
    const raw = (): boolean => writeMatched(writer, node, input, text, value);
    return inner ? writer.firstOf(2, (attempt) => (attempt === 0 ? inner.run(writer, parsed) : raw())) : raw();
  });
  return doubting(step);
}
