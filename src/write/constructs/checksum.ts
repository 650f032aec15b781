// `checksummed`: the body is written, and the sum of its bytes is stored before or after it.

import { FAIL } from "../../core/cursor.js";
import type { ChecksumNode } from "../../kinds/checksum.js";
import { inlineSize } from "../../kinds/support/analysis.js";
import { demanding, SAME_VALUE } from "../demands.js";
import { editing, type Rewrite } from "../original/editor.js";
import { keepingStored } from "../original/stored.js";
import { call, type MakeUp, type Planner, shared } from "../planner.js";
import type { PlanStep } from "../steps.js";
import type { Part, Write, Writer } from "../writer.js";

/** The part that is given a sum and stores it. Sums seldom repeat, so the solver keeps no answers for them. */
const storing = shared(({ stored }: ChecksumNode, planner) => demanding(stored, planner, SAME_VALUE, false));

function writeChecksummed(writer: Writer, node: ChecksumNode, stored: Part, body: Part, value: unknown): boolean {
  const { out } = writer;
  const hole = node.before ? writer.reserve(inlineSize(node.stored, out.unit)) : undefined;
  const { mark } = out;
  writer.layout.summing++;
  const written = (!node.before || hole !== undefined) && body.run(writer, value);
  writer.layout.summing--;
  if (!written) return false;
  const sum = writer.call(node.compute, out.since(mark));
  if (sum === FAIL) return writer.under("checksum");
  const store = (): boolean => stored.run(writer, sum);
  return (hole ? writer.patchWith(hole, store) : store()) || writer.under("checksum");
}

export function planChecksum(node: ChecksumNode, planner: Planner): PlanStep {
  const [stored, body] = [call(node.stored, storing(node, planner).run), planner.step(node.body)];
  const run: Write = (writer, value) => writeChecksummed(writer, node, stored, body, value);
  return { op: "checksum", node, body, stored, run };
}

export function makeUpChecksum(node: ChecksumNode, planner: Planner): MakeUp {
  const [stored, body] = [storing(node, planner), planner.madeUp(node.body)];
  return (writer) => writeChecksummed(writer, node, stored, body, undefined);
}

export const rewriteChecksum: Rewrite<ChecksumNode> = (node, editor, writer, { original, isHidden }, value) => {
  // Its inner node checks a row of the stored sum and a span of the body.
  const { parts } = original.parts[0].parts[0];
  const [sum, span] = node.before ? parts : parts.toReversed();
  const stored = { run: keepingStored(editor, sum, storing(node, editor.planner(writer))) };
  return writeChecksummed(writer, node, stored, { run: editing(editor, span.parts[0], isHidden) }, value);
};
