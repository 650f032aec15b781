// `recognize`, `consumed` and `regex`: the value is the input itself, so it is written as it stands.

import { factsOf, needsString, standsAlone } from "../../analysis/facts.js";
import { BYTES, Cursor, FAIL } from "../../core/cursor.js";
import { Source } from "../../core/source.js";
import type { Node } from "../../kinds/node.js";
import type { RegexNode } from "../../kinds/regex.js";
import type { SpanNode } from "../../kinds/span.js";
import { execute } from "../../run/execute.js";
import { runnerOfPart } from "../../run/parts.js";
import { isSureAlone } from "../follow.js";
import type { Output } from "../output.js";
import { call, doubting, type Planner } from "../planner.js";
import { readBack, startOf } from "../read-back.js";
import { passes } from "../solve/goal.js";
import type { Fields } from "../solve/records.js";
import type { PlanStep } from "../steps.js";
import type { Writer } from "../writer.js";
import { writeRaw } from "./text.js";
import { MEASURED } from "./value.js";

const UNMATCHED = { advice: "it is written as it stands, and its parser does not match all of it" };

/** Writes input as it stands. On trial it is read at once, so that an alternative that would not read it gives way. */
function writeMatched(writer: Writer, node: Node, input: unknown, text: boolean, value: unknown): boolean {
  const start = startOf(writer);
  const isRead = (): boolean =>
    !standsAlone(node) || passes({ accepts: () => readBack(writer, node, start) !== FAIL }, undefined);
  if (!writeRaw(writer, input, text)) return false;
  if (writer.tentative === 0 && writer.layout.pass && !isRead()) writer.suspect(value, UNMATCHED);
  return (
    writer.tentative === 0 || readBack(writer, node, start) !== FAIL || writer.expect("what this parser matches", value)
  );
}

export const planRegex = (node: RegexNode): PlanStep =>
  call(node, (writer, value) => writeMatched(writer, node, value, true, value));

/** A span whose text is read on its own as soon as it is written, so that the whole output need not be. */
function planToken(node: SpanNode): PlanStep {
  const runner = runnerOfPart(node);
  function isMatched({ buffer, pos }: Output, start: number): boolean {
    const cursor = new Cursor(new Source(buffer));
    cursor.pos = start;
    cursor.end = cursor.source.end = pos;
    return execute(runner.step(BYTES, 0), cursor) !== FAIL && cursor.pos === pos;
  }
  return call(node, (writer, value) => {
    const { out } = writer;
    if (out.hasCovers) return writeMatched(writer, node, value, node.text, value) && writer.doubt();
    const start = out.pos;
    if (!writeRaw(writer, value, node.text)) return false;
    if (writer.tentative > 0) return isMatched(out, start) || writer.expect("what this parser matches", value);
    // A map further out may yet make up for a mismatch.
    return (
      passes({ accepts: () => isMatched(out, start) }, undefined) ||
      (writer.doubt() && writer.suspect(value, UNMATCHED))
    );
  });
}

export function planSpan(node: SpanNode, planner: Planner): PlanStep {
  const { gives, text } = node;
  if (planner.unit === BYTES && !planner.keeping && isSureAlone(node) && !needsString(node)) return planToken(node);
  // If the inner parser reads hidden fields, it must be run to leave its needs on them. Raw input leaves none.
  const isParsed =
    gives === "offsets" || (factsOf(node).fields.length > 0 && (gives === "both" || node.inner.kind === "take"));
  const inner = isParsed ? planner.step(node.inner) : undefined;
  const step = call(node, (writer, value) => {
    // The parsed half of `consumed` may go unwritten, so its bytes are not seen.
    writer.clues.sawLooseValue = true;
    if (gives === "offsets") {
      if (typeof value !== "object" || value === null) return writer.expect("{ start, end, value }", value);
      writer.suspect(value, MEASURED);
      return (inner as PlanStep).run(writer, (value as Fields).value) || writer.under("value");
    }
    if (gives === "both" && !Array.isArray(value)) return writer.expect("[input, value]", value);
    const [input, parsed] = gives === "both" ? (value as unknown[]) : [value, value];
    const raw = (): boolean => writeMatched(writer, node, input, text, value);
    return inner ? writer.firstOf(2, (attempt) => (attempt === 0 ? inner.run(writer, parsed) : raw())) : raw();
  });
  return doubting(step);
}
