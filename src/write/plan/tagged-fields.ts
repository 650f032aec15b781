// Tagged fields are written as a struct whose fields are each a tag and a value, a list of those, or nothing.

import { isEqual } from "../../core/difference.js";
import type { Node } from "../../kinds/node.js";
import { sequenceNode } from "../../kinds/sequence.js";
import { structNode } from "../../kinds/struct.js";
import { isHidden } from "../../kinds/support/rows.js";
import type { TaggedFieldsNode } from "../../kinds/tagged-fields.js";
import { writeInScope } from "../layout/state.js";
import type { Fields } from "../solve/records.js";
import type { Write } from "../writer.js";
import { planUnknownTag } from "./branches.js";
import { planFill, planTag } from "./hidden.js";
import { loopStep } from "./loops.js";
import { checkKeys, sequenceStep, structStep } from "./rows.js";
import { call, type Planner, type PlanStep, type UnlessStep } from "./steps.js";

const listOf = (node: Node, item: PlanStep): PlanStep =>
  loopStep(node, { item, min: 0, max: Number.POSITIVE_INFINITY });

function unless(absent: unknown, inner: PlanStep): UnlessStep {
  const run: Write = (writer, value) => isEqual(value, absent) || inner.run(writer, value);
  return { op: "unless", node: inner.node, absent, inner, run };
}

function planField({ entry, fields }: TaggedFieldsNode, index: number, planner: Planner): PlanStep {
  const { name, presence, fallback } = fields[index];
  const { node } = entry.cases[index];
  if (isHidden(name) && presence !== "required") return planFill(sequenceNode([]), planner);
  const body = isHidden(name) ? planFill(node, planner) : planner.step(node);
  const one = sequenceStep(sequenceNode([entry.selector, node], 1), [planTag(entry, index, planner), body]);
  if (presence === "required") return one;
  return presence === "repeated" ? listOf(one.node, one) : unless(fallback, one);
}

const ENTRY_KEYS = ["tag", "value"];

function planUnknown(node: TaggedFieldsNode, otherwise: Node, planner: Planner): PlanStep {
  const { entry, scope = {} } = node;
  const [writeTag, body] = [planUnknownTag(entry, planner), planner.step(otherwise)];
  const one = call(node, (writer, unknown) => {
    if (typeof unknown !== "object" || unknown === null) return writer.expect("{ tag, value }", unknown);
    const { tag, value } = unknown as Fields;
    checkKeys(writer, unknown as Fields, ENTRY_KEYS);
    if (!writeTag(writer, tag)) return writer.under("tag");
    return writeInScope(writer, scope, tag, body, value) || writer.under("value");
  });
  return listOf(node, one);
}

export function planTaggedFields(node: TaggedFieldsNode, planner: Planner): PlanStep {
  const { otherwise } = node.entry;
  const names = node.fields.map(({ name }) => name);
  const parts = names.map((_, index) => planField(node, index, planner));
  if (otherwise) {
    names.push("unknown");
    parts.push(planUnknown(node, otherwise, planner));
  }
  return structStep(structNode({ names, items: parts.map((part) => part.node) }), parts, undefined);
}
