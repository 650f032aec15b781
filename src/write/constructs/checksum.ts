import type { ChecksumNode } from "../../kinds/checksum.js";
import { demanding, SAME_VALUE } from "../demands.js";
import { editing, type Rewrite } from "../original/editor.js";
import type { Original } from "../original/original.js";
import { call, type Planner, type PlanStep } from "../steps.js";
import type { Part, Writer } from "../writer.js";

const sums = new WeakMap<ChecksumNode, Part>();

export function writeChecksummed(writer: Writer, node: ChecksumNode, body: Part, value: unknown): boolean {
  const { out } = writer;
  const hole = node.before ? writer.reserve(node.stored) : undefined;
  const { mark } = out;
  writer.summing++;
  const written = (!node.before || hole !== undefined) && body.run(writer, value);
  writer.summing--;
  if (!written) return false;
  const sum = node.compute(out.since(mark));
  if (!sums.has(node)) sums.set(node, demanding(node.stored, SAME_VALUE, false));
  const store = (): boolean => (sums.get(node) as Part).run(writer, sum);
  return (hole ? writer.patchWith(hole, store) : store()) || writer.under("checksum");
}

export function planChecksum(node: ChecksumNode, planner: Planner): PlanStep {
  const body = planner.step(node.body);
  return call(node, (writer, value) => writeChecksummed(writer, node, body, value));
}

export const rewriteChecksum: Rewrite<ChecksumNode> = (node, editor, writer, { original, isHidden }, value) => {
  const body = original.read(node.body, node.before ? original.read(node.stored)?.to : undefined) as Original;
  return writeChecksummed(writer, node, { run: editing(editor, body, isHidden) }, value);
};
