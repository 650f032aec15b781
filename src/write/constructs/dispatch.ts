// `dispatch`, `cond`, `tagged` and `enumOf`: a selector, and then the case that it selects.

import { factsOf } from "../../analysis/facts.js";
import { sizeOf } from "../../analysis/size.js";
import { FAIL } from "../../core/cursor.js";
import { describe } from "../../core/describe.js";
import { evaluate, type FieldExpr } from "../../core/refs.js";
import { branchesOf, type DispatchNode } from "../../kinds/dispatch.js";
import { someNode } from "../../kinds/support/analysis.js";
import type { ValueNode } from "../../kinds/value.js";
import { type Rewrite, rewriteGuided, writeAsItWas } from "../original/editor.js";
import { call, doubting, type MakeUp, type Planner } from "../planner.js";
import { readWritten, type Start, startOf } from "../read-back.js";
import { couldSettle, openSlots } from "../slots.js";
import type { Fields } from "../solve/records.js";
import type { Arm, NamedBranchStep, PlanStep } from "../steps.js";
import type { Write, Writer } from "../writer.js";
import { freeOrder, oldBranchFirst, writeArm } from "./choice.js";
import { checkKeys } from "./row.js";
import { planTag, selectorOf, writeDecided } from "./selector.js";

/** Whether `otherwise` only gives the selector's own field, as in a length where 255 says that a wider one follows. */
function hasShortForm({ selector, otherwise }: DispatchNode): boolean {
  if (!otherwise || factsOf(otherwise).starts !== 0n) return false;
  const isSelectors = ({ scope, index }: FieldExpr): boolean =>
    factsOf(selector).fields.some((field) => field.scope === scope && field.index === index);
  return selector.kind === "value" && factsOf(otherwise).fields.some(isSelectors);
}

/** Whether a selector that is a `peek` takes the case that has been written. It may look further than that. */
function selects(writer: Writer, node: DispatchNode, start: Start, branch: number): boolean {
  const { value } = readWritten(writer, node.selector, start);
  const index = value === FAIL ? branch : node.indexOf(value);
  return (
    (index < 0 ? node.cases.length : index) === branch ||
    writer.refuse(() => `its bytes would select the case ${describe(value)}`)
  );
}

const sortedBy = <T>(list: readonly T[], rank: (item: T) => number): T[] => list.toSorted((a, b) => rank(a) - rank(b));

function planPlainDispatch(node: DispatchNode, planner: Planner): PlanStep {
  const arms = branchesOf(node).map((branch, index) => ({
    tag: planTag(node, index < node.cases.length ? index : -1, planner),
    body: planner.step(branch),
  }));
  const selector = selectorOf(node, planner);
  const bodies = arms.map(({ body }) => body);
  const short = hasShortForm(node) ? arms.at(-1) : undefined;
  const order = short ? sortedBy(arms, ({ body }) => (factsOf(body.node).starts === 0n ? 0 : 1)) : arms;
  // A greedy case, such as `rest`, is right only where nothing follows it. A wary layout tries those last.
  const isGreedy = ({ body }: Arm): boolean => factsOf(body.node).stops !== 0n;
  const waryOrder = sortedBy(order, (arm) => (isGreedy(arm) ? 1 : 0));
  const looksAhead =
    someNode(node.selector, ({ kind }) => kind === "peek") && sizeOf(node.selector, planner.unit).max === 0;
  const mayBeGreedy = order.some((arm, index) => arm !== waryOrder[index]);
  const run: Write = (writer, value) => {
    const decided = writeDecided(writer, node, selector, bodies, value);
    if (decided !== undefined) return decided;
    writer.clues.mayNeedWariness ||= mayBeGreedy || looksAhead;
    const start = looksAhead && writer.choices.wary ? startOf(writer) : undefined;
    return writer.firstOf(arms.length, (attempt) => {
      const arm = (writer.choices.wary ? waryOrder : order)[attempt];
      const { expr } = node.selector as ValueNode;
      if (!writeArm(writer, arm, value)) return false;
      if (start) return selects(writer, node, start, arms.indexOf(arm));
      return arm !== short || couldSettle(writer, openSlots(expr, writer.frame));
    });
  };
  return short ? call(node, run) : { op: "branch", node, arms, run };
}

