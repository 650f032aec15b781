// The wrappers that do more than pass the value on: `context`, `deferred` and `writable`.

import { FAIL } from "../../core/cursor.js";
import { contentOf } from "../../core/handle.js";
import type { ContextNode } from "../../kinds/context.js";
import type { DeferredNode } from "../../kinds/deferred.js";
import type { WrapperNode } from "../../kinds/node.js";
import { WRITES_AS_INNER_KINDS } from "../../kinds/traits.js";
import type { WritableNode } from "../../kinds/writable.js";
import { call, doubtingUnless, type MakeUp, type Planner } from "../planner.js";
import type { PlanStep, WrapStep } from "../steps.js";
import type { Writer } from "../writer.js";
import { writeRaw } from "./text.js";

/** The default for a wrapper. It may refuse what its inner node has written, which only the read-back can tell. */
export const planInner = (node: WrapperNode, planner: Planner): PlanStep =>
  doubtingUnless(node.kind in WRITES_AS_INNER_KINDS, planner.step(node.inner));

export function planContext(node: ContextNode, planner: Planner): WrapStep {
  const inner = planner.step(node.inner);
  return {
    op: "wrap",
    node,
    inner,
    doubts: false,
    run: (writer, value) => inner.run(writer, value) || writer.under(node.label),
  };
}

export function planDeferred(node: DeferredNode, planner: Planner): PlanStep {
  const inner = planner.step(node.inner);
  return call(node, (writer, value) => {
    const content = writer.call(contentOf, value);
    return content !== FAIL && inner.run(writer, content);
  });
}

export const makeUpInner = ({ inner }: WrapperNode, planner: Planner): MakeUp => planner.solvable(inner).makeUp;

export function makeUpContext(node: ContextNode, planner: Planner): MakeUp {
  const inner = makeUpInner(node, planner);
  return (writer) => inner(writer) || writer.under(node.label);
}

const TAUGHT = { advice: "check what the function of its writable gives" };

/** Writes what a function of the user's gives for a value. */
function writeTaught(writer: Writer, { write }: WritableNode, value: unknown): boolean {
  writer.clues.sawLooseValue = true;
  writer.suspect(value, TAUGHT);
  const written = writer.call(write, value);
  return written !== FAIL && writeRaw(writer, written, typeof written === "string");
}

export const planWritable = (node: WritableNode): PlanStep =>
  call(node, (writer, value) => writeTaught(writer, node, value));

export function makeUpWritable(node: WritableNode, planner: Planner): MakeUp {
  const inner = makeUpInner(node, planner);
  return (writer) =>
    writer.firstOf(2, (attempt) => (attempt === 0 ? inner(writer) : writeTaught(writer, node, undefined)));
}