/** Writes a selector's value that no case has. */
export function planUnknownTag(node: DispatchNode, planner: Planner): Write {
  const selector = planner.step(node.selector);
  return (writer, tag) =>
    node.indexOf(tag) < 0
      ? selector.run(writer, tag)
      : writer.refuse(() => `the tag ${describe(tag)} is known, so it would read back under its name; write that name`);
}

const listOfNames = (names: readonly unknown[]): string =>
  `one of ${names.slice(0, 24).map(describe).join(", ")}${names.length > 24 ? ", ..." : ""}`;

export const VARIANT_KEYS: readonly string[] = ["type", "value"];
const UNKNOWN_KEYS = ["type", "tag", "value"];

function planTagged(node: DispatchNode, planner: Planner): NamedBranchStep {
  const arms = new Map<unknown, Arm>();
  for (const [index, { name, node: body }] of node.cases.entries())
    arms.set(name, { tag: planTag(node, index, planner), body: planner.step(body) });
  const unknown = node.otherwise && { tag: planUnknownTag(node, planner), body: planner.step(node.otherwise) };
  const other = call(node, (writer, variant) => {
    if (typeof variant !== "object" || variant === null) return writer.expect("a variant, { type, value }", variant);
    const { type, tag, value } = variant as Fields;
    if (type !== "unknown" || !unknown)
      return writer.expect(listOfNames([...arms.keys()]), type) || writer.under("type");
    checkKeys(writer, variant as Fields, UNKNOWN_KEYS);
    return (unknown.tag(writer, tag) || writer.under("tag")) && (unknown.body.run(writer, value) || writer.under(type));
  });
  const run: Write = (writer, variant) => {
    const arm = arms.get((variant as Fields | undefined)?.type);
    if (!arm) return other.run(writer, variant);
    const { type, value } = variant as Fields;
    checkKeys(writer, variant as Fields, VARIANT_KEYS);
    return (
      (arm.tag as PlanStep).run(writer, undefined) && (arm.body.run(writer, value) || writer.under(type as string))
    );
  };
  return { op: "named branch", node, arms, other, run };
}

const ALIAS = { advice: "write the first name that has its value", isLocal: true };

function planEnum(node: DispatchNode, planner: Planner): NamedBranchStep {
  const arms = new Map<unknown, Arm>();
  for (const [index, { key, node: body }] of node.cases.entries()) {
    const name = evaluate((body as ValueNode).expr, undefined);
    const tag = planTag(node, index, planner);
    // A second name for one value reads back as the first.
    const alias = call(tag.node, (writer) => writer.suspect(name, ALIAS) && tag.run(writer, undefined));
    if (!arms.has(name)) arms.set(name, { body: node.indexOf(key) === index ? tag : doubting(alias) });
  }
  const other = call(
    node,
    node.otherwise
      ? planUnknownTag(node, planner)
      : (writer, name) => writer.expect(listOfNames([...arms.keys()]), name),
  );
  return {
    op: "named branch",
    node,
    arms,
    other,
    run: (writer, name) => (arms.get(name)?.body ?? other).run(writer, name),
  };
}

export const planDispatch = (node: DispatchNode, planner: Planner): PlanStep =>
  ({ plain: planPlainDispatch, tagged: planTagged, enum: planEnum })[node.shape](node, planner);

export function makeUpDispatch(node: DispatchNode, planner: Planner): MakeUp {
  const options = branchesOf(node);
  const [selector, parts] = [selectorOf(node, planner), options.map(planner.madeUp)];
  return (writer) => {
    const decided = writeDecided(writer, node, selector, parts);
    if (decided !== undefined) return decided;
    const order = freeOrder(writer, node, options);
    return writer.firstOf(options.length, (attempt) => {
      const index = order[attempt];
      const { steps } = writer.choices;
      if (selector.run(writer, index < node.cases.length ? index : -1)) return parts[index].run(writer, undefined);
      // A failed search for a selector adds no bytes, so its steps must not count towards the size of the input.
      writer.choices.steps = steps;
      return false;
    });
  };
}

export const rewriteDispatch: Rewrite<DispatchNode> = (node, editor, writer, edit, value) => {
  if (node.shape !== "plain") return rewriteGuided(node, editor, writer, edit, value);
  const [selected] = edit.original.parts;
  return oldBranchFirst(editor, writer, edit, value, () =>
    node.selector.kind === "value"
      ? selectorOf(node, editor.planner(writer)).run(writer, node.indexOf(selected.value))
      : writeAsItWas(editor, writer, selected, true),
  );
};
